/* A time series classifier, exported by ps2c. It is C99 and C++, and uses no heap.
 *
 *   float probabilities[PS2C_CLASSES];
 *   int found = ps2c_predict(values, length, probabilities);
 *   if (found >= 0) puts(ps2c_classes[found]);
 *
 * The interface is at the end. Do not compile it with -ffast-math, which removes the checks for
 * values that are not finite. */
#ifndef PS2C_MODEL_H
#define PS2C_MODEL_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* What the functions return in place of a class. */
#define PS2C_NULL_POINTER (-1)
#define PS2C_BAD_LENGTH (-2)
#define PS2C_NOT_FINITE (-3)
#define PS2C_WAITING (-4) /* No error: a stream needs more samples. */

/* ---- The kinds of table ---- */

enum { PS2C_VALUES, PS2C_DIFFERENCES, PS2C_ACTIVITY };
enum { PS2C_SHARED, PS2C_CENTRED, PS2C_PER_SERIES };
enum {
    PS2C_MEAN, PS2C_LEAST, PS2C_LOWER_QUARTILE, PS2C_MEDIAN, PS2C_UPPER_QUARTILE, PS2C_GREATEST,
    PS2C_DEVIATION, PS2C_TREND, PS2C_CHANGE, PS2C_RANGE, PS2C_QUARTILE_RANGE, PS2C_SKEW, PS2C_KURTOSIS,
    PS2C_CROSSINGS, PS2C_AMPLITUDE, PS2C_RELATIVE_AMPLITUDE
};

/* One view of one channel, and the units in which it is compared. */
typedef struct { double mean, deviation; uint32_t channel; uint8_t whitened, view, scaling; } ps2c_source;
/* The view is averaged over boxes of `smoothing` points, one every `step`. A window is `length` of
 * those averages, `spacing` apart. */
typedef struct { uint32_t source, smoothing, step, spacing, length; uint8_t normalised, padded; } ps2c_frame;
/* Its points start at ps2c_numbers[first]. */
typedef struct { uint32_t frame, first; float threshold, home; } ps2c_shapelet;
/* Its `cuts` borders between symbols start at ps2c_numbers[first]. It counts the next `codes` of
 * ps2c_codes. */
typedef struct { uint32_t frame, first, cuts, codes; uint8_t slopes; } ps2c_counter;
typedef struct { uint32_t source; float start, end; } ps2c_level;
/* A statistic of a channel as it was given, which the trees read as (figure - centre) / spread. */
typedef struct { double centre, spread; uint32_t channel; uint8_t statistic, octave; } ps2c_gauge;
/* A feature counts as (value - mean) * factor, within +-PS2C_CLIP. */
typedef struct { float mean, factor; } ps2c_scale;
/* A split leads to the next node if its feature is at most `threshold`, and else to node `link`. A
 * leaf has the feature PS2C_TREE_FEATURES + n, and n votes from ps2c_votes[link]. */
typedef struct { uint32_t feature, link; float threshold; } ps2c_node;
typedef struct { uint32_t label; float share; } ps2c_vote;

/* @tables */

/* ---- Working memory ---- */

