// Runs the sketch with standard input and output as its serial port.
#include <stdio.h>
#include <stdlib.h>

static struct {
    void begin(long) {}
    bool operator!() const { return false; }
    int read() { return getchar(); }
    void print(unsigned number) { printf("%u", number); }
    void print(char letter) { putchar(letter); }
    void println(const char *text) { puts(text); }
    void println(int number) { printf("%d\n", number); }
    void print(float number, int digits) { printf("%.*f", digits, (double)number); }
    void println(float number, int digits) { printf("%.*f\n", digits, (double)number); }
} Serial;

#include "examples/FromSerial/FromSerial.ino"

int main() {
    for (setup(); !feof(stdin);) loop();
}
