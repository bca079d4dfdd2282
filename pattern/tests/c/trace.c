/* Makes the calls that standard input lists, a line for each, and prints every transfer and result.
 * c_player.rs writes the list, and prints the same for the Rust player.
 *
 *     init LENGTH BYTE...     limit BYTES     set INPUT VALUE NOW     start PATTERN NOW
 *     stop NOW                finish          poll NOW MARK FAILING_TRANSFER
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "glowline.h"

/* The player's clock wraps a second after the list's begins. */
static const uint32_t EPOCH = UINT32_MAX - 1000;

static long long read_number(void) {
    long long number;
    if (scanf("%lld", &number) != 1) exit(2);
    return number;
}

static uint32_t read_time(void) {
    return EPOCH + (uint32_t)read_number();
}

/* The context counts down to the transfer that fails. */
static bool print(void *context, uint8_t address, const uint8_t *bytes, size_t length,
                  uint8_t *reply) {
    printf("%u:", address);
    for (size_t index = 0; index < length; index++) printf(" %u", bytes[index]);
    if (reply) *reply = 0;
    puts(reply ? " read" : "");
    return --*(long long *)context != 0;
}

/* It has just its own length, so that the sanitizer sees a read past its end. */
static uint8_t *read_program(void) {
    size_t length = (size_t)read_number();
    uint8_t *program = malloc(length);
    for (size_t index = 0; index < length; index++) program[index] = (uint8_t)read_number();
    return program;
}

static void poll(glow_player *player, long long *failing) {
    uint32_t now = read_time();
    player->mark = read_number();
    *failing = read_number();
    glow_state state = glow_poll(player, now);
    if (state == GLOW_DONE) puts("done");
    if (state == GLOW_ERROR) puts("error");
    if (state == GLOW_SLEEP) printf("sleep %ld\n", (long)(int32_t)(player->wake_ms - now));
    if (state == GLOW_MARK) printf("mark %ld\n", (long)(int32_t)(player->wake_ms - now));
}

int main(void) {
    static glow_player player;
    long long failing = 0;
    for (char call[8]; scanf("%7s", call) == 1;) {
        if (!strcmp(call, "init")) {
            memset(&player, 0xA5, sizeof player);
            printf("init %d\n", glow_init(&player, read_program(), print, &failing));
        } else if (!strcmp(call, "limit")) {
            printf("limit %d\n", glow_limit_transfers(&player, (size_t)read_number()));
        } else if (!strcmp(call, "set")) {
            unsigned input = (unsigned)read_number();
            int32_t value = (int32_t)read_number();
            printf("set %d\n", glow_set(&player, input, value, read_time()));
        } else if (!strcmp(call, "start")) {
            unsigned pattern = (unsigned)read_number();
            printf("start %d\n", glow_start(&player, pattern, read_time()));
        } else if (!strcmp(call, "stop")) {
            glow_stop(&player, read_time());
        } else if (!strcmp(call, "finish")) {
            glow_finish(&player);
        } else {
            poll(&player, &failing);
        }
    }
    return 0;
}