/* All that a prediction writes to. Its fields are private. */
typedef struct {
    /* sums[t] adds up the first t points of the z-normalised view, which has `length` points. Such a
     * point times `gain`, plus `shift`, is in the units of its source. */
    double sums[PS2C_MAX_LENGTH + 1], gain, shift;
    uint32_t length;
    /* The source and the frame that are loaded, and the number of that frame's averages and windows. */
    uint32_t source, frame, averages, windows;
    /* Point j of window t is points[t + j * spacing]. Less its mean and times gains[t], the window
     * has the squared length energies[t]. */
    float points[PS2C_MAX_LENGTH + PS2C_MAX_REACH], gains[PS2C_MAX_LENGTH], energies[PS2C_MAX_LENGTH];
    float scores[PS2C_CLASSES];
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

/* The series that is being classified. */
typedef struct { const float *values; uint32_t length; ps2c_work *work; } ps2c_job;

/* ---- From a channel to windows ---- */

/* Variation below this share of the values' size is rounding noise. */
#define PS2C_ROUNDING 1e-14
/* A window that varies by less than this share of its series is flat. */
#define PS2C_FLAT 1e-3f

static inline uint32_t ps2c_least(uint32_t a, uint32_t b) { return a < b ? a : b; }
static inline double ps2c_greater(double a, double b) { return a > b ? a : b; }
static inline double ps2c_within(double x, double most) { return x > most ? most : x < -most ? -most : x; }

/* Writes a source's view to `sums`, and returns the size of the values behind it. */
static inline double ps2c_view(const ps2c_job *job, const ps2c_source *source) {
    double *view = job->work->sums, peak = 0;
    for (uint32_t t = 0; t < job->length; t++) {
        view[t] = (double)job->values[(size_t)source->channel * job->length + t];
#if PS2C_BLOCK
        if (source->whitened) {
            const uint32_t first = source->channel / PS2C_BLOCK * PS2C_BLOCK;
            view[t] = 0;
            for (uint32_t c = first; c < ps2c_least(first + PS2C_BLOCK, PS2C_CHANNELS); c++) {
                const double value = (double)job->values[(size_t)c * job->length + t] - ps2c_channel_means[c];
                view[t] += ps2c_mixes[source->channel * PS2C_BLOCK + c - first] * value;
            }
            view[t] = ps2c_within(view[t], 1e100);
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

/* ---- Features ---- */

/* Hands one feature to the head. A column past the last is a feature that the model does not use. */
static inline void ps2c_take(ps2c_work *work, uint32_t column, float value) {
    if (column >= PS2C_FEATURES) return;
#if !PS2C_LINEAR
    work->features[column] = value;
#else
    float z = (value - ps2c_scales[column].mean) * ps2c_scales[column].factor;
    z = z > PS2C_CLIP ? PS2C_CLIP : z < -PS2C_CLIP ? -PS2C_CLIP : z;
    for (size_t c = 0; c < PS2C_CLASSES; c++) work->scores[c] += ps2c_weights[(size_t)column * PS2C_CLASSES + c] * z;
#endif
#if PS2C_SKETCH
    const uint32_t read = column / PS2C_SKETCH_STEP;
    if (read * PS2C_SKETCH_STEP == column) work->sketch[read % PS2C_SKETCH] += value * ps2c_sketch_factors[read];
#endif
}

static inline float ps2c_root(float square) { return square > 0 ? sqrtf(square) : 0; }

/* The least distance to a window that is not normalised. It subtracts before it squares, which keeps
 * its precision on a long shapelet. */
static inline float ps2c_least_distance(const ps2c_work *work, const ps2c_frame *frame, const float *shape) {
    float least = 1e36f;
    for (uint32_t t = 0; t < work->windows; t++) {
        float sum = 0;
        for (uint32_t j = 0; j < frame->length; j++) {
            const float gap = shape[j] - work->points[t + j * frame->spacing];
            sum = fmaf(gap, gap, sum);
        }
        if (sum < least) least = sum;
    }
    return sqrtf(least);
}

/* Slides one shapelet s along the series. A window w is at the squared distance gap + |s|^2, where
 * gap = |w|^2 - 2 w.s, and it matches with the weight threshold^2 less that, if positive. */
static inline void ps2c_slide(const ps2c_job *job, uint32_t number) {
    ps2c_work *work = job->work;
    const ps2c_shapelet *shapelet = &ps2c_shapelets[number];
    const ps2c_frame *frame = ps2c_cut(job, shapelet->frame);
    const float *shape = &ps2c_numbers[shapelet->first];
    if (PS2C_DISTANCE_ONLY && !frame->normalised) {
        ps2c_take(work, number, ps2c_least_distance(work, frame, shape));
        return;
    }
    double sum = 0, squares = 0;
    float weights[PS2C_MAX_POINTS];
    for (uint32_t j = 0; j < frame->length; j++) {
        sum += (double)shape[j];
        squares += (double)shape[j] * (double)shape[j];
    }
    /* With s centred, the mean of a normalised window drops out. */
    const double centre = frame->normalised ? sum / frame->length : 0;
    for (uint32_t j = 0; j < frame->length; j++) weights[j] = (float)(-2 * ((double)shape[j] - centre));
    const float norm = (float)squares, reach = shapelet->threshold * shapelet->threshold;
    const float limit = reach > 1e-6f * norm ? reach - norm : -1e36f, unit = 1 / (float)work->windows;
    float least = 1e36f, greatest = -1e36f, weight = 0, moment = 0, once = 0, twice = 0, thrice = 0;
    for (uint32_t t = 0; t < work->windows; t++) {
        float product = 0;
        for (uint32_t j = 0; j < frame->length; j++) product = fmaf(weights[j], work->points[t + j * frame->spacing], product);
        const float gap = fmaf(product, work->gains[t], work->energies[t]);
        if (gap < least) least = gap;
        if (gap > greatest) greatest = gap;
        /* The weights' second moment about home, from running sums over runs of 240 windows. That
         * is how the model was trained, and any other order would round differently. */
        once += gap < limit ? limit - gap : 0;
        twice += once;
        thrice += twice;
        if ((t + 1) % 240 == 0 || t + 1 == work->windows) {
            const float end = ((float)t + 1.5f) * unit - shapelet->home;
            weight += once;
            moment += (once * end - twice * (2 * unit)) * end + (thrice * 2 - twice) * (unit * unit);
            once = twice = thrice = 0;
        }
    }
    ps2c_take(work, PS2C_FIRST_DISTANCE + number, ps2c_root(least + norm));
    ps2c_take(work, PS2C_FIRST_FARTHEST + number, ps2c_root(greatest + norm));
    ps2c_take(work, PS2C_FIRST_STRENGTH + number, ps2c_root(weight * unit));
    ps2c_take(work, PS2C_FIRST_DRIFT + number, weight > 0 ? ps2c_root(moment < weight ? moment / weight : 1) : 0.5f);
}

#if PS2C_COUNTERS
/* Spells each window as a pattern, and takes the root of the share of the windows for each of `codes`. */
static inline void ps2c_count(const ps2c_job *job, const ps2c_counter *counter, const uint8_t *codes, uint32_t column) {
    ps2c_work *work = job->work;
    const ps2c_frame *frame = ps2c_cut(job, counter->frame);
    const uint32_t windows = work->averages > (frame->length - 1) * frame->spacing ? work->windows : 0;
    memset(work->counts, 0, sizeof work->counts);
    for (uint32_t t = 0; t < windows; t++) {
        uint32_t code = 0;
        for (uint32_t j = 0; j + counter->slopes < frame->length; j++) {
            const float *point = &work->points[t + j * frame->spacing];
            const float value = counter->slopes ? point[frame->spacing] - point[0] : point[0];
            code *= counter->cuts + 1;
            for (uint32_t k = 0; k < counter->cuts; k++) code += value >= ps2c_numbers[counter->first + k];
        }
        work->counts[code]++;
    }
    for (uint32_t k = 0; k < counter->codes; k++) {
        ps2c_take(work, column + k, sqrtf((float)work->counts[codes[k]] / (float)work->windows));
    }
}
#endif

#if PS2C_STATISTICS
/* So many quarters of the way through the sorted values. Of more than 1024 it takes every kth, for the
 * least odd k that leaves no more. */
static inline double ps2c_quartile(const float *values, uint32_t length, uint32_t quarters, float *sorted) {
    const uint32_t step = (length + 1023) / 1024 | 1, count = (length + step - 1) / step;
    const uint32_t at = quarters * (count - 1);
    for (uint32_t k = 0; k < count; k++) sorted[k] = values[k * step];
    /* Shell's sort, with the gaps 364, 121 and so on down to 1. */
    for (uint32_t gap = 364; gap > 0; gap /= 3) {
        for (uint32_t k = gap; k < count; k++) {
            const float value = sorted[k];
            uint32_t to = k;
            for (; to >= gap && sorted[to - gap] > value; to -= gap) sorted[to] = sorted[to - gap];
            sorted[to] = value;
        }
    }
    const double below = (double)sorted[at / 4], above = (double)sorted[(at + 3) / 4];
    return below + (above - below) * (at % 4) / 4;
}

/* The root mean square of half the gap between the means of two neighbouring runs of points. */
static inline double ps2c_amplitude(const float *values, uint32_t length, uint32_t run) {
    const uint32_t pairs = length / (2 * run);
    double squares = 0;
    for (uint32_t pair = 0; pair < pairs; pair++, values += 2 * run) {
        double gap = 0;
        for (uint32_t t = 0; t < run; t++) gap += (double)values[t] - (double)values[t + run];
        squares += gap * gap;
    }
    return pairs > 0 ? sqrt(squares / pairs) / (2 * run) : 0;
}

/* The statistics that rest on the mean and the deviation. */
static inline double ps2c_moment(const float *values, uint32_t length, const ps2c_gauge *gauge) {
    const double origin = (double)values[0], count = length, steps = length > 1 ? length - 1 : 1;
    double rise = 0, squares = 0, sum = 0, last = 0;
    for (uint32_t t = 0; t < length; t++) rise += (double)values[t] - origin;
    rise /= count;
    if (gauge->statistic == PS2C_MEAN) return origin + rise;
    for (uint32_t t = 0; t < length; t++) {
        const double value = (double)values[t] - origin - rise;
        squares += value * value;
    }
    const double deviation = sqrt(squares / count), clear = 1e-9 * deviation;
    if (gauge->statistic == PS2C_DEVIATION || !(deviation > 0)) return deviation;
    if (gauge->statistic == PS2C_RELATIVE_AMPLITUDE) return ps2c_amplitude(values, length, 1u << gauge->octave) / deviation;
    for (uint32_t t = 0; t < length; t++) {
        const double value = (double)values[t] - origin - rise;
        switch (gauge->statistic) {
        case PS2C_TREND: sum += t * value; break;
        case PS2C_CHANGE: sum += t > 0 ? fabs(value - last) : 0; break;
        case PS2C_CROSSINGS: sum += t > 0 && (value > clear) != (last > clear); break;
        case PS2C_SKEW: sum += value * value * value; break;
        default: sum += value * value * value * value;
        }
        last = value;
    }
    switch (gauge->statistic) {
    case PS2C_TREND: return sum * 12 / (count * (count + 1));
    case PS2C_SKEW: return sum / (squares * deviation);
    case PS2C_KURTOSIS: return sum * count / (squares * squares);
    default: return sum / steps;
    }
}

/* What a gauge reads, in the units of the data. It overwrites the windows. */
static inline double ps2c_figure(const ps2c_job *job, const ps2c_gauge *gauge) {
    const uint32_t length = job->length;
    const float *values = job->values + (size_t)gauge->channel * length;
    float least = values[0], greatest = values[0], *room = job->work->points;
    for (uint32_t t = 1; t < length; t++) {
        if (values[t] < least) least = values[t];
        if (values[t] > greatest) greatest = values[t];
    }
    switch (gauge->statistic) {
    case PS2C_LEAST: return (double)least;
    case PS2C_GREATEST: return (double)greatest;
    case PS2C_RANGE: return (double)greatest - (double)least;
    case PS2C_LOWER_QUARTILE: return ps2c_quartile(values, length, 1, room);
    case PS2C_MEDIAN: return ps2c_quartile(values, length, 2, room);
    case PS2C_UPPER_QUARTILE: return ps2c_quartile(values, length, 3, room);
    case PS2C_QUARTILE_RANGE: return ps2c_quartile(values, length, 3, room) - ps2c_quartile(values, length, 1, room);
    case PS2C_AMPLITUDE: return ps2c_amplitude(values, length, 1u << gauge->octave);
    default: return ps2c_moment(values, length, gauge);
    }
}
#endif

static inline void ps2c_features(const ps2c_job *job) {
#if PS2C_STATISTICS
    for (uint32_t k = 0; k < PS2C_STATISTICS; k++) {
        const ps2c_gauge *gauge = &ps2c_gauges[k];
        job->work->features[k] = (float)ps2c_within((ps2c_figure(job, gauge) - gauge->centre) / gauge->spread, 1e9);
    }
#endif
    for (uint32_t s = 0; s < PS2C_SHAPELETS; s++) ps2c_slide(job, s);
#if PS2C_COUNTERS
    for (uint32_t k = 0, done = 0; k < PS2C_COUNTERS; done += ps2c_counters[k++].codes) {
        ps2c_count(job, &ps2c_counters[k], &ps2c_codes[done], PS2C_FIRST_COUNT + done);
    }
#endif
#if PS2C_LEVELS
    /* Source by source, since loading one costs more than all its levels. */
    for (uint32_t source = 0; source < sizeof ps2c_sources / sizeof *ps2c_sources; source++) {
        for (uint32_t k = 0; k < PS2C_LEVELS; k++) {
            if (ps2c_levels[k].source != source) continue;
            ps2c_load(job, source);
            ps2c_work *work = job->work;
            const uint32_t start = (uint32_t)((double)ps2c_levels[k].start * work->length);
            const uint32_t end = (uint32_t)ps2c_greater((double)ps2c_levels[k].end * work->length, start + 1);
            const double mean = (work->sums[end] - work->sums[start]) / (end - start);
            ps2c_take(work, PS2C_FEATURES - PS2C_LEVELS + k, (float)(mean * work->gain + work->shift));
        }
    }
#endif
}

/* ---- The head ---- */

/* Turns the features into probabilities, and returns the first class with the highest score. */
static inline int ps2c_decide(ps2c_work *work, float *probabilities) {
    float *scores = work->scores, total = 0;
#if PS2C_TREES
    for (uint32_t tree = 0; tree < PS2C_TREES; tree++) {
        const ps2c_node *node = &ps2c_nodes[ps2c_roots[tree]];
        while (node->feature < PS2C_TREE_FEATURES) {
            node = work->features[node->feature] <= node->threshold ? node + 1 : &ps2c_nodes[node->link];
        }
        for (uint32_t k = node->link; k < node->link + node->feature - PS2C_TREE_FEATURES; k++) {
            scores[ps2c_votes[k].label] += ps2c_votes[k].share;
        }
    }
#endif
#if PS2C_LINEAR
    for (int c = 0; c < PS2C_CLASSES; c++) scores[c] += ps2c_intercepts[c];
#endif
    int best = 0;
    for (int c = 1; c < PS2C_CLASSES; c++) if (scores[c] > scores[best]) best = c;
    for (int c = 0; c < PS2C_CLASSES; c++) {
#if !PS2C_LINEAR
        probabilities[c] = scores[c];
#else
        probabilities[c] = expf(PS2C_TEMPERATURE * (scores[c] - scores[best]));
#endif
        total += probabilities[c];
    }
    for (int c = 0; c < PS2C_CLASSES; c++) probabilities[c] /= total;
    return best;
}

#if PS2C_SKETCH
/* Whether a channel's mean or deviation is far outside its training `range`: the least and the
 * greatest mean, then the same of the deviation. */
static inline int ps2c_is_outside(const float *values, uint32_t length, const double *range) {
    double rise = 0, squares = 0;
    for (uint32_t t = 0; t < length; t++) {
        const double offset = (double)values[t] - (double)values[0];
        rise += offset / length;
        squares += offset * offset / length;
    }
    const double mean = (double)values[0] + rise, deviation = sqrt(ps2c_greater(squares - rise * rise, 0));
    const double rounding = 1e-7 * ps2c_greater(fabs(range[0]), fabs(range[1])) + 1e-100;
    const double slack = PS2C_MARGIN * ps2c_greater(0.5 * (range[1] - range[0]), 0.25 * (range[3] + rounding));
    const double ratio = exp(0.3 * PS2C_MARGIN);
    return mean < range[0] - slack || mean > range[1] + slack
        || (deviation + rounding) * ratio < range[2] + rounding || deviation + rounding > (range[3] + rounding) * ratio;
}

/* The share of training series that lie at least as far from the landmarks as this one. */
static inline float ps2c_familiarity(const ps2c_job *job) {
    const size_t known = sizeof ps2c_distances / sizeof *ps2c_distances;
    float least = HUGE_VALF;
    size_t nearer = 0;
    for (size_t c = 0; c < PS2C_CHANNELS; c++) {
        if (ps2c_is_outside(job->values + c * job->length, job->length, &ps2c_ranges[4 * c])) return 0;
    }
    for (size_t first = 0; first < sizeof ps2c_landmarks / sizeof *ps2c_landmarks; first += PS2C_SKETCH) {
        float sum = 0;
        for (size_t j = 0; j < PS2C_SKETCH; j++) {
            const float gap = job->work->sketch[j] - ps2c_landmarks[first + j];
            sum += gap * gap;
        }
        if (sum < least) least = sum;
    }
    while (nearer < known && ps2c_distances[nearer] < least) nearer++;
    return (float)(known - nearer) / (float)known;
}
#endif

/* ---- The interface ---- */

/* As ps2c_predict, with memory of the caller's, so that threads and interrupts can each have their own. */
static inline int ps2c_predict_in(ps2c_work *work, const float *values, size_t length, float *probabilities) {
    if (!work || !values || !probabilities) return PS2C_NULL_POINTER;
    if (length < 1 || length > PS2C_MAX_LENGTH) return PS2C_BAD_LENGTH;
    for (size_t k = 0; k < length * PS2C_CHANNELS; k++) if (!isfinite(values[k])) return PS2C_NOT_FINITE;
    const ps2c_job job = {values, (uint32_t)length, work};
    work->source = work->frame = UINT32_MAX;
    memset(work->scores, 0, sizeof work->scores);
#if PS2C_SKETCH
    memset(work->sketch, 0, sizeof work->sketch);
#endif
    ps2c_features(&job);
    return ps2c_decide(work, probabilities);
}

/* The memory that the functions below share, so only one of them may run at a time. */
static inline ps2c_work *ps2c_shared_work(void) {
    static ps2c_work work;
    return &work;
}

/* Classifies a series of 1 to PS2C_MAX_LENGTH points, given as `length` values of each channel in
 * turn. It writes PS2C_CLASSES probabilities, and returns a place in ps2c_classes or a negative error. */
static inline int ps2c_predict(const float *values, size_t length, float *probabilities) {
    return ps2c_predict_in(ps2c_shared_work(), values, length, probabilities);
}

#if PS2C_SKETCH
/* As ps2c_predict, and writes the familiarity: 0 for a series unlike anything in training. */
static inline int ps2c_assess(const float *values, size_t length, float *probabilities, float *familiarity) {
    const int found = familiarity ? ps2c_predict(values, length, probabilities) : PS2C_NULL_POINTER;
    const ps2c_job job = {values, (uint32_t)length, ps2c_shared_work()};
    if (found >= 0) *familiarity = ps2c_familiarity(&job);
    return found;
}
#endif

/* The latest samples of a recording. One that is all zeros, as a static one is, has none. */
typedef struct {
    float values[PS2C_CHANNELS * PS2C_SEGMENT];
    /* The samples held, and those still to pass over if the hop is longer than a segment. */
    uint32_t held, skip;
    /* That of the last answer, if the model was exported with familiarity. */
    float familiarity;
} ps2c_stream;

/* Starts a stream afresh, as after a break in the recording. */
static inline void ps2c_restart(ps2c_stream *stream) {
    if (stream) stream->held = stream->skip = 0;
}

/* Takes one sample: a value for each channel. It answers as ps2c_predict does once it has
 * PS2C_SEGMENT samples, and then every PS2C_HOP. In between it returns PS2C_WAITING. A value that is
 * not finite restarts the stream. */
static inline int ps2c_push(ps2c_stream *stream, const float *sample, float *probabilities) {
    if (!stream || !sample || !probabilities) return PS2C_NULL_POINTER;
    for (size_t c = 0; c < PS2C_CHANNELS; c++) {
        if (!isfinite(sample[c])) {
            ps2c_restart(stream);
            return PS2C_NOT_FINITE;
        }
        stream->values[c * PS2C_SEGMENT + stream->held] = sample[c];
    }
    if (stream->skip > 0) {
        stream->skip--;
        return PS2C_WAITING;
    }
    if (++stream->held < PS2C_SEGMENT) return PS2C_WAITING;
#if PS2C_SKETCH
    const int found = ps2c_assess(stream->values, PS2C_SEGMENT, probabilities, &stream->familiarity);
#else
    const int found = ps2c_predict(stream->values, PS2C_SEGMENT, probabilities);
#endif
    const uint32_t dropped = ps2c_least(PS2C_HOP, PS2C_SEGMENT);
    stream->held -= dropped;
    stream->skip = PS2C_HOP - dropped;
    for (size_t c = 0; c < PS2C_CHANNELS; c++) {
        float *channel = &stream->values[c * PS2C_SEGMENT];
        memmove(channel, channel + dropped, stream->held * sizeof *channel);
    }
    return found;
}

/* The name of a class or a channel, as UTF-8, or NULL if there is no such place. */
static inline const char *ps2c_class_name(int place) {
    return place >= 0 && place < PS2C_CLASSES ? ps2c_classes[place] : NULL;
}
static inline const char *ps2c_channel_name(int place) {
    return place >= 0 && place < PS2C_CHANNELS ? ps2c_channels[place] : NULL;
}

#endif
