/* The Glowline player. It makes the same transfers as the one in glowline-protocol.
 * SPDX-License-Identifier: MIT OR Apache-2.0 */
#include "glowline.h"

enum { END, WRITE, LATCH, RESET, WAIT, REPEAT, NEXT, FADE, WAIT_MARK, PALETTE, INDEXED };
enum { IS31FL3196A, IS31FL3216, IS31FL3723 };
/* The bytes of an entry in the program's list of chips. */
enum { KIND, ADDRESS, LONGEST, ENTRY };
/* The codes in the first byte of a packed piece. */
enum { FILL = 0, LONG = 7, ABSOLUTE = 31 };
enum { HEADER = 14, MAX_BURST = 192, MAX_CURVES = 16 };
/* How many operations are looked through for the next write, so that idle steps wake nobody. */
enum { LOOK_AHEAD = 192 };

/* Takes a varint. */
static uint32_t number(const uint8_t **at) {
    uint32_t value = 0;
    unsigned shift = 0, byte;
    do {
        byte = *(*at)++;
        value |= (uint32_t)(byte & 127) << shift;
        shift += 7;
    } while (byte & 128);
    return value;
}

/* Takes a length and that many bytes. Returns the first of them. */
static const uint8_t *block(const uint8_t **at) {
    uint32_t length = number(at);
    const uint8_t *first = *at;
    *at += length;
    return first;
}

static bool is_after(uint32_t time, uint32_t other) {
    return (int32_t)(time - other) > 0;
}

/* After a failure nothing more is sent in the same poll. */
static void send(glow_player *p, const uint8_t *chip, const uint8_t *bytes, size_t length,
                 uint8_t *reply) {
    if (!p->failed) p->failed = !p->transfer(p->context, chip[ADDRESS], bytes, length, reply);
}

/* Sends `count` values that follow their first register in `bytes`, which is overwritten.
 * A target is four times a chip's place, plus a page. With `reply` it reads that register. */
static void put(glow_player *p, unsigned target, uint8_t *bytes, unsigned count, uint8_t *reply) {
    const uint8_t *chip = p->chips + (target >> 2) * ENTRY;
    uint8_t *known = &p->pages[target >> 2];
    unsigned page = target & 3;
    if (p->failed) return;
    if (chip[KIND] == IS31FL3723 && (reply || *known != page + 1)) {
        static const uint8_t unlock[] = {0xFE, 0xC5};
        uint8_t select[] = {0xFD, (uint8_t)page};
        send(p, chip, unlock, 2, NULL);
        send(p, chip, select, 2, NULL);
    }
    for (;;) {
        unsigned part = count < chip[LONGEST] ? count : chip[LONGEST];
        send(p, chip, bytes, part + 1, reply);
        if (!(count -= part)) break;
        bytes[part] = (uint8_t)(bytes[0] + part);
        bytes += part;
    }
    *known = (uint8_t)(p->failed || reply ? 0 : page + 1);
}

static void latch(glow_player *p, unsigned place) {
    unsigned kind = p->chips[place * ENTRY + KIND];
    uint8_t bytes[] = {kind == IS31FL3216 ? 0xB0 : 0x10, 0};
    if (kind != IS31FL3723) put(p, place << 2, bytes, 1, NULL);
}

/* A stream of bits, lowest first. */
typedef struct {
    const uint8_t *bytes;
    unsigned at;
} bits;

static unsigned take(bits *stream, unsigned count) {
    unsigned value = 0;
    for (unsigned bit = 0; bit < count; bit++, stream->at++) {
        value |= (stream->bytes[stream->at >> 3] >> (stream->at & 7) & 1u) << bit;
    }
    return value;
}

