/* ---- Smoothing, by a hidden Markov chain ---- */

/* After its familiarity, a row of `past` has the segment's evidence for each class, and then each
 * class's probability given that segment and those before it. */
#define PS2C_EVIDENCE(stream, row) ((stream)->past[row] + 1)
#define PS2C_FORWARD(stream, row) ((stream)->past[row] + 1 + PS2C_CLASSES)

/* The smoothed prediction for the oldest segment, given all the later segments. */
static inline int ps2c_last(ps2c_stream *stream, float *answer) {
    if (stream->kept == 0) return PS2C_WAITING;
    float onward[PS2C_CLASSES];
    for (size_t c = 0; c < PS2C_CLASSES; c++) answer[c] = 1;
    for (uint32_t row = stream->kept - 1; row > 0; row--) {
        for (size_t c = 0; c < PS2C_CLASSES; c++) onward[c] = PS2C_EVIDENCE(stream, row)[c] * answer[c];
        for (size_t from = 0; from < PS2C_CLASSES; from++) {
            answer[from] = 0;
            for (size_t to = 0; to < PS2C_CLASSES; to++) answer[from] += ps2c_transitions[from * PS2C_CLASSES + to] * onward[to];
        }
        ps2c_share(answer, 1);
    }
    for (size_t c = 0; c < PS2C_CLASSES; c++) answer[c] *= PS2C_FORWARD(stream, 0)[c];
    ps2c_share(answer, 1);
    stream->familiarity = stream->past[0][0];
    ps2c_forget_oldest(stream);
    const int found = ps2c_likeliest(answer);
    return ps2c_verdict(found, answer[found], stream->familiarity);
}

static inline int ps2c_next(ps2c_stream *stream, const float *sample, float *answer) {
    const uint32_t row = stream->kept;
    float *evidence = PS2C_EVIDENCE(stream, row), *forward = PS2C_FORWARD(stream, row);
    if (ps2c_segment(stream, sample, evidence, stream->past[row]) < 0) return PS2C_WAITING;
    /* A segment that is rejected for being unfamiliar tells the chain nothing. */
    const int is_trusted = ps2c_verdict(0, 1, stream->past[row][0]) == 0;
    for (size_t to = 0; to < PS2C_CLASSES; to++) {
        const float probability = evidence[to] > PS2C_LEAST_PROBABILITY ? evidence[to] : PS2C_LEAST_PROBABILITY;
        evidence[to] = is_trusted ? expf(PS2C_POWER * logf(probability / ps2c_divisors[to])) : 1;
        forward[to] = row == 0;
        for (size_t from = 0; row > 0 && from < PS2C_CLASSES; from++) {
            forward[to] += PS2C_FORWARD(stream, row - 1)[from] * ps2c_transitions[from * PS2C_CLASSES + to];
        }
        forward[to] *= evidence[to];
    }
    ps2c_share(forward, 1);
    return ++stream->kept > PS2C_DELAY ? ps2c_last(stream, answer) : PS2C_WAITING;
}
