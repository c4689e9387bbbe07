/* ---- From samples to segments ---- */

#if PS2C_FOLDS
/* The model sees the middle third of each channel, and then each whole channel downsampled by three. */
static inline void ps2c_fold(ps2c_job *job) {
    const size_t third = PS2C_SEGMENT / 3;
    float *folded = job->work->folded;
    for (size_t c = 0; c < PS2C_CHANNELS; c++) {
        const float *all = job->given + c * PS2C_SEGMENT;
        memcpy(folded + c * third, all + (PS2C_SEGMENT - third) / 2, third * sizeof *all);
        for (size_t t = 0; t < third; t++, all += 3) {
            folded[(PS2C_CHANNELS + c) * third + t] = (float)(((double)all[0] + (double)all[1] + (double)all[2]) / 3);
        }
    }
    job->values = job->given = folded;
    job->length = job->points = PS2C_SEGMENT / 3;
}
#endif

/* The prediction for the samples that a stream holds. */
static inline int ps2c_held(ps2c_stream *stream, float *answer, float *familiarity) {
    ps2c_job job = {NULL, NULL, stream->held, stream->held, ps2c_shared_work()};
#if PS2C_KEEPS_SAMPLES
    if (stream->held < PS2C_SEGMENT) ps2c_keep(stream->values, PS2C_CHANNELS, PS2C_SEGMENT, stream->held, 0, stream->held);
    job.values = job.given = stream->values;
#endif
#if PS2C_FOLDS
    ps2c_fold(&job);
#endif
#if PS2C_LANES
    ps2c_band_stream(stream, &job);
#elif PS2C_BANDS
    ps2c_band_series(&job);
#endif
    return ps2c_answer(&job, answer, familiarity);
}

/* Takes a sample, and makes a prediction if that sample completes a segment. */
static inline int ps2c_segment(ps2c_stream *stream, const float *sample, float *answer, float *familiarity) {
    if (stream->skip > 0) {
        stream->skip--;
        return PS2C_WAITING;
    }
#if PS2C_KEEPS_SAMPLES
    for (size_t c = 0; c < PS2C_CHANNELS; c++) stream->values[c * PS2C_SEGMENT + stream->held] = sample[c];
#endif
    stream->held++;
#if PS2C_LANES
    ps2c_band_sample(stream, ps2c_shared_work(), sample);
#endif
    if (stream->held < PS2C_SEGMENT) return PS2C_WAITING;
    const int found = ps2c_held(stream, answer, familiarity);
    const uint32_t dropped = ps2c_least(PS2C_HOP, PS2C_SEGMENT);
    stream->held -= dropped;
    stream->skip = PS2C_HOP - dropped;
#if PS2C_KEEPS_SAMPLES
    ps2c_keep(stream->values, PS2C_CHANNELS, PS2C_SEGMENT, PS2C_SEGMENT, dropped, stream->held);
#endif
    return found;
}

#if PS2C_PAST
static inline void ps2c_forget_oldest(ps2c_stream *stream) {
    memmove(stream->past, stream->past + 1, --stream->kept * sizeof *stream->past);
}
#endif
