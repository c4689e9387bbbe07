/* Runs an exported ps2c model on a file, and prints its predictions as CSV.
 *
 *   cc -O2 main.c -lm -o classify && ./classify data.csv
 *
 * It reads a plain CSV that is laid out as the training files were, and refuses any other. It does not
 * resample, sort or fill gaps. For those, and for any other file that ps2c reads:
 *
 *   ps2c export MODEL --samples DATA -o - | ./classify */
#include <stdio.h>
#include <stdlib.h>

#define PS2C_EXAMPLE
#define PS2C_MIRRORS 1
#include "@header"

/* A series with fewer points is surely misread. */
#ifndef LEAST_POINTS
#define LEAST_POINTS ((PS2C_SHORTEST + 1) / 2)
#endif

static long line, answers, samples;

static void fail(const char *fault) {
    fprintf(stderr, "line %ld: %s\nThis program reads %s.\n", line, fault, PS2C_LAYOUT);
    fprintf(stderr, "For anything else that ps2c reads: ps2c export MODEL --samples DATA -o - | THIS_PROGRAM\n");
    exit(1);
}

/* ---- Feeding the model. Firmware needs only this part ---- */

static float answer[PS2C_SCORES];
static int print_answer(int found);

#if PS2C_CUTS_SEGMENTS
static ps2c_stream stream;

static void add_sample(const float *sample) { print_answer(ps2c_push(&stream, sample, answer)); }
static void end_series(void) { while (print_answer(ps2c_finish(&stream, answer))) {} }
#else
static float values[PS2C_CHANNELS * PS2C_MAX_LENGTH];
static size_t length;

static void add_sample(const float *sample) {
    if (length == PS2C_MAX_LENGTH) fail("the series is longer than the model's maximum length; export the model with a larger --max-length");
    for (size_t c = 0; c < PS2C_CHANNELS; c++) values[c * PS2C_MAX_LENGTH + length] = sample[c];
    length++;
}

static void end_series(void) {
    if (length == 0) return;
    if (length < LEAST_POINTS) fail("the series is under half as long as the shortest in training");
    for (size_t c = 1; c < PS2C_CHANNELS; c++) memmove(values + c * length, values + c * PS2C_MAX_LENGTH, length * sizeof *values);
#if PS2C_ESTIMATES
    print_answer(ps2c_estimate(values, length, answer));
#else
    print_answer(ps2c_predict(values, length, answer));
#endif
    length = 0;
}
#endif

/* ---- Writing ---- */

/* The place in its recording of the first sample since the last break. */
static double first_point;

#if PS2C_ESTIMATES
static void print_header(void) { puts(PS2C_INTERVAL > 0 ? "value,low,high" : "value"); }

static void print_row(int found) {
    const double value = (double)answer[found], half = (double)ps2c_half_range(answer[found]);
    if (PS2C_INTERVAL > 0) printf("%.9g,%.9g,%.9g\n", value, value - half, value + half); else printf("%.9g\n", value);
}
#else
/* A label as CSV, which a spreadsheet will not take for a formula. */
static void print_text(const char *before, const char *text) {
    char *end;
    const int is_formula = !*before && *text && strchr("=+-@\t\r", *text) && (strtod(text, &end), *end);
    const char *quote = strpbrk(text, ",\"\r\n") ? "\"" : "";
    printf("%s%s%s", quote, before, is_formula ? "'" : "");
    for (; *text; text++) printf(*text == '"' ? "\"%c" : "%c", *text);
    printf("%s", quote);
}

static void print_header(void) {
    printf(PS2C_EVENTS ? "point,label,score" : "label");
    for (int c = 0; c < PS2C_CLASSES; c++) {
        printf(",");
        print_text("p_", ps2c_classes[c]);
    }
    printf("\n");
}

static void print_row(int found) {
#if PS2C_EVENTS
    printf("%.0f,", first_point + stream.point);
    print_text("", ps2c_class_name(found));
    printf(",%.6f", 1 - (double)answer[PS2C_BACKGROUND]);
#else
    print_text("", ps2c_class_name(found));
#endif
    for (int c = 0; c < PS2C_CLASSES; c++) printf(",%.6f", (double)answer[c]);
    printf("\n");
}
#endif

/* Returns whether there was a prediction. */
static int print_answer(int found) {
    if (found == PS2C_WAITING) return 0;
    if (found < 0 && found != PS2C_REJECTED) fail("a value is missing, or is not a number");
    if (answers++ == 0) print_header();
    print_row(found);
    return 1;
}

/* ---- Rows and cells ---- */

static FILE *file;
/* The row that was read last, its `width` cells, and whether a blank line came before it. */
static char *row, **cells;
static long width;
static int after_blank;

