/* ---- The kinds of table ---- */

enum { PS2C_VALUES, PS2C_DIFFERENCES, PS2C_ACTIVITY };
enum { PS2C_SHARED, PS2C_CENTRED, PS2C_PER_SERIES };
enum {
    PS2C_MEAN, PS2C_LEAST, PS2C_LOWER_QUARTILE, PS2C_MEDIAN, PS2C_UPPER_QUARTILE, PS2C_GREATEST,
    PS2C_DEVIATION, PS2C_TREND, PS2C_CHANGE, PS2C_RANGE, PS2C_QUARTILE_RANGE, PS2C_SKEW, PS2C_KURTOSIS,
    PS2C_CROSSINGS, PS2C_AMPLITUDE, PS2C_RELATIVE_AMPLITUDE, PS2C_TREND_END, PS2C_FIRST_MEAN, PS2C_LAST_MEAN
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
/* A band adds up the powers of `bins` bins from `bin` on, with weights from ps2c_band_weights[first]. */
typedef struct { uint32_t bin, bins, first; } ps2c_band;
