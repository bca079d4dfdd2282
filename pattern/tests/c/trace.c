/* Plays each program of programs.h through the script that c_export.rs also follows, and prints
 * every transfer and every wish to sleep. The clock wraps a second into each program. */
#include <stdio.h>

#include "glowline.h"
#include "programs.h"

static const uint32_t EPOCH = UINT32_MAX - 1000;
static uint32_t now, transfers;

static bool print(void *context, uint8_t address, const uint8_t *bytes, size_t length, uint8_t *reply) {
    (void)context;
    printf("%u %u", now, address);
    for (size_t index = 0; index < length; index++) printf(" %u", bytes[index]);
    if (reply) *reply = 0;
    puts(reply ? " read" : "");
    return ++transfers != 150;
}

static void run(glow_player *player, uint32_t ms) {
    for (uint32_t end = now + ms, polls = 1;; polls++) {
        player->mark = now / 700 % 2;
        glow_state state = glow_poll(player, EPOCH + now);
        uint32_t wake = player->wake_ms - EPOCH;
        printf("state %d %u\n", state, state == GLOW_SLEEP || state == GLOW_MARK ? wake : 0);
        if (state == GLOW_MARK && wake > now + 100) wake = now + 100;
        if (state == GLOW_ERROR) wake = now + 5;
        if (polls % 37 == 0) wake += 90;
        if (state == GLOW_DONE || wake >= end) {
            now = end;
            return;
        }
        if (wake > now) now = wake;
    }
}

int main(void) {
    for (size_t index = 0; index < sizeof programs / sizeof *programs; index++) {
        glow_player player;
        now = transfers = 0;
        if (!glow_init(&player, programs[index], print, NULL)) return 1;
        for (unsigned pattern = 0; glow_start(&player, pattern, EPOCH + now); pattern++) {
            run(&player, 14000);
            glow_finish(&player);
            run(&player, 4000);
        }
        glow_stop(&player, EPOCH + now);
        run(&player, 10);
        puts("end");
    }
    return 0;
}