static size_t read_line(void) {
    static size_t room;
    size_t used = 0;
    for (int quoted = 0;;) {
        if (used + 2 > room) {
            room = 2 * room + 256;
            row = (char *)realloc(row, room);
            cells = (char **)realloc(cells, room * sizeof *cells);
            if (!row || !cells) fail("the line is too long");
        }
        const int c = getc(file);
        if (c == '\r' && !quoted) {
            const int next = getc(file);
            if (next != '\n') ungetc(next, file);
        }
        if (c == EOF || (!quoted && (c == '\n' || c == '\r'))) break;
        if (c == 0) fail("the file is UTF-16 or binary; save it as UTF-8");
        quoted ^= c == '"';
        if (c != ' ' || used > 0) row[used++] = (char)c;
        if (used == 3 && memcmp(row, "\357\273\277", 3) == 0) used = 0; /* A byte order mark. */
    }
    if (ferror(file)) fail("the file cannot be read");
    while (used > 0 && row[used - 1] == ' ') used--;
    row[used] = '\0';
    return used;
}

/* Reads the next row that is not blank, if there is one. The first shows what parts the cells. */
static int next_row(void) {
    static char delimiter;
    for (after_blank = 0, line++; read_line() == 0; after_blank = 1, line++) if (feof(file)) return 0;
    if (!delimiter) delimiter = strchr(row, '\t') ? '\t' : strchr(row, ';') ? ';' : strchr(row, ',') ? ',' : ' ';
    width = 0;
    for (char *from = row, more = 1; more; from++) {
        while (*from == ' ') from++;
        char *to = cells[width++] = from;
        for (int quoted = 0; *from && (quoted || *from != delimiter); from++) {
            if (*from == '"') quoted = !quoted; else *to++ = *from;
        }
        more = *from;
        while (to > cells[width - 1] && to[-1] == ' ') to--;
        *to = '\0';
    }
    return 1;
}

/* A cell as a number, or NAN. */
static double number(long place) {
    char *end;
    if (place < 0 || place >= width) return (double)NAN;
    const double value = strtod(cells[place], &end);
    return end > cells[place] && *end == '\0' ? value : (double)NAN;
}

static inline int has_numbers(void) {
    for (long place = 0; place < width; place++) if (!isnan(number(place))) return 1;
    return 0;
}

/* Feeds the sample whose channels are in the cells `first`, `first + stride` and so on, or at `places`. */
static void add_cells(const long *places, long first, long stride) {
    static float sample[PS2C_CHANNELS];
    for (long c = 0; c < PS2C_CHANNELS; c++) {
        const double value = number(places ? places[c] : first + c * stride);
        if (!(fabs(value) <= (double)FLT_MAX)) fail("a value is missing, or is not a number that fits a float");
        sample[c] = (float)value;
    }
    add_sample(sample);
    samples++;
}

/* ---- What `ps2c export --samples` writes ---- */

static void read_samples(void) {
    if (width != 3 || number(1) != PS2C_CHANNELS || !(fabs(number(2) - PS2C_RATE) <= 1e-6 * PS2C_RATE)) {
        fail("these samples were written for a model with other channels or another sampling rate");
    }
    while (next_row()) {
        if (strcmp(cells[0], "series") == 0) {
            end_series();
            first_point = number(1);
        } else {
            if (width != PS2C_CHANNELS) fail("the row does not have a value for each channel");
            add_cells(NULL, 0, 1);
        }
    }
}

/* ---- The training files' layout ---- */

#if PS2C_READS_LOG || PS2C_READS_TABLE
/* Where each of ps2c_columns is in this file, or -1. */
enum { COLUMNS = sizeof ps2c_columns / sizeof *ps2c_columns };
static long places[COLUMNS];

/* Finds the columns in a header, and returns whether it has the first `wanted`. */
static int find_names(int wanted) {
    int found = 0;
    for (int k = 0; k < COLUMNS; k++) {
        places[k] = -1;
        for (long place = 0; place < width && *ps2c_columns[k].name; place++) {
            if (strcmp(cells[place], ps2c_columns[k].name) == 0) places[k] = places[k] == -1 ? place : -2;
        }
        found += k < wanted && places[k] >= 0;
    }
    return found == wanted;
}

/* Finds them in a row that is as wide as in training, with or without its label. */
static int find_places(void) {
    const int lacks_label = PS2C_LABEL_COLUMN >= 0 && width == PS2C_WIDTH - 1;
    for (int k = 0; k < COLUMNS; k++) {
        places[k] = ps2c_columns[k].place - (lacks_label && ps2c_columns[k].place > PS2C_LABEL_COLUMN);
    }
    return lacks_label || width == PS2C_WIDTH;
}
#endif

#if PS2C_READS_LOG
/* Refuses a row that is not where the model's rate puts it, so many rows into its series. */
static void check_time(long place, long rows) {
    static double start, last;
    double time = number(place), unit = PS2C_TIME_UNIT, hours, minutes, seconds;
    const char *colon = strchr(cells[place], ':');
    if (colon && colon - cells[place] >= 2 && sscanf(colon - 2, "%lf:%lf:%lf", &hours, &minutes, &seconds) == 3) {
        time = (hours * 60 + minutes) * 60 + seconds;
        time += 86400 * floor((last - time) / 86400 + 0.5);
        unit = 1;
    }
    if (rows == 0) start = last = time;
    const double step = (time - last) * unit * PS2C_RATE, lag = (time - start) * unit * PS2C_RATE - (double)rows;
    if (time < last) fail("the timestamps go backwards");
    if (unit * PS2C_RATE > 0 && (step > 4 || fabs(lag) > 3 + 0.01 * (double)rows)) {
        fail("the rows have a gap, or are not at the model's sampling rate");
    }
    if (!isnan(time)) last = time;
}

