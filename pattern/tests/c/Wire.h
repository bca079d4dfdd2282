// As much of Arduino as the example sketch uses. It prints each transfer.
#include <stdint.h>
#include <stdio.h>

enum { LOW, INPUT_PULLUP };
void pinMode(int, int) {}
int digitalRead(int) { return LOW; }
uint32_t millis() { return 0; }

struct {
  void begin() {}
  void setClock(uint32_t) {}
  void beginTransmission(uint8_t address) { printf("%u", address); }
  size_t write(const uint8_t *bytes, size_t length) {
    for (size_t index = 0; index < length; index++) printf(" %u", bytes[index]);
    return length;
  }
  int endTransmission(bool) { return puts("") < 0; }
  int requestFrom(uint8_t, uint8_t count) { return count; }
  int read() { return 0; }
} Wire;

void setup();
void loop();

int main() {
  setup();
  loop();
}
