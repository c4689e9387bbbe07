/* ---- Memory. Fields are private, unless they say otherwise ---- */

/* Whether a recording is padded by reflection at both ends, as in ps2c. The padding stores half a segment
 * (window) of samples, so with frequency bands it is off unless every file defines this as 1. Without
 * the padding, events within half a segment of either end are missed. */
#ifndef PS2C_MIRRORS
#define PS2C_MIRRORS PS2C_KEEPS_SAMPLES
#endif

/* The working memory of one prediction. */
typedef struct {
    /* sums[t] adds up the first t points of the z-normalised view, which has `length` points. Such a
     * point times `gain`, plus `shift`, is in the units of its source. */
    double sums[PS2C_MAX_ROW + 1], gain, shift;
    uint32_t length;
    /* The source and the frame that are loaded, and the number of that frame's averages and windows. */
    uint32_t source, frame, averages, windows;
    /* Point j of window t is points[t + j * spacing]. Less its mean and times gains[t], the window
     * has the squared length energies[t]. Spectra and quartiles borrow `points`. */
    float points[PS2C_ROOM], gains[PS2C_MAX_ROW], energies[PS2C_MAX_ROW];
    float scores[PS2C_SCORES];
#if PS2C_FOLDS
    float folded[PS2C_INPUTS * (PS2C_SEGMENT / 3)];
#endif
#if PS2C_BANDS
    float bands[PS2C_ROWS * PS2C_MAX_ROW];
#endif
#if PS2C_COUNTERS
    uint32_t counts[256];
#endif
#if PS2C_TREES
    float features[PS2C_TREE_FEATURES];
#endif
#if PS2C_SKETCH
    float sketch[PS2C_SKETCH];
#endif
} ps2c_work;

/* The state of a stream. A zero-initialised stream, such as a static one, is empty and ready to use. */
typedef struct {
#if PS2C_KEEPS_SAMPLES
    float values[PS2C_CHANNELS * PS2C_SEGMENT];
#endif
#if PS2C_LANES
    /* A ring of the last frame's samples, and the roots of the energies of the frames so far. Segments
     * take turns at the lanes, and those of one lane have their frames in the same places. */
    float ring[PS2C_CHANNELS * PS2C_FRAME], roots[PS2C_LANES][PS2C_ROWS * PS2C_SEGMENT_FRAMES];
    /* The frames in each lane, the lane of the segment that ends next, and the ring's oldest place. */
    uint32_t frames[PS2C_LANES], lane, oldest;
#endif
#if PS2C_PAST
    /* A row for each of the last `kept` segments, which starts with its familiarity. */
    float past[PS2C_PAST][PS2C_PAST_WIDTH];
    uint32_t kept, has_ended;
#endif
#if PS2C_EVENTS
#if PS2C_MIRRORS
    float edge[PS2C_SEGMENT / 2 + 1][PS2C_CHANNELS];
#endif
    /* The samples so far, until the first window; the place in `edge` of the last; those mirrored at the
     * end; the row of `past` to judge next; and the middle of the next window. */
    uint32_t seen, latest, mirrored, next, middle;
    /* Public: the middle of the last event, in samples from 0 at the restart, modulo 2^32. */
    uint32_t point;
#endif
    /* The samples of the segment that ends next, and those still to pass over before it starts. */
    uint32_t held, skip;
    /* Public: the familiarity of the last prediction, if the model was exported with familiarity. */
    float familiarity;
} ps2c_stream;

/* ---- The interface ---- */

/* Negative return codes. */
#define PS2C_NULL_POINTER (-1)
#define PS2C_BAD_LENGTH (-2)
#define PS2C_NOT_FINITE (-3)
#define PS2C_WAITING (-4) /* No error: a stream needs more samples. */
#define PS2C_REJECTED (-5) /* No error: the probabilities are written, but the prediction is unreliable. */

#if !defined PS2C_IMPLEMENTATION && !defined PS2C_EXTERN
#define PS2C_API static inline
#elif defined __cplusplus
#define PS2C_API extern "C"
#else
#define PS2C_API extern
#endif

/* The functions share their working memory, so only one of them may run at a time. Those that take a
 * ps2c_work are the exception, so that threads and interrupts can each have their own. */

#if PS2C_ESTIMATES
/* Regression: predicts the target of a series of 1 to PS2C_MAX_LENGTH points, given as `length` values of each
 * channel in turn. It writes one value, and returns 0 or a negative error. */
PS2C_API int ps2c_estimate(const float *values, size_t length, float *value);
PS2C_API int ps2c_estimate_in(ps2c_work *work, const float *values, size_t length, float *value);
#elif !PS2C_EVENTS
/* Classifies a series of 1 to PS2C_MAX_LENGTH points, given as `length` values of each channel in
 * turn. It writes PS2C_CLASSES probabilities, and returns an index into ps2c_classes or a negative code.
 * If PS2C_ANCHOR is defined, pass the PS2C_SEGMENT samples that start PS2C_ANCHOR samples after
 * an annotation. */
PS2C_API int ps2c_predict(const float *values, size_t length, float *probabilities);
PS2C_API int ps2c_predict_in(ps2c_work *work, const float *values, size_t length, float *probabilities);
#endif

#if PS2C_SKETCH && !PS2C_EVENTS
/* Predicts in the same way, and also writes the familiarity, an out-of-distribution score that is 0 for
 * a series unlike anything in training. */
PS2C_API int ps2c_assess(const float *values, size_t length, float *answer, float *familiarity);
#endif

/* Takes one sample: a value for each channel. It makes a prediction once the stream has
 * PS2C_SEGMENT samples (the window), and then every PS2C_HOP samples (the stride). `answer` receives the
 * class probabilities, or the predicted value. In between it returns PS2C_WAITING. A value that is
 * not finite restarts the stream.
 *
 * With smoothing, each prediction is delayed by PS2C_DELAY hops. An event detector returns a class only
 * for an event, PS2C_REACH hops after the window around it: the event's middle is stream->point, and
 * its score is 1 - answer[PS2C_BACKGROUND]. */
PS2C_API int ps2c_push(ps2c_stream *stream, const float *sample, float *answer);

/* Ends a series or a recording. Call it until it returns PS2C_WAITING, and the stream starts afresh.
 * Each call returns one delayed prediction, or the prediction for a whole series that was short. */
PS2C_API int ps2c_finish(ps2c_stream *stream, float *answer);

/* Starts a stream afresh, and discards any delayed predictions. */
PS2C_API void ps2c_restart(ps2c_stream *stream);

#if PS2C_SELF_TEST
/* Runs the model on a generated series. It returns 0 if all is well, 1 if the prediction differs from
 * ps2c's own, and 2 if a NaN goes unnoticed. */
PS2C_API int ps2c_self_test(void);

/* The same test on the caller's stream, which saves the memory of a second one. It restarts that stream. */
PS2C_API int ps2c_self_test_in(ps2c_stream *stream);
#endif

/* The name of a class or a channel, as UTF-8, or NULL if the index is out of range. */
#if !PS2C_ESTIMATES
static inline const char *ps2c_class_name(int place) {
#if PS2C_REJECTS
    if (place == PS2C_REJECTED) return PS2C_REJECT_LABEL;
#endif
    return place >= 0 && place < PS2C_CLASSES ? ps2c_classes[place] : NULL;
}
#endif
static inline const char *ps2c_channel_name(int place) {
    return place >= 0 && place < PS2C_CHANNELS ? ps2c_channels[place] : NULL;
}
