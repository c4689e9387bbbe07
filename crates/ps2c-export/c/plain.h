/* ---- A prediction for each segment ---- */

static inline int ps2c_next(ps2c_stream *stream, const float *sample, float *answer) {
    const int found = ps2c_segment(stream, sample, answer, &stream->familiarity);
    return found < 0 ? found : ps2c_verdict(found, answer[found], stream->familiarity);
}

/* An incomplete segment gets no prediction, but a short whole series does. */
static inline int ps2c_last(ps2c_stream *stream, float *answer) {
    if (PS2C_CUTS_SEGMENTS || stream->held == 0) return PS2C_WAITING;
    const int found = ps2c_held(stream, answer, &stream->familiarity);
    ps2c_restart(stream);
    return ps2c_verdict(found, answer[found], stream->familiarity);
}
