// Feeds an exported ps2c model with samples from the serial port, and prints its answers.
//
// Send a line for each sample, with a number for each channel between commas. Any other line ends the
// series. `ps2c export MODEL --samples DATA -o samples.csv` writes such lines. To use a sensor, call
// onSample PS2C_RATE times a second instead, and queue what arrives while the model answers.
#include <@header>

static ps2c_stream stream;
static float answer[PS2C_SCORES];

// Returns whether there was an answer.
static bool show(int found) {
  if (found == PS2C_WAITING) return false;
  if (found < 0 && found != PS2C_REJECTED) {
    Serial.println("error: a value is not finite");
    return false;
  }
#if PS2C_ESTIMATES
  Serial.println(answer[0], 6);
#else
#if PS2C_EVENTS
  Serial.print(stream.point);
  Serial.print(',');
#endif
  Serial.println(ps2c_class_name(found));
#endif
  return true;
}

static void onSample(const float *sample) { show(ps2c_push(&stream, sample, answer)); }

static void onBreak() {
  while (show(ps2c_finish(&stream, answer))) {}
}

void setup() {
  Serial.begin(115200);
  while (!Serial) {}
#if PS2C_SELF_TEST
  Serial.println(ps2c_self_test_in(&stream) == 0 ? "self-test passed" : "self-test FAILED");
#endif
}

void loop() {
  static float sample[PS2C_CHANNELS];
  static char cell[32];
  static size_t used, cells, numbers;
  const int c = Serial.read();
  if (c < 0 || c == '\r') return;
  if (c != ',' && c != '\n') {
    if (used < sizeof cell) cell[used++] = (char)c;
    return;
  }
  if (used < sizeof cell && cells < PS2C_CHANNELS) {
    char *end;
    cell[used] = '\0';
    sample[cells] = (float)strtod(cell, &end);
    numbers += end > cell && *end == '\0';
  }
  used = 0;
  cells++;
  if (c == ',') return;
  if (cells == PS2C_CHANNELS && numbers == cells) onSample(sample); else onBreak();
  cells = numbers = 0;
}
