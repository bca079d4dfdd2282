// Plays pattern PATTERN of PROGRAM, from lights.h, and tells simulator.c where its time goes.
#include <Wire.h>

#include "glowline.h"
#include "lights.h"

enum { IN_SKETCH, IN_PLAYER, IN_TRANSFER };

glow_player player;
glow_state state = GLOW_SLEEP;
uint32_t start_ms;

bool transfer(void *, uint8_t address, const uint8_t *bytes, size_t length, uint8_t *reply) {
  GPIOR0 = IN_TRANSFER;
  Wire.beginTransmission(address);
  Wire.write(bytes, length);
  bool done = Wire.endTransmission(!reply) == 0;
  if (done && reply) {
    done = Wire.requestFrom(address, (uint8_t)1) == 1;
    *reply = Wire.read();
  }
  GPIOR0 = IN_PLAYER;
  return done;
}

// It is not inlined, so that the player's stack frame begins after the mark.
__attribute__((noinline)) void poll(uint32_t now_ms) {
  state = glow_poll(&player, now_ms);
}

void setup() {
  Wire.begin();
  Wire.setClock(BUS_KHZ * 1000L);
  start_ms = millis();
  glow_init(&player, PROGRAM, transfer, NULL);
  glow_start(&player, PATTERN, 0);
}

void loop() {
  uint32_t now_ms = millis() - start_ms;
  if (state == GLOW_DONE || now_ms < player.wake_ms) return;
  GPIOR1 = now_ms;
  GPIOR2 = now_ms >> 8;
  GPIOR0 = IN_PLAYER;
  poll(now_ms);
  GPIOR0 = IN_SKETCH;
}
