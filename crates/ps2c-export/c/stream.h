/* ---- Streams ---- */

PS2C_API void ps2c_restart(ps2c_stream *stream) {
    if (!stream) return;
    stream->held = stream->skip = 0;
#if PS2C_LANES
    memset(stream->frames, 0, sizeof stream->frames);
    stream->lane = stream->oldest = 0;
#endif
#if PS2C_PAST
    stream->kept = stream->has_ended = 0;
#endif
#if PS2C_EVENTS
    stream->seen = stream->mirrored = stream->next = stream->middle = 0;
#endif
}

PS2C_API int ps2c_push(ps2c_stream *stream, const float *sample, float *answer) {
    if (!stream || !sample || !answer) return PS2C_NULL_POINTER;
    if (!ps2c_all_finite(sample, PS2C_CHANNELS)) {
        ps2c_restart(stream);
        return PS2C_NOT_FINITE;
    }
#if PS2C_PAST
    if (stream->has_ended) ps2c_restart(stream);
#endif
    return ps2c_next(stream, sample, answer);
}

PS2C_API int ps2c_finish(ps2c_stream *stream, float *answer) {
    if (!stream || !answer) return PS2C_NULL_POINTER;
#if PS2C_PAST
    stream->has_ended = 1;
#endif
    const int found = ps2c_last(stream, answer);
    if (found == PS2C_WAITING) ps2c_restart(stream);
    return found;
}
