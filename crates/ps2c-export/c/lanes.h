/* ---- Frequency bands on a stream ---- */

/* Adds the frame of the latest `count` samples to a lane. */
static inline void ps2c_add_frame(ps2c_stream *stream, ps2c_work *work, uint32_t lane, uint32_t count) {
    const uint32_t first = (stream->oldest + PS2C_FRAME - count) % PS2C_FRAME;
    for (size_t c = 0; c < PS2C_CHANNELS; c++) {
        float *roots = &stream->roots[lane][c * PS2C_BANDS * PS2C_SEGMENT_FRAMES + stream->frames[lane]];
        ps2c_spectrum(work, &stream->ring[c * PS2C_FRAME], first, count, roots, PS2C_SEGMENT_FRAMES);
    }
    stream->frames[lane]++;
}

/* Takes a sample that stream->held already counts. Each later lane's segment started a hop later. */
static inline void ps2c_band_sample(ps2c_stream *stream, ps2c_work *work, const float *sample) {
    for (size_t c = 0; c < PS2C_CHANNELS; c++) stream->ring[c * PS2C_FRAME + stream->oldest] = sample[c];
    if (++stream->oldest == PS2C_FRAME) stream->oldest = 0;
    for (uint32_t later = 0; later < PS2C_LANES; later++) {
        const uint32_t lane = (stream->lane + later) % PS2C_LANES;
        const uint32_t due = later * PS2C_HOP + PS2C_FRAME + stream->frames[lane] * PS2C_FRAME_HOP;
        if (stream->held == due) ps2c_add_frame(stream, work, lane, PS2C_FRAME);
    }
}

/* The bands of the samples held. Their lane then keeps the frames that its next segment shares. */
static inline void ps2c_band_stream(ps2c_stream *stream, ps2c_job *job) {
    const uint32_t lane = stream->lane;
    if (stream->frames[lane] == 0) ps2c_add_frame(stream, job->work, lane, ps2c_least(stream->held, PS2C_FRAME));
    job->length = stream->frames[lane];
    ps2c_logarithms(job, stream->roots[lane], PS2C_SEGMENT_FRAMES);
    stream->frames[lane] = ps2c_least(job->length, PS2C_SHARED_FRAMES);
    ps2c_keep(stream->roots[lane], PS2C_ROWS, PS2C_SEGMENT_FRAMES, PS2C_SEGMENT_FRAMES,
              job->length - stream->frames[lane], stream->frames[lane]);
    stream->lane = (lane + 1) % PS2C_LANES;
}
