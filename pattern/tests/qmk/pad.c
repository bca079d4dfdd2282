/* A made-up pad, in the forms that keyboards use. It has no g_led_config = { in this comment. */
#include "quantum.h"

#define IS31FL3737_I2C_ADDRESS_1 IS31FL3737_I2C_ADDRESS_SDA
#define IS31FL3737_I2C_ADDRESS_2 0b1010000
#define __ NO_LED
#define PITCH \
    (224 / 3)

#if defined(RGB_MATRIX_ENABLE) && !defined RGBLIGHT_ENABLE
extern const is31fl3737_led_t g_is31fl3737_leds[];
const is31fl3737_led_t PROGMEM g_is31fl3737_leds[IS31FL3737_LED_COUNT] = {
    {0, SW2_CS7, SW1_CS7, SW3_CS7}, // Esc
    {0, B_6,     A_6,     C_6},
#    ifdef PAD_ISO
    {0, SW4_CS1, SW5_CS1, SW6_CS1},
#    else
    {1, SW12_CS12, SW11_CS12, SW10_CS12},
#    endif
};

led_config_t g_led_config = { {
    { 0, 1 },
    { 2, __, __ }
}, {
    { 0, 0 }, { PITCH, 0 }, { 2 * PITCH + 1, 21.33 * 3 },
}, {
    1, 4, LED_FLAG_KEYLIGHT,
} };
#endif

bool is_lit(void) { return g_led_config.flags[0] != '}'; }
