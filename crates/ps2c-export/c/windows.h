/* ---- From a channel to windows ---- */

/* Variation below this share of the values' size is rounding noise. */
#define PS2C_ROUNDING 1e-14
/* A window that varies by less than this share of its series is flat. */
#define PS2C_FLAT 1e-3f
/* Beyond any value. Some 8-bit compilers have a `double` of 32 bits. */
#if DBL_MAX_10_EXP > 100
#define PS2C_VAST 1e100
#else
#define PS2C_VAST 1e18
#endif

/* The series to predict: `length` values of each of PS2C_ROWS rows, which are its channels
 * or their bands. They were made of `given`, which has `points` values of each channel. */
typedef struct { const float *values, *given; uint32_t length, points; ps2c_work *work; } ps2c_job;

static inline uint32_t ps2c_least(uint32_t a, uint32_t b) { return a < b ? a : b; }
static inline double ps2c_greater(double a, double b) { return a > b ? a : b; }
static inline double ps2c_within(double x, double most) { return x > most ? most : x < -most ? -most : x; }

/* Of each row it keeps `count` values from `first` on. The rows were `from` apart, and are then `to`. */
static inline void ps2c_keep(float *values, size_t rows, size_t from, size_t to, size_t first, size_t count) {
    for (size_t r = 0; r < rows; r++) memmove(values + r * to, values + r * from + first, count * sizeof *values);
}

/* Writes a source's view to `sums`, and returns the size of the values behind it. */
static inline double ps2c_view(const ps2c_job *job, const ps2c_source *source) {
    double *view = job->work->sums, peak = 0;
    for (uint32_t t = 0; t < job->length; t++) {
        view[t] = (double)job->values[(size_t)source->channel * job->length + t];
#if PS2C_BLOCK
        if (source->whitened) {
            const uint32_t first = source->channel / PS2C_BLOCK * PS2C_BLOCK;
            view[t] = 0;
            for (uint32_t c = first; c < ps2c_least(first + PS2C_BLOCK, PS2C_ROWS); c++) {
                const double value = (double)job->values[(size_t)c * job->length + t] - ps2c_channel_means[c];
                view[t] += ps2c_mixes[source->channel * PS2C_BLOCK + c - first] * value;
            }
            view[t] = ps2c_within(view[t], PS2C_VAST);
        }
#endif
        peak = ps2c_greater(peak, fabs(view[t]));
    }
    job->work->length = job->length;
    if (source->view == PS2C_VALUES) return peak;
    if (job->length == 1) view[0] = 0; else job->work->length--;
    for (uint32_t t = 0; t + 1 < job->length; t++) {
        view[t] = view[t + 1] - view[t];
        if (source->view == PS2C_ACTIVITY) view[t] = sqrt(ps2c_greater(fabs(view[t]) - PS2C_ROUNDING * peak, 0));
    }
    return source->view == PS2C_ACTIVITY ? sqrt(peak) : peak;
}

/* Centres and scales a source in double precision, so that a faint signal on a large offset survives. */
static inline void ps2c_load(const ps2c_job *job, uint32_t number) {
    ps2c_work *work = job->work;
    if (work->source == number) return;
    const ps2c_source *source = &ps2c_sources[number];
    const double peak = ps2c_view(job, source), origin = work->sums[0], count = work->length;
    double rise = 0, squares = 0, total = 0;
    for (uint32_t t = 0; t < work->length; t++) rise += work->sums[t] - origin;
    rise /= count;
    for (uint32_t t = 0; t < work->length; t++) {
        work->sums[t] = work->sums[t] - origin - rise;
        squares += work->sums[t] * work->sums[t];
    }
    /* The floors keep rounding noise from being blown up into a shape. */
    const double deviation = sqrt(squares / count), flat = (double)PS2C_FLAT;
    const double unit = ps2c_greater(deviation, ps2c_greater(PS2C_ROUNDING / flat * peak, 1e-10 * source->deviation));
    const double inverse = deviation > flat * unit ? 1 / unit : 0, level = origin + rise - source->mean;
    for (uint32_t t = 0; t < work->length; t++) {
        const double value = work->sums[t];
        work->sums[t] = total;
        total += value * inverse;
    }
    work->sums[work->length] = total;
    const int has_level = source->scaling == PS2C_SHARED && fabs(level) > PS2C_ROUNDING * peak;
    work->gain = source->scaling == PS2C_PER_SERIES ? 1 : ps2c_within(unit / source->deviation, 1e9);
    work->shift = has_level ? ps2c_within(level / source->deviation, 1e9) : 0;
    work->source = number;
}

/* Sets the gain and the energy of each window. */
static inline void ps2c_measure(ps2c_work *work, const ps2c_frame *frame) {
    const float share = 1 / (float)frame->length, softness = 0.1f;
    for (uint32_t t = 0; t < work->windows; t++) {
        /* Sums are taken about the window's first point, so that its level does not cancel. */
        const float origin = frame->normalised ? work->points[t] : 0;
        float sum = 0, energy = 0, gain = 1;
        for (uint32_t j = 0; j < frame->length; j++) {
            const float point = work->points[t + j * frame->spacing] - origin;
            sum += point;
            energy = fmaf(point, point, energy);
        }
        if (frame->normalised) {
            energy -= sum * sum * share;
            const float variance = energy * share;
            gain = variance > PS2C_FLAT * PS2C_FLAT ? 1 / sqrtf(variance + softness * softness) : 0;
            energy *= gain * gain;
        }
        work->gains[t] = gain;
        work->energies[t] = energy;
    }
}

/* Cuts the series into a frame's windows, between zeros. A series too short for one is centred in it. */
static inline const ps2c_frame *ps2c_cut(const ps2c_job *job, uint32_t number) {
    ps2c_work *work = job->work;
    const ps2c_frame *frame = &ps2c_frames[number];
    if (work->frame == number) return frame;
    ps2c_load(job, frame->source);
    const uint32_t reach = (frame->length - 1) * frame->spacing, before = (frame->smoothing - 1) / 2;
    const uint32_t averages = (work->length + frame->step - 1) / frame->step;
    const uint32_t lead = frame->padded ? reach / 2 : averages > reach ? 0 : (reach + 1 - averages) / 2;
    const double gain = frame->normalised ? 1 : work->gain, shift = frame->normalised ? 0 : work->shift;
    const double whole = gain / frame->smoothing;
    work->frame = number;
    work->averages = averages;
    work->windows = frame->padded ? averages : averages > reach ? averages - reach : 1;
    for (uint32_t t = 0; t < work->windows + reach; t++) work->points[t] = 0;
    for (uint32_t k = 0; k < averages; k++) {
        const uint32_t centre = ps2c_least(k * frame->step + (frame->step - 1) / 2, work->length - 1);
        const uint32_t start = centre > before ? centre - before : 0;
        const uint32_t end = ps2c_least(centre + frame->smoothing / 2 + 1, work->length);
        const double factor = end - start == frame->smoothing ? whole : gain / (end - start);
        work->points[lead + k] = (float)((work->sums[end] - work->sums[start]) * factor + shift);
    }
    ps2c_measure(work, frame);
    return frame;
}
