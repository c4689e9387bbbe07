/* ---- Features ---- */

/* Hands one feature to the head. A column past the last is a feature that the model does not use. */
static inline void ps2c_take(ps2c_work *work, uint32_t column, float value) {
    if (column >= PS2C_FEATURES) return;
#if !PS2C_LINEAR
    work->features[column] = value;
#else
    float z = (value - ps2c_scales[column].mean) * ps2c_scales[column].factor;
    z = z > PS2C_CLIP ? PS2C_CLIP : z < -PS2C_CLIP ? -PS2C_CLIP : z;
    for (size_t c = 0; c < PS2C_SCORES; c++) work->scores[c] += ps2c_weights[(size_t)column * PS2C_SCORES + c] * z;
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
        /* The weights' second moment about the shapelet's original position,
         * from running sums over runs of 240 windows. That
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
/* Discretises each window into a pattern. Each of `codes` gets the square root of its relative frequency. */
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

static inline void ps2c_features(const ps2c_job *job) {
    for (uint32_t s = 0; s < PS2C_SHAPELETS; s++) ps2c_slide(job, s);
#if PS2C_COUNTERS
    for (uint32_t k = 0, done = 0; k < PS2C_COUNTERS; done += ps2c_counters[k++].codes) {
        ps2c_count(job, &ps2c_counters[k], &ps2c_codes[done], PS2C_FIRST_COUNT + done);
    }
#endif
#if PS2C_LEVELS
    /* Source by source, since loading one costs more than all its interval means. */
    for (uint32_t source = 0; source < sizeof ps2c_sources / sizeof *ps2c_sources; source++) {
        for (uint32_t k = 0; k < PS2C_LEVELS; k++) {
            if (ps2c_levels[k].source != source) continue;
            ps2c_load(job, source);
            ps2c_work *work = job->work;
            const uint32_t start = (uint32_t)((double)ps2c_levels[k].start * work->length);
            const uint32_t end = (uint32_t)ps2c_greater((double)ps2c_levels[k].end * work->length, start + 1);
            const double mean = (work->sums[end] - work->sums[start]) / (end - start);
            ps2c_take(work, PS2C_FIRST_LEVEL + k, (float)(mean * work->gain + work->shift));
        }
    }
#endif
}
