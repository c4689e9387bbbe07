// Feeds an exported ps2c model with samples from the serial port, and prints its predictions.
//
// Send a line for each sample, with a number for each channel between commas. Any other line ends the
// series. `ps2c export MODEL --samples DATA -o samples.csv` writes such lines. To use a sensor, call
// onSample PS2C_RATE times a second instead, and queue what arrives during a prediction.
//
// The port's buffer overflows if lines arrive while the model is working. To prevent that, send the byte
// ENQ (5) after each line, and wait for the sketch to answer with ACK (6) before you send the next.
#include <@header>

static ps2c_stream stream;
static float answer[PS2C_SCORES];

#if PS2C_ESTIMATES
// Serial prints a fixed number of decimals, so a very small or large value gets an exponent.
static void printValue(float value) {
  const float size = value < 0 ? -value : value;
  if (size == 0 || !isfinite(size) || (size >= 0.1f && size < 1e9f)) {
    Serial.println(value, 6);
    return;
  }
  int exponent = 0;
  for (; value > -1 && value < 1; exponent--) value *= 10;
  for (; value <= -10 || value >= 10; exponent++) value /= 10;
  Serial.print(value, 6);
  Serial.print('e');
  Serial.println(exponent);
}
#endif

// Returns whether there was a prediction.
static bool show(int found) {
  if (found == PS2C_WAITING) return false;
  if (found < 0 && found != PS2C_REJECTED) {
    Serial.println("error: a value is not finite");
    return false;
  }
#if PS2C_ESTIMATES
  printValue(answer[0]);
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
  if (c == 5) Serial.print((char)6);
  if (c < 0 || c == 5 || c == '\r') return;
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
