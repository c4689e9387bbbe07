/* ---- Predictions ---- */

static inline ps2c_work *ps2c_shared_work(void) {
    static ps2c_work work;
    return &work;
}

static inline int ps2c_all_finite(const float *values, size_t count) {
    for (size_t k = 0; k < count; k++) if (!isfinite(values[k])) return 0;
    return 1;
}

/* `familiarity` may be null. */
static inline int ps2c_answer(const ps2c_job *job, float *answer, float *familiarity) {
    ps2c_score(job);
#if PS2C_SKETCH
    if (familiarity) *familiarity = ps2c_familiarity(job);
#else
    (void)familiarity;
#endif
    return ps2c_decide(job->work->scores, answer);
}

/* A class, or PS2C_REJECTED. */
static inline int ps2c_verdict(int found, float probability, float familiarity) {
    const int is_unfamiliar = PS2C_SKETCH > 0 && !(familiarity > 0);
    return PS2C_REJECTS && (probability < PS2C_THRESHOLD || is_unfamiliar) ? PS2C_REJECTED : found;
}