/* Writes packed runs. `places` is the length of the palette, or 0 if the values are bytes. */
static void write_runs(glow_player *p, const uint8_t **at, uint32_t places, uint8_t *buffer) {
    unsigned target = *(*at)++, width = places ? 1 : 8, length = 0, end = 0;
    bits stream = {block(at), 0};
    while (places > 1u << width) width++;
    while (stream.at + 8 <= 8 * (unsigned)(*at - stream.bytes)) {
        unsigned head = take(&stream, 8), gap = head >> 3, code = head & 7, value = 0;
        if (gap || !length) {
            if (length) put(p, target, buffer, length, NULL);
            end = gap == ABSOLUTE ? take(&stream, 8) : end + gap;
            buffer[0] = (uint8_t)end;
            length = 0;
        }
        unsigned count = code == FILL || code == LONG ? take(&stream, 8) : code;
        for (unsigned index = 0; index < count; index++, end++) {
            if (code != FILL || !index) value = take(&stream, width);
            buffer[++length] = places ? p->palette[value] : (uint8_t)value;
        }
    }
    if (length) put(p, target, buffer, length, NULL);
}

/* A curve's value at a sample: a sum of Chebyshev polynomials, by Clenshaw's recurrence. */
static uint8_t value_at(const uint8_t *at, uint32_t sample) {
    for (;;) {
        uint32_t samples = number(&at), sum = 0, last = 0, product = 0;
        unsigned shape = *at++;
        bool is_here = sample < samples;
        int32_t x = is_here ? (int32_t)((2 * sample + 1 - samples) * (0x40000000u / samples)) : 0;
        for (unsigned left = shape & 15; left; left--) {
            uint32_t zigzag = number(&at), term = zigzag >> 1 ^ (0 - (zigzag & 1));
            product = (uint32_t)((uint64_t)((int64_t)x * (int32_t)sum) >> 30);
            uint32_t next = (term << (shape >> 4)) + 2 * product - last;
            last = sum;
            sum = next;
        }
        if (is_here) {
            sum += 0x8000 - product;
            return (uint8_t)(sum >> 31 ? 0 : sum >> 24 ? 255 : sum >> 16);
        }
        sample -= samples;
    }
}

/* Moves registers a step along their curves, unless that is `early`. Returns whether any moves. */
static bool fade(glow_player *p, const uint8_t **at, bool early, uint8_t *buffer) {
    const uint8_t *fields = *at;
    unsigned target = fields[0], count = fields[2], moving = 0, start = 0, length = 0, in_map = 0;
    uint8_t values[MAX_CURVES];
    uint32_t step = p->repeats[p->depth - 1].pass;
    *at += 3;
    const uint8_t *map = block(at), *map_end = *at, *curves = block(at);
    for (unsigned curve = 0; curves < *at; curve++) {
        const uint8_t *segments = block(&curves);
        values[curve] = value_at(segments, step + 1);
        moving |= (unsigned)(values[curve] != value_at(segments, step)) << curve;
    }
    if (early || !moving) return moving;

    /* A transfer bridges up to two unchanged registers, which is cheaper than a new one. */
    unsigned longest = p->chips[(target >> 2) * ENTRY + LONGEST];
    for (unsigned index = 0;; index++) {
        if (length && (index == count || index - start == longest || index - start > length + 2)) {
            buffer[0] = (uint8_t)(fields[1] + start);
            put(p, target, buffer, length, NULL);
            length = 0;
        }
        if (index == count) break;
        unsigned curve = map[in_map++];
        if (map + in_map == map_end) in_map = 0;
        if (!length) start = index;
        buffer[index - start + 1] = values[curve];
        if (moving >> curve & 1) length = index - start + 1;
    }
    latch(p, target >> 2);
    return true;
}

static void begin(glow_player *p, const uint8_t *ops, uint32_t now) {
    const uint8_t *setup = p->setup;
    p->playing = p->next = ops;
    p->then = NULL;
    if (!p->ready) {
        p->next = block(&setup);
        p->then = ops;
    }
    p->due = now;
    p->depth = 0;
    p->palette_length = 0;
    p->finishing = false;
}

