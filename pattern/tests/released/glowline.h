/* The Glowline player: plays exported programs on IS31FL3196A, IS31FL3216 and IS31FL3723 chips.
 * It is C99, uses no heap, and never waits. SPDX-License-Identifier: MIT OR Apache-2.0 */
#ifndef GLOWLINE_H
#define GLOWLINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Writes `length` bytes, at most 193, to a 7-bit address. If `reply` is not NULL, it then reads one
 * byte into it, which happens only in the set-up of an IS31FL3723. Returns whether all went well. */
typedef bool (*glow_transfer)(void *context, uint8_t address, const uint8_t *bytes, size_t length,
                              uint8_t *reply);

/* When to call glow_poll again. Calling it sooner does no harm. */
typedef enum {
    GLOW_DONE,  /* Not before the next glow_start. A chip's engine may still be playing. */
    GLOW_SLEEP, /* At wake_ms, which is already past if the player is late. */
    GLOW_MARK,  /* When the V_BM pin no longer has the level in `mark`, or at wake_ms. */
    GLOW_ERROR  /* Whenever you like. That call sets the chips up afresh and restarts the pattern. */
} glow_state;

typedef struct {
    bool mark; /* Yours to set: the level of the V_BM pin, on a board that has it wired. */
    bool ready, failed, finishing;
    uint8_t depth;
    uint32_t wake_ms; /* Yours to read. The other fields are the player's own. */
    uint32_t due;
    glow_transfer transfer;
    void *context;
    const uint8_t *chips, *setup, *playing, *next, *then, *palette;
    uint32_t palette_length;
    struct {
        const uint8_t *body;
        uint32_t times, pass;
    } repeats[4];
    uint8_t pages[24];
} glow_player;

/* Returns false if `program` is not one that this player reads. Only its header is checked, so
 * give it what Glowline exported. It must stay in place. */
bool glow_init(glow_player *player, const uint8_t *program, glow_transfer transfer, void *context);

/* Switches to a pattern, whatever is playing. Returns false if there is no such pattern.
 * Times are milliseconds on any clock, which may wrap. */
bool glow_start(glow_player *player, unsigned pattern, uint32_t now_ms);

/* Makes every LED dark, at the next glow_poll. */
void glow_stop(glow_player *player, uint32_t now_ms);

/* Leaves an endless loop at the end of its pass, and plays the outro if there is one. */
void glow_finish(glow_player *player);

/* Makes the transfers that are due. It takes about 350 bytes of stack. */
glow_state glow_poll(glow_player *player, uint32_t now_ms);

#ifdef __cplusplus
}
#endif

#endif
