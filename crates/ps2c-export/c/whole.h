/* ---- Whole series ---- */

static inline int ps2c_whole(ps2c_work *work, const float *values, size_t length, float *answer, float *familiarity) {
    if (!work || !values || !answer) return PS2C_NULL_POINTER;
    if (length < 1 || length > PS2C_MAX_LENGTH) return PS2C_BAD_LENGTH;
    if (!ps2c_all_finite(values, length * PS2C_CHANNELS)) return PS2C_NOT_FINITE;
    ps2c_job job = {values, values, (uint32_t)length, (uint32_t)length, work};
#if PS2C_BANDS
    ps2c_band_series(&job);
#endif
    float own = 1;
    const int found = ps2c_answer(&job, answer, familiarity || PS2C_REJECTS ? &own : NULL);
    if (familiarity) *familiarity = own;
    return ps2c_verdict(found, answer[found], own);
}

#if PS2C_ESTIMATES
PS2C_API int ps2c_estimate_in(ps2c_work *work, const float *values, size_t length, float *value) {
    return ps2c_whole(work, values, length, value, NULL);
}

PS2C_API int ps2c_estimate(const float *values, size_t length, float *value) {
    return ps2c_whole(ps2c_shared_work(), values, length, value, NULL);
}
#else
PS2C_API int ps2c_predict_in(ps2c_work *work, const float *values, size_t length, float *probabilities) {
    return ps2c_whole(work, values, length, probabilities, NULL);
}

PS2C_API int ps2c_predict(const float *values, size_t length, float *probabilities) {
    return ps2c_whole(ps2c_shared_work(), values, length, probabilities, NULL);
}
#endif

#if PS2C_SKETCH
PS2C_API int ps2c_assess(const float *values, size_t length, float *answer, float *familiarity) {
    return familiarity ? ps2c_whole(ps2c_shared_work(), values, length, answer, familiarity) : PS2C_NULL_POINTER;
}
#endif
