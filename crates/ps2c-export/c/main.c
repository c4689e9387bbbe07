/* Classifies a CSV with an exported ps2c model, and prints each label with its probabilities.
 *
 *   cc -O2 main.c -lm -o classify && ./classify data.csv
 *
 * Cells are parted by commas or tabs, and numbers have a decimal point. If the model cuts segments,
 * the file is a log at the model's rate, with a sample in each row: it has a header that names the
 * channels, or else only their columns. Otherwise each row is a series, one channel after another,
 * after an optional label. */
#include <stdio.h>
#include <stdlib.h>

#include "@header"

#define MAX_CELL 4096

static FILE *file;
static long line, answers;
static char cell[MAX_CELL];
static float probabilities[PS2C_CLASSES];

static void fail(const char *fault) {
    fprintf(stderr, "line %ld: %s\n", line, fault);
    exit(1);
}

/* Reads the next cell, without its quotes, and returns whether its row goes on. */
static int next_cell(void) {
    size_t length = 0;
    int c, quoted = 0;
    while ((c = getc(file)) != EOF && (quoted || (c != ',' && c != '\t' && c != '\n' && c != '\r'))) {
        if (c == 0) fail("this is UTF-16 or binary; save it as UTF-8");
        if (c == ';' && !quoted) fail("cells are parted by semicolons; save it with commas");
        if (c == '"') quoted = !quoted;
        else if (c != ' ' || length > 0) cell[length++] = (char)c;
        if (length == MAX_CELL) fail("a cell is too long");
        if (length == 3 && memcmp(cell, "\357\273\277", 3) == 0) length = 0; /* A byte order mark. */
    }
    while (length > 0 && cell[length - 1] == ' ') length--;
    cell[length] = '\0';
    if (c == '\r') {
        const int next = getc(file);
        if (next != '\n') ungetc(next, file);
    }
    return c == ',' || c == '\t';
}

/* Skips blank lines, and returns whether there is another row. */
static int next_row(void) {
    int c;
    for (line++; (c = getc(file)) == '\n' || c == '\r' || c == ' ';) line += c == '\n';
    return c != EOF && ungetc(c, file) != EOF;
}

/* The cell as a number, or NAN. */
static float number(void) {
    char *end;
    const float value = strtof(cell, &end);
    return end > cell && *end == '\0' ? value : NAN;
}

/* A label as CSV, which a spreadsheet will not take for a formula. */
static void print_text(const char *before, const char *text) {
    char *end;
    const int is_formula = !*before && *text && strchr("=+-@\t\r", *text) && (strtod(text, &end), *end);
    const char *quote = strpbrk(text, ",\"\r\n") ? "\"" : "";
    printf("%s%s%s", quote, before, is_formula ? "'" : "");
    for (; *text; text++) printf(*text == '"' ? "\"%c" : "%c", *text);
    printf("%s", quote);
}

static void answer(int found) {
    if (found == PS2C_WAITING) return;
    if (found == PS2C_NOT_FINITE) fail("a value is missing, or is not a number");
    if (found < 0) fail("the series is too long or too short for the model");
    answers++;
    print_text("", ps2c_classes[found]);
    for (int c = 0; c < PS2C_CLASSES; c++) printf(",%.6f", (double)probabilities[c]);
    printf("\n");
}

static void classify_log(void) {
    static ps2c_stream stream;
    /* Each channel's column. */
    static long columns[PS2C_CHANNELS];
    int named = 0;
    fprintf(stderr, "note: no times are read; the rows must be at the model's rate, with no breaks\n");
    for (int c = 0; c < PS2C_CHANNELS; c++) columns[c] = c;
    for (int is_first = 1; next_row(); is_first = 0) {
        float sample[PS2C_CHANNELS];
        long cells = 0, numbers = 0;
        for (int c = 0; c < PS2C_CHANNELS; c++) sample[c] = NAN;
        for (int more = 1; more; cells++) {
            more = next_cell();
            numbers += !isnan(number());
            for (int c = 0; c < PS2C_CHANNELS; c++) {
                if (is_first && *cell && isnan(number()) && strcmp(cell, ps2c_channels[c]) == 0) {
                    columns[c] = cells;
                    named++;
                }
                if (columns[c] == cells) sample[c] = number();
            }
        }
        if (named != PS2C_CHANNELS && (named > 0 || cells != PS2C_CHANNELS)) {
            fail("expected a header that names each channel as the model does, or only their columns");
        }
        if (!is_first || numbers > 0) answer(ps2c_push(&stream, sample, probabilities));
    }
}

static void classify_rows(void) {
    enum { MOST = PS2C_CHANNELS * PS2C_MAX_LENGTH + 1 };
    static float values[MOST];
    for (int is_first = 1; next_row(); is_first = 0) {
        size_t cells = 0, numbers = 0;
        for (int more = 1; more; cells++) {
            more = next_cell();
            if (cells == MOST) fail("the series is too long for the model");
            values[cells] = number();
            if (!isnan(values[cells])) numbers++;
        }
        if (is_first && numbers == 0) continue;
        /* A label that is a number shows only by being one cell too many. */
        const size_t labels = isnan(values[0]) || cells == MOST || cells == PS2C_CHANNELS * PS2C_SEGMENT + 1;
        if ((cells - labels) % PS2C_CHANNELS != 0) fail("the channels have different lengths");
        answer(ps2c_predict(values + labels, (cells - labels) / PS2C_CHANNELS, probabilities));
    }
}

int main(int count, char **arguments) {
    file = count > 1 ? fopen(arguments[1], "rb") : stdin;
    if (!file) {
        perror(arguments[1]);
        return 1;
    }
    printf("label");
    for (int c = 0; c < PS2C_CLASSES; c++) {
        printf(",");
        print_text("p_", ps2c_classes[c]);
    }
    printf("\n");
    if (PS2C_CUTS_SEGMENTS) classify_log(); else classify_rows();
    if (ferror(file)) fail("the file cannot be read");
    if (answers == 0) fail("the file ends before a whole series");
    return 0;
}
