// Plays "Charging" while pin 2 is low, and "Pairing" otherwise. First, in this folder:
//
//     glowline export ../../status-light.glow.json --as c -o lights.h
#include <Wire.h>

#include "glowline.h"
#include "lights.h"

const int CHARGER = 2;

glow_player player;
int playing = -1;

bool transfer(void *, uint8_t address, const uint8_t *bytes, size_t length, uint8_t *reply) {
  Wire.beginTransmission(address);
  bool fits = Wire.write(bytes, length) == length;
  if (Wire.endTransmission(!reply) != 0 || !fits) return false;
  if (!reply) return true;
  if (Wire.requestFrom(address, (uint8_t)1) != 1) return false;
  *reply = Wire.read();
  return true;
}

void setup() {
  pinMode(CHARGER, INPUT_PULLUP);
  Wire.begin();
  Wire.setClock(400000);
  glow_init(&player, status_light_program, transfer, NULL);
  glow_limit_transfers(&player, 32);  // What Wire holds on every Arduino.
}

void loop() {
  int wanted = digitalRead(CHARGER) == LOW ? STATUS_LIGHT_PATTERN_CHARGING : STATUS_LIGHT_PATTERN_PAIRING;
  if (wanted != playing) glow_start(&player, playing = wanted, millis());
  glow_poll(&player, millis());
}
