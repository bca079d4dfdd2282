// Follows script.h on a clock of its own, which jumps to each wake time, and then halts.
#include <avr/sleep.h>

#include "GlowlineWire.h"
#include "lights.h"

struct Bus : GlowlineWire {
  using GlowlineWire::transfer;
};

glow_player player;
uint32_t now;

void runUntil(uint32_t end) {
  while (now < end) {
    bool done = glow_poll(&player, now) == GLOW_DONE;
    now = done || player.wake_ms > end ? end : player.wake_ms;
  }
}

void setup() {
  Wire.begin();
  Wire.setClock(1000000);
  glow_init(&player, test_program, Bus::transfer, &Wire);
#include "script.h"
  noInterrupts();
  sleep_mode();
}

void loop() {}
