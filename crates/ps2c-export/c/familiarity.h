/* ---- Familiarity, an out-of-distribution score ---- */

/* Whether a row's mean or deviation is far outside its training `range`: the least and the
 * greatest mean, then the same of the deviation. */
static inline int ps2c_is_outside(const float *values, uint32_t length, const double *range) {
    double rise = 0, squares = 0;
    for (uint32_t t = 0; t < length; t++) {
        const double offset = (double)values[t] - (double)values[0];
        rise += offset / length;
        squares += offset * offset / length;
    }
    const double mean = (double)values[0] + rise, deviation = sqrt(ps2c_greater(squares - rise * rise, 0));
    const double rounding = 1e-7 * ps2c_greater(fabs(range[0]), fabs(range[1])) + 1 / PS2C_VAST;
    const double slack = PS2C_MARGIN * ps2c_greater(0.5 * (range[1] - range[0]), 0.25 * (range[3] + rounding));
    const double ratio = exp(0.3 * PS2C_MARGIN);
    return mean < range[0] - slack || mean > range[1] + slack
        || (deviation + rounding) * ratio < range[2] + rounding || deviation + rounding > (range[3] + rounding) * ratio;
}

/* The share of training series that lie at least as far from the landmarks as this one. */
static inline float ps2c_familiarity(const ps2c_job *job) {
    const size_t known = sizeof ps2c_distances / sizeof *ps2c_distances;
    float least = FLT_MAX;
    size_t nearer = 0;
    for (size_t c = 0; c < PS2C_ROWS; c++) {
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
