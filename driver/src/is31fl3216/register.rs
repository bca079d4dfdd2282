//! The register map (Table 2). A block's constant is its first register.

/// Table 3.
pub const CONFIGURATION: u8 = 0x00;
/// Tables 4 and 5: OUT16 to OUT9, then OUT8 to OUT1.
pub const LED_CONTROL: u8 = 0x01;
/// Table 6.
pub const LIGHTING_EFFECT: u8 = 0x03;
/// Table 7.
pub const CHANNEL_CONFIGURATION: u8 = 0x04;
/// Table 8.
pub const GPIO_CONFIGURATION: u8 = 0x05;
/// Table 9.
pub const OUTPUT_PORT: u8 = 0x06;
/// Table 10.
pub const INTERRUPT_CONTROL: u8 = 0x07;
/// Table 11: the only register that can be read.
pub const STATE: u8 = 0x08;
/// Table 12.
pub const ADC_SAMPLE_RATE: u8 = 0x09;
/// Table 13: OUT16 to OUT1.
pub const PWM: u8 = 0x10;
/// Table 14: eight frames of two LED control and sixteen PWM registers.
pub const FRAMES: u8 = 0x20;
/// Latches the PWM registers.
pub const UPDATE: u8 = 0xB0;
/// Table 15.
pub const FRAME_DELAY: u8 = 0xB6;
/// Table 16.
pub const FRAME_START: u8 = 0xB7;

/// The end of the block of writable registers that `register` is in.
pub(crate) const fn last_writable(register: u8) -> Option<u8> {
    Some(match register {
        CONFIGURATION..=INTERRUPT_CONTROL => INTERRUPT_CONTROL,
        ADC_SAMPLE_RATE => ADC_SAMPLE_RATE,
        PWM..=UPDATE => UPDATE,
        FRAME_DELAY | FRAME_START => FRAME_START,
        _ => return None,
    })
}
