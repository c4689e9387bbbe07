// Feeds an exported ps2c model with samples from the serial port, and prints its answers.
//
// Send a line for each sample, with a number for each channel between commas. Any other line ends the
// series. `ps2c export MODEL --samples DATA -o samples.csv` writes such lines. To use a sensor, call
// onSample PS2C_RATE times a second instead, and queue what arrives while the model answers.
#include <@header>

static ps2c_stream stream;
static float answer[PS2C_SCORES];

static void show(int found) {
  if (found == PS2C_WAITING) return;
  if (found < 0) {
    Serial.println("error: a value is not finite");
    return;
  }
  Serial.print(ps2c_classes[found]);
  Serial.print(',');
  Serial.println(answer[found], 3);
}

static void onSample(const float *sample) { show(ps2c_push(&stream, sample, answer)); }

static void onBreak() {
#if !PS2C_CUTS_SEGMENTS
  show(ps2c_finish(&stream, answer));
#endif
  ps2c_restart(&stream);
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