bool glow_init(glow_player *p, const uint8_t *program, glow_transfer transfer, void *context) {
    static const uint8_t magic_and_version[] = {'G', 'L', 'O', 'W', 1, 0};
    *p = (glow_player){.mark = true, .transfer = transfer, .context = context};
    for (unsigned index = 0; index < sizeof magic_and_version; index++) {
        if (program[index] != magic_and_version[index]) return false;
    }
    p->chips = program + HEADER + 1;
    p->setup = p->chips + program[HEADER] * ENTRY;
    number(&p->setup); /* The bus clock. */
    return true;
}

bool glow_start(glow_player *p, unsigned pattern, uint32_t now_ms) {
    const uint8_t *at = p->setup, *ops;
    block(&at); /* The set-up. */
    block(&at); /* The stop. */
    if (pattern >= number(&at)) return false;
    do {
        block(&at);  /* The name. */
        number(&at); /* The length. */
        at++;        /* Whether it is endless. */
        ops = block(&at);
    } while (pattern--);
    begin(p, ops, now_ms);
    return true;
}

void glow_stop(glow_player *p, uint32_t now_ms) {
    const uint8_t *at = p->setup;
    block(&at);
    begin(p, block(&at), now_ms);
}

void glow_finish(glow_player *p) {
    p->finishing = true;
}

glow_state glow_poll(glow_player *p, uint32_t now_ms) {
    uint8_t buffer[1 + MAX_BURST];
    unsigned budget = LOOK_AHEAD;
    if (p->failed) {
        p->failed = p->ready = false;
        begin(p, p->playing, now_ms);
    }
    while (p->next) {
        const uint8_t *at = p->next;
        unsigned op = *at++;
        bool early = is_after(p->due, now_ms);
        p->wake_ms = p->due;
        /* It looks no further ahead than a clock that wraps can tell. */
        if (early && (!--budget || (p->due - now_ms) >> 30)) return GLOW_SLEEP;

        if (op == WAIT) {
            p->wake_ms = p->due += number(&at);
            p->next = at;
            /* A late player hands control back once a frame. */
            if (!is_after(p->due, now_ms)) return GLOW_SLEEP;
        } else if (op == REPEAT) {
            p->repeats[p->depth].times = number(&at);
            uint32_t skip = number(&at);
            p->repeats[p->depth].body = at;
            p->repeats[p->depth++].pass = 0;
            for (; skip; skip--) {
                op = *at;
                at += 2;
                if (op == WRITE || op == INDEXED) block(&at);
            }
        } else if (op == NEXT) {
            unsigned top = p->depth - 1u;
            uint32_t times = p->repeats[top].times;
            if (!times && early) return GLOW_SLEEP;
            if (times ? ++p->repeats[top].pass == times : p->finishing) {
                p->depth--;
            } else {
                at = p->repeats[top].body;
            }
        } else if (op == FADE) {
            if (fade(p, &at, early, buffer) && early) return GLOW_SLEEP;
        } else if (op == PALETTE) {
            p->palette = block(&at);
            p->palette_length = (uint32_t)(at - p->palette);
        } else if (early) {
            return GLOW_SLEEP;
        } else if (op == END) {
            at = p->then;
            p->then = NULL;
        } else if (op == LATCH) {
            latch(p, *at++);
        } else if (op == RESET) {
            buffer[0] = 0x11; /* Reading this register of page 3 resets an IS31FL3723. */
            put(p, (unsigned)*at++ << 2 | 3, buffer, 0, buffer + 1);
        } else if (op == WAIT_MARK) {
            bool high = *at++;
            p->wake_ms += number(&at);
            bool in_time = is_after(p->wake_ms, now_ms);
            if (in_time && p->mark != high) return GLOW_MARK;
            p->due = in_time ? now_ms : p->wake_ms;
        } else {
            write_runs(p, &at, op == INDEXED ? p->palette_length : 0, buffer);
            p->ready = true;
        }
        if (p->failed) return GLOW_ERROR;
        p->next = at;
    }
    return GLOW_DONE;
}
