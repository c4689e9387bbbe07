/* ---- Whole series and streams ---- */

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

static inline int ps2c_whole(ps2c_work *work, const float *values, size_t length, float *answer, float *familiarity) {
    if (!work || !values || !answer) return PS2C_NULL_POINTER;
    if (length < 1 || length > PS2C_MAX_LENGTH) return PS2C_BAD_LENGTH;
    if (!ps2c_all_finite(values, length * PS2C_CHANNELS)) return PS2C_NOT_FINITE;
    ps2c_job job = {values, values, (uint32_t)length, (uint32_t)length, work};
#if PS2C_BANDS
    ps2c_band_series(&job);
#endif
    return ps2c_answer(&job, answer, familiarity);
}

PS2C_API int ps2c_predict_in(ps2c_work *work, const float *values, size_t length, float *answer) {
    return ps2c_whole(work, values, length, answer, NULL);
}

PS2C_API int ps2c_predict(const float *values, size_t length, float *answer) {
    return ps2c_whole(ps2c_shared_work(), values, length, answer, NULL);
}

#if PS2C_SKETCH
PS2C_API int ps2c_assess(const float *values, size_t length, float *answer, float *familiarity) {
    return familiarity ? ps2c_whole(ps2c_shared_work(), values, length, answer, familiarity) : PS2C_NULL_POINTER;
}
#endif

PS2C_API void ps2c_restart(ps2c_stream *stream) {
    if (!stream) return;
    stream->held = stream->skip = 0;
#if PS2C_BANDS
    memset(stream->frames, 0, sizeof stream->frames);
#endif
}

/* The answer for the samples that a stream holds. */
static inline int ps2c_held(ps2c_stream *stream, float *answer) {
    ps2c_job job = {NULL, NULL, stream->held, stream->held, ps2c_shared_work()};
#if PS2C_KEEPS_SAMPLES
    if (stream->held < PS2C_SEGMENT) ps2c_keep(stream->values, PS2C_CHANNELS, PS2C_SEGMENT, stream->held, 0, stream->held);
    job.values = job.given = stream->values;
#endif
#if PS2C_BANDS
    ps2c_band_stream(stream, &job);
#endif
    return ps2c_answer(&job, answer, &stream->familiarity);
}

PS2C_API int ps2c_push(ps2c_stream *stream, const float *sample, float *answer) {
    if (!stream || !sample || !answer) return PS2C_NULL_POINTER;
    if (!ps2c_all_finite(sample, PS2C_CHANNELS)) {
        ps2c_restart(stream);
        return PS2C_NOT_FINITE;
    }
    if (stream->skip > 0) {
        stream->skip--;
        return PS2C_WAITING;
    }
#if PS2C_KEEPS_SAMPLES
    for (size_t c = 0; c < PS2C_CHANNELS; c++) stream->values[c * PS2C_SEGMENT + stream->held] = sample[c];
#endif
    stream->held++;
#if PS2C_BANDS
    ps2c_band_sample(stream, ps2c_shared_work(), sample);
#endif
    if (stream->held < PS2C_SEGMENT) return PS2C_WAITING;
    const int found = ps2c_held(stream, answer);
    const uint32_t dropped = ps2c_least(PS2C_HOP, PS2C_SEGMENT);
    stream->held -= dropped;
    stream->skip = PS2C_HOP - dropped;
#if PS2C_KEEPS_SAMPLES
    ps2c_keep(stream->values, PS2C_CHANNELS, PS2C_SEGMENT, PS2C_SEGMENT, dropped, stream->held);
#endif
    return found;
}

#if !PS2C_CUTS_SEGMENTS
PS2C_API int ps2c_finish(ps2c_stream *stream, float *answer) {
    if (!stream || !answer) return PS2C_NULL_POINTER;
    const int found = stream->held > 0 ? ps2c_held(stream, answer) : PS2C_WAITING;
    ps2c_restart(stream);
    return found;
}
#endif
