//! The register map (Table 2). A block's constant is its first register.

/// Table 3.
pub const SHUTDOWN: u8 = 0x00;
/// Table 4.
pub const LED_CONTROL: u8 = 0x01;
/// OUT7 to OUT9 of an IS31FL3199, in D0 to D2. The IS31FL3196A lacks it.
pub const LED_CONTROL_2: u8 = 0x02;
/// Table 5.
pub const CONFIGURATION_1: u8 = 0x03;
/// Table 6.
pub const CONFIGURATION_2: u8 = 0x04;
/// Table 7.
pub const RAMPING_MODE: u8 = 0x05;
/// Table 8.
pub const BREATHING_MARK: u8 = 0x06;
/// Table 9: OUT1 to OUT6.
pub const PWM: u8 = 0x07;
/// Latches the PWM and LED control registers.
pub const DATA_UPDATE: u8 = 0x10;
/// Table 10: OUT1 to OUT6.
pub const T0: u8 = 0x11;
/// Table 11: RGB1 and RGB2.
pub const T1_T3: u8 = 0x1A;
/// Table 12: OUT1 to OUT6.
pub const T4: u8 = 0x1D;
/// Latches the time registers.
pub const TIME_UPDATE: u8 = 0x26;
/// Restores every default.
pub const RESET: u8 = 0xFF;

/// The end of the block of writable registers that `register` is in.
pub(crate) const fn last_writable(register: u8) -> Option<u8> {
    Some(match register {
        0x00..=0x01 => 0x01,
        0x03..=0x0C => 0x0C,
        0x10..=0x16 => 0x16,
        0x1A..=0x1B => 0x1B,
        0x1D..=0x22 => 0x22,
        TIME_UPDATE | RESET => register,
        _ => return None,
    })
}