/* A sample in each row. ps2c_columns has the channels, then the time, then any ids. A series ends where
 * an id changes or, if there are no ids and no times, at a blank line. */
static void read_trained(void) {
    const long first_width = width;
    const int is_named = find_names(PS2C_CHANNELS);
    if (!is_named && (PS2C_HAS_HEADER || !find_places())) {
        if (width != PS2C_CHANNELS || (PS2C_HAS_HEADER && !has_numbers())) fail("these are not the model's columns");
        for (int k = 0; k < COLUMNS; k++) places[k] = k < PS2C_CHANNELS ? k : -1;
    }
    if ((is_named || !has_numbers()) && !next_row()) return;
    fprintf(stderr, "note: the rows are assumed to be consecutive samples at the model's sampling rate\n");
    uint32_t last_id = 0;
    long rows = 0;
    do {
        if (width != first_width) fail("the row is not as wide as the first");
        uint32_t id = 0;
        for (int k = PS2C_CHANNELS + 1; k < COLUMNS; k++) {
            for (const char *c = places[k] < 0 ? "" : cells[places[k]]; *c; c++) id = (id ^ (uint8_t)*c) * 16777619u;
            id = ~id * 16777619u;
        }
        if (id != last_id || (after_blank && COLUMNS == PS2C_CHANNELS + 1 && places[PS2C_CHANNELS] < 0)) {
            end_series();
            rows = 0;
        }
        last_id = id;
        if (places[PS2C_CHANNELS] >= 0) check_time(places[PS2C_CHANNELS], rows);
        add_cells(places, 0, 0);
        rows++;
    } while (next_row());
}
#endif

/* The cells from `first` up to `end` as a series, one channel after another. Blanks and NaN may pad it. */
static inline void add_row(long first, long end) {
    if (end > width) end = width;
    for (; PS2C_CHANNELS == 1 && PS2C_SHORTEST < PS2C_SEGMENT && end > first; end--) {
        if (*cells[end - 1] && !isnan(strtod(cells[end - 1], NULL))) break;
    }
    if (end <= first) fail("the row has no values");
    if ((end - first) % PS2C_CHANNELS != 0) fail("the channels have different lengths");
    const long points = (end - first) / PS2C_CHANNELS;
    for (long t = 0; t < points; t++) add_cells(NULL, first + t, points);
    end_series();
}

#if PS2C_READS_TABLE
/* A series in each row. ps2c_columns has the first and the last column of its values. */
static void read_trained(void) {
    const long count = ps2c_columns[1].place - ps2c_columns[0].place + 1, first_width = width;
    const int is_open = ps2c_columns[1].place == PS2C_WIDTH - 1, is_fixed = PS2C_SHORTEST == PS2C_SEGMENT;
    if (PS2C_HAS_HEADER && !(find_names(COLUMNS) && places[1] - places[0] + 1 == count)) {
        fail("these are not the model's columns");
    }
    if ((PS2C_HAS_HEADER || !has_numbers()) && !next_row()) return;
    do {
        if (PS2C_HAS_HEADER && width > first_width) fail("the row is wider than the header");
        if (PS2C_HAS_HEADER || (is_fixed && find_places())) add_row(places[0], places[1] + 1);
        else if (is_open) add_row(ps2c_columns[0].place, width);
        else fail("the row is not as wide as in training");
    } while (next_row());
}
#elif PS2C_READS_ROWS
/* A series in each row, after an optional label. A label that is a number shows by being one cell too many. */
static void read_trained(void) {
    if (!has_numbers() && !next_row()) return;
    do {
        const long values_in_row = width - 1;
        add_row(isnan(number(0)) || values_in_row == PS2C_CHANNELS * PS2C_SEGMENT || values_in_row == PS2C_CHANNELS * PS2C_MAX_LENGTH, width);
    } while (next_row());
}
#elif !PS2C_READS_LOG
static void read_trained(void) { fail("the training files had a layout that only ps2c itself reads"); }
#endif

int main(int count, char **arguments) {
    if (count > 2) fail("it takes one file at most");
    file = count > 1 && strcmp(arguments[1], "-") != 0 ? fopen(arguments[1], "rb") : stdin;
    if (!file) {
        perror(arguments[1]);
        return 1;
    }
#if PS2C_SELF_TEST
    if (ps2c_self_test() != 0) {
        fprintf(stderr, "the self-test fails: this build does not reproduce ps2c's prediction\n");
        return 1;
    }
#endif
    if (!next_row()) fail("the file is empty");
    if (strcmp(cells[0], "ps2c samples") == 0) read_samples(); else read_trained();
    end_series();
    /* A recording may well have no events. */
    if (answers == 0 && !(PS2C_EVENTS && samples > PS2C_SEGMENT / 2)) fail("the file ends before a whole series");
    if (answers == 0) print_header();
    return 0;
}
