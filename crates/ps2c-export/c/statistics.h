/* ---- Summary statistics ---- */

/* A quartile of the values. Of more than 1024 values it takes every kth, for the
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
    if (gauge->statistic == PS2C_FIRST_MEAN || gauge->statistic == PS2C_LAST_MEAN) {
        const uint32_t quarter = (length + 3) / 4, first = gauge->statistic == PS2C_LAST_MEAN ? length - quarter : 0;
        for (uint32_t t = first; t < first + quarter; t++) sum += (double)values[t] - origin;
        return origin + sum / quarter;
    }
    for (uint32_t t = 0; t < length; t++) rise += (double)values[t] - origin;
    rise /= count;
    if (gauge->statistic == PS2C_MEAN) return origin + rise;
    if (gauge->statistic == PS2C_TREND_END) {
        for (uint32_t t = 0; t < length; t++) sum += t * ((double)values[t] - origin - rise);
        return origin + rise + sum * 6 / (count * (count + 1));
    }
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

/* The value of one summary statistic, in the units of the data. It overwrites the windows. */
static inline double ps2c_figure(const ps2c_job *job, const ps2c_gauge *gauge) {
    const uint32_t length = job->points;
    const float *values = job->given + (size_t)gauge->channel * length;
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

static inline void ps2c_statistics(const ps2c_job *job) {
    for (uint32_t k = 0; k < PS2C_STATISTICS; k++) {
        const ps2c_gauge *gauge = &ps2c_gauges[k];
        job->work->features[k] = (float)ps2c_within((ps2c_figure(job, gauge) - gauge->centre) / gauge->spread, 1e9);
    }
}
