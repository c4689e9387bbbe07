/* ---- From samples to frequency bands ---- */

/* Energies below this share of the mean count as that share, so that silence has a logarithm. */
#define PS2C_FLOOR 1e-8f

/* The Fourier transform, in place, of PS2C_SPECTRUM / 2 complex numbers. ps2c_cosines[k] is the real
 * part of exp(-2 pi i k / PS2C_SPECTRUM), and its imaginary part comes a quarter of a turn later. */
static inline void ps2c_fourier(float *z) {
    for (uint32_t k = 0, reversed = 0; k < PS2C_SPECTRUM; k += 2) {
        for (uint32_t part = 0; k < reversed && part < 2; part++) {
            const float own = z[k + part];
            z[k + part] = z[reversed + part];
            z[reversed + part] = own;
        }
        uint32_t digit = PS2C_SPECTRUM / 2;
        for (; reversed & digit; digit /= 2) reversed ^= digit;
        reversed |= digit;
    }
    for (uint32_t half = 2; half < PS2C_SPECTRUM; half *= 2) {
        for (uint32_t k = 0, turn = 0; k < half; k += 2, turn += PS2C_SPECTRUM / half) {
            const float c = ps2c_cosines[turn], s = ps2c_cosines[turn + PS2C_SPECTRUM / 4];
            for (uint32_t at = k; at < PS2C_SPECTRUM; at += 2 * half) {
                float *a = z + at, *b = a + half;
                const float real = b[0] * c - b[1] * s, imaginary = b[0] * s + b[1] * c;
                b[0] = a[0] - real;
                b[1] = a[1] - imaginary;
                a[0] += real;
                a[1] += imaginary;
            }
        }
    }
}

/* Four times the power in one bin of a real signal, whose points were transformed in pairs. */
static inline float ps2c_power(const float *z, uint32_t bin) {
    const float *a = z + 2 * bin % PS2C_SPECTRUM, *b = z + (PS2C_SPECTRUM - 2 * bin) % PS2C_SPECTRUM;
    const float c = ps2c_cosines[bin], s = ps2c_cosines[bin + PS2C_SPECTRUM / 4], x = a[1] + b[1], y = b[0] - a[0];
    const float real = a[0] + b[0] + (x * c - y * s), imaginary = a[1] - b[1] + (x * s + y * c);
    return real * real + imaginary * imaginary;
}

/* Writes the root of each band's energy, `stride` apart, for the frame of `count` samples that starts
 * at ring[first]. Unlike the energies, their roots fit a float whatever the scale of the samples. */
static inline void ps2c_spectrum(ps2c_work *work, const float *ring, uint32_t first, uint32_t count, float *roots, size_t stride) {
    float *z = work->points, peak = 1e-30f, level = 0;
    for (uint32_t t = 0; t < count; t++) {
        z[t] = ring[first + t < PS2C_FRAME ? first + t : first + t - PS2C_FRAME];
        if (fabsf(z[t]) > peak) peak = fabsf(z[t]);
    }
    /* A power of two scales without rounding. */
    int exponent;
    (void)frexpf(peak, &exponent);
    const float gain = ldexpf(1, exponent > 126 ? -126 : -exponent), origin = z[0] * gain;
    for (uint32_t t = 0; t < count; t++) level += z[t] = z[t] * gain - origin;
    level /= (float)count;
    for (uint32_t t = 0; t < count; t++) z[t] = (z[t] - level) * ps2c_window[ps2c_least(t, PS2C_FRAME - 1 - t)];
    memset(z + count, 0, (PS2C_SPECTRUM - count) * sizeof *z);
    ps2c_fourier(z);
    for (size_t b = 0; b < PS2C_BANDS; b++) {
        const ps2c_band *band = &ps2c_bands[b];
        float energy = 0;
        for (uint32_t k = 0; k < band->bins; k++) energy += ps2c_band_weights[band->first + k] * ps2c_power(z, band->bin + k);
        roots[b * stride] = sqrtf(energy) / (64.0f * PS2C_SPECTRUM) / gain;
    }
}

/* Makes the job's rows from roots whose bands are `stride` apart: the logarithms of the energies, less
 * their mean over the channel. `roots` may be work->bands itself, if `stride` is the number of frames. */
static inline void ps2c_logarithms(ps2c_job *job, const float *roots, size_t stride) {
    const size_t frames = job->length, count = PS2C_BANDS * frames;
    job->values = job->work->bands;
    for (size_t c = 0; c < PS2C_INPUTS; c++) {
        float *logs = job->work->bands + c * count, peak = 0, energy = 0, usual = 0;
        for (size_t b = 0; b < PS2C_BANDS; b++) {
            memmove(logs + b * frames, roots + (c * PS2C_BANDS + b) * stride, frames * sizeof *logs);
        }
        for (size_t k = 0; k < count; k++) if (logs[k] > peak) peak = logs[k];
        if (!(peak > 0)) continue;
        for (size_t k = 0; k < count; k++) energy += logs[k] = (logs[k] / peak) * (logs[k] / peak);
        energy /= (float)count;
        /* Kahan's sum, since a plain one would shift a long series. */
        float lost = 0;
        for (size_t k = 0; k < count; k++) {
            logs[k] = logf(logs[k] / energy + PS2C_FLOOR);
            const float term = logs[k] - lost, sum = usual + term;
            lost = sum - usual - term;
            usual = sum;
        }
        usual /= (float)count;
        for (size_t k = 0; k < count; k++) logs[k] -= usual;
    }
}

/* The bands of a whole series. One that is shorter than a frame has one. */
static inline void ps2c_band_series(ps2c_job *job) {
    const uint32_t count = ps2c_least(job->points, PS2C_FRAME), frames = 1 + (job->points - count) / PS2C_FRAME_HOP;
    for (size_t c = 0; c < PS2C_INPUTS; c++) {
        for (size_t k = 0; k < frames; k++) {
            float *roots = job->work->bands + c * PS2C_BANDS * frames + k;
            ps2c_spectrum(job->work, job->given + c * job->points + k * PS2C_FRAME_HOP, 0, count, roots, frames);
        }
    }
    job->length = frames;
    ps2c_logarithms(job, job->work->bands, frames);
}
