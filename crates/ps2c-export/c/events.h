/* ---- Events, as the peaks in the scores of windows ---- */

/* After its familiarity, a row of `past` has the window's probabilities. A `float` would round the
 * scores of most peaks to 1. */
static inline double ps2c_height(const ps2c_stream *stream, uint32_t row) {
    return 1 - (double)stream->past[row][1 + PS2C_BACKGROUND];
}

/* Non-maximum suppression: compares the next window with the stored windows within PS2C_REACH hops. */
static inline int ps2c_judge(ps2c_stream *stream, float *answer) {
    const uint32_t own = stream->next;
    const double score = ps2c_height(stream, own);
    int found = PS2C_WAITING, is_peak = score >= (double)PS2C_THRESHOLD;
    for (uint32_t row = 0; is_peak && row < stream->kept; row++) {
        is_peak = row < own ? ps2c_height(stream, row) < score : ps2c_height(stream, row) <= score;
    }
    if (is_peak) {
        for (size_t c = 0; c < PS2C_CLASSES; c++) {
            float sum = 0;
            for (uint32_t row = 0; row < stream->kept; row++) sum += stream->past[row][1 + c];
            answer[c] = c == PS2C_BACKGROUND ? 0 : ps2c_event_weights[c] * sum + FLT_MIN;
        }
        stream->familiarity = stream->past[own][0];
        stream->point = stream->middle - (stream->kept - own) * PS2C_HOP;
        found = ps2c_verdict(ps2c_likeliest(answer), 1, stream->familiarity);
        ps2c_share(answer, (float)score);
        answer[PS2C_BACKGROUND] = stream->past[own][1 + PS2C_BACKGROUND];
    }
    if (own < PS2C_REACH) stream->next++; else ps2c_forget_oldest(stream);
    return found;
}

static inline int ps2c_window_on(ps2c_stream *stream, const float *sample, float *answer) {
    float *row = stream->past[stream->kept];
    if (ps2c_segment(stream, sample, row + 1, row) < 0) return PS2C_WAITING;
    stream->middle += PS2C_HOP;
    return ++stream->kept > stream->next + PS2C_REACH ? ps2c_judge(stream, answer) : PS2C_WAITING;
}

/* The samples of a window before its middle. */
#define PS2C_HALF (PS2C_SEGMENT / 2)

#if PS2C_MIRRORS
static inline int ps2c_next(ps2c_stream *stream, const float *sample, float *answer) {
    stream->latest = stream->seen == 0 || stream->latest == PS2C_HALF ? 0 : stream->latest + 1;
    memcpy(stream->edge[stream->latest], sample, sizeof *stream->edge);
    if (stream->seen > PS2C_HALF) return ps2c_window_on(stream, sample, answer);
    if (stream->seen++ < PS2C_HALF) return PS2C_WAITING;
    /* All but the last of these are too few for a second window, and so for an event. */
    for (uint32_t t = PS2C_HALF; t > 0; t--) ps2c_window_on(stream, stream->edge[t], answer);
    for (uint32_t t = 0; t < PS2C_HALF; t++) ps2c_window_on(stream, stream->edge[t], answer);
    return ps2c_window_on(stream, sample, answer);
}
#else
/* Windows still have their middles at multiples of the hop. */
static inline int ps2c_next(ps2c_stream *stream, const float *sample, float *answer) {
    if (stream->seen == 0) {
        stream->seen = 1;
        stream->middle = (PS2C_HALF + PS2C_HOP - 1) / PS2C_HOP * PS2C_HOP;
        stream->skip = stream->middle - PS2C_HALF;
    }
    return ps2c_window_on(stream, sample, answer);
}
#endif

static inline int ps2c_last(ps2c_stream *stream, float *answer) {
    int found = PS2C_WAITING;
#if PS2C_MIRRORS
    while (found == PS2C_WAITING && stream->seen > PS2C_HALF && stream->mirrored + PS2C_HALF + 1 < PS2C_SEGMENT) {
        const uint32_t place = (stream->latest + PS2C_HALF - stream->mirrored++) % (PS2C_HALF + 1);
        found = ps2c_window_on(stream, stream->edge[place], answer);
    }
#endif
    while (found == PS2C_WAITING && stream->next < stream->kept) found = ps2c_judge(stream, answer);
    return found;
}
