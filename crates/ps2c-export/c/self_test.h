/* ---- The self-test ---- */

/* Each channel is a random walk of whole numbers that is drawn back to 0, times a power of two, plus a
 * level. So every compiler makes the same floats of it. */
PS2C_API int ps2c_self_test_in(ps2c_stream *stream) {
    float sample[PS2C_CHANNELS], answer[PS2C_SCORES];
    int32_t walks[PS2C_CHANNELS] = {0};
    uint32_t state = 1;
    int found = PS2C_WAITING;
    if (!stream) return PS2C_NULL_POINTER;
    ps2c_restart(stream);
    for (uint32_t t = 0; t < PS2C_SEGMENT; t++) {
        for (size_t c = 0; c < PS2C_CHANNELS; c++) {
            state = state * 1664525u + 1013904223u;
            walks[c] += (int32_t)(state >> 24) - 128 - walks[c] / 8;
            sample[c] = ps2c_test_levels[c] + ps2c_test_steps[c] * (float)walks[c];
        }
        found = ps2c_segment(stream, sample, answer, NULL);
    }
    ps2c_restart(stream);
    if (found < 0) return 1;
    /* Compare the scores too, because probabilities saturate near 0 and 1. */
    for (size_t k = 0; k < PS2C_SCORES; k++) {
        if (!(fabsf(ps2c_shared_work()->scores[k] - ps2c_test_scores[k]) <= PS2C_TEST_SLACK)) return 1;
        if (!(fabsf(answer[k] - ps2c_test_answer[k]) <= PS2C_TEST_ANSWER_SLACK)) return 1;
    }
    const volatile float missing = NAN;
    sample[0] = missing;
    found = ps2c_push(stream, sample, answer);
    ps2c_restart(stream);
    return found == PS2C_NOT_FINITE ? 0 : 2;
}

PS2C_API int ps2c_self_test(void) {
    static ps2c_stream stream;
    return ps2c_self_test_in(&stream);
}
