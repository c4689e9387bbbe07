/* One model under two prefixes. It prints its sizes, each series' familiarity, and its names. */
#include <assert.h>
#include <stdio.h>

#include "a.h"
#include "b.h"
#include "a.h"

static float series[][3 * 48] = {/* @series */};

int main(void) {
    static left_stream stream;
    float p[LEFT_CLASSES], q[RIGHT_CLASSES], familiarity, *first = series[0];
    printf("%d %d", (int)sizeof(left_work), (int)sizeof stream);
    for (size_t k = 0; k < sizeof series / sizeof *series; k++) {
        assert(left_assess(series[k], 48, p, &familiarity) == Right_predict(series[k], 48, q));
        assert(memcmp(p, q, sizeof p) == 0);
        printf(" %f", (double)familiarity);
    }
    for (int c = 0; c < LEFT_CLASSES; c++) printf("|%s", Right_classes[c]);
    printf("|%s", left_channel_name(0));

    assert(left_predict(NULL, 48, p) == LEFT_NULL_POINTER && left_predict(first, 48, NULL) == LEFT_NULL_POINTER);
    assert(left_assess(first, 48, p, NULL) == LEFT_NULL_POINTER && left_push(NULL, first, p) == LEFT_NULL_POINTER);
    assert(left_predict(first, 0, p) == LEFT_BAD_LENGTH && left_predict(first, 49, p) == LEFT_BAD_LENGTH);
    assert(left_predict(first, SIZE_MAX, p) == LEFT_BAD_LENGTH && !left_class_name(LEFT_BAD_LENGTH));
    /* The largest values still give probabilities, and are unfamiliar. */
    first[5] = 3.4e38f;
    first[6] = -3.4e38f;
    assert(left_assess(first, 48, p, &familiarity) >= 0 && familiarity < 1e-9f);
    assert(fabsf(p[0] + p[1] + p[2] - 1) < 1e-5f);
    first[143] = INFINITY;
    assert(left_predict(first, 48, p) == LEFT_NOT_FINITE);
    /* A bad sample starts the segment again. */
    for (int t = 0; t < 40; t++) assert(left_push(&stream, series[1], p) == LEFT_WAITING);
    first[1] = NAN;
    assert(left_push(&stream, first, p) == LEFT_NOT_FINITE);
    for (int t = 0; t < 48; t++) assert((left_push(&stream, series[1], p) >= 0) == (t == 47));
    return 0;
}
