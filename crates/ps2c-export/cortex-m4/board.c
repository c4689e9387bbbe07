/* Firmware for QEMU's MPS2 AN386, a Cortex-M4. It streams the floats of samples.bin through the model,
 * and prints each answer with the instructions and the samples since the last. An event also has
 * its point. A NaN ends a series. Files are reached by semihosting. */
#include "model.h"

enum { OPEN = 1, WRITE = 4, READ = 6, EXIT = 0x18, FINISHED = 0x20026, FAILED = 0x20023 };
#define REGISTER(address) (*(volatile uint32_t *)(address))
#define COPROCESSORS REGISTER(0xe000ed88)
#define TIMER_CONTROL REGISTER(0x40000000)
#define TIMER_VALUE REGISTER(0x40000004)
#define TIMER_RELOAD REGISTER(0x40000008)
/* With -icount shift=0 an instruction takes 1 ns, and the timer runs at 25 MHz. */
#define INSTRUCTIONS_PER_TICK 40
#define UNTOUCHED 0xa5a5a5a5

extern uint32_t data_load[], data_start[], data_end[], bss_end[], stack_top[];

static uintptr_t host(uintptr_t call, uintptr_t argument) {
    register uintptr_t r0 __asm__("r0") = call, r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

static void print(const char *text, uint32_t number, char after) {
    char digits[13] = {[11] = after}, *first = &digits[11];
    do *--first = (char)('0' + number % 10); while (number /= 10);
    *--first = ',';
    host(WRITE, (uintptr_t)text);
    host(WRITE, (uintptr_t)first);
}

static ps2c_stream stream;
static float answer[PS2C_SCORES];
static uint32_t start, samples;

/* Returns whether there was an answer. An estimate is in hexadecimal, as the bits of its float. */
static int show(int found) {
    if (found == PS2C_WAITING) return 0;
    if (found < 0 && found != PS2C_REJECTED) host(EXIT, FAILED);
    const uint32_t instructions = (start - TIMER_VALUE) * INSTRUCTIONS_PER_TICK;
#if PS2C_ESTIMATES
    char name[9] = {0};
    uint32_t bits;
    memcpy(&bits, answer, sizeof bits);
    for (int k = 0; k < 8; k++, bits <<= 4) name[k] = "0123456789abcdef"[bits >> 28];
#else
    const char *name = ps2c_class_name(found);
#endif
    print(name, instructions, 0);
#if PS2C_EVENTS
    print("", samples, 0);
    print("", stream.point, '\n');
#else
    print("", samples, '\n');
#endif
    samples = 0;
    start = TIMER_VALUE;
    return 1;
}

static void end_series(void) {
    while (show(ps2c_finish(&stream, answer))) {}
}

__attribute__((noinline)) static void run(void) {
    static float sample[PS2C_CHANNELS];
    const uintptr_t open[] = {(uintptr_t) "samples.bin", 1, 11};
    const uintptr_t read[] = {host(OPEN, (uintptr_t)open), (uintptr_t)sample, sizeof sample};
#if PS2C_SELF_TEST
    if (ps2c_self_test_in(&stream) != 0) host(EXIT, FAILED);
#endif
    TIMER_RELOAD = UINT32_MAX;
    TIMER_CONTROL = 1;
    start = TIMER_VALUE;
    while (host(READ, (uintptr_t)read) == 0) {
        samples += !isnan(sample[0]);
        if (isnan(sample[0])) end_series(); else show(ps2c_push(&stream, sample, answer));
    }
    end_series();
}

void reset(void) {
    uint32_t *word, *stack;
    COPROCESSORS |= 0xf << 20;
    __asm__ volatile("dsb; isb; mov %0, sp" : "=r"(stack));
    for (word = data_start; word < bss_end; word++) *word = word < data_end ? data_load[word - data_start] : 0;
    for (; word < stack - 16; word++) *(volatile uint32_t *)word = UNTOUCHED;
    run();
    for (word = bss_end; *word == UNTOUCHED;) word++;
    print("bytes of stack", 4 * (uint32_t)(stack_top - word), '\n');
    host(EXIT, word > bss_end ? FINISHED : FAILED);
}

static void fault(void) { host(EXIT, FAILED); }

__attribute__((section(".vectors"), used)) static const struct { uint32_t *stack; void (*handlers[3])(void); }
    vectors = {stack_top, {reset, fault, fault}};
