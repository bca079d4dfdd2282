//! The register map. A block's constant is its first register.

use super::page;

/// Any page, Table 2: selects a page.
pub const COMMAND: u8 = 0xFD;
/// Any page, Table 3: [`UNLOCK`] here allows one page select.
pub const WRITE_LOCK: u8 = 0xFE;
/// The key of [`WRITE_LOCK`].
pub const UNLOCK: u8 = 0xC5;
/// Any page, Table 4.
pub const INTERRUPT_MASK: u8 = 0xF0;
/// Any page, Table 5.
pub const INTERRUPT_STATUS: u8 = 0xF1;

/// Page 0, Table 7: a bit for each dot.
pub const ON_OFF: u8 = 0x00;
/// Page 0, Table 8.
pub const OPEN: u8 = 0x18;
/// Page 0, Table 9.
pub const SHORT: u8 = 0x30;

/// Page 3, Table 13.
pub const CONFIGURATION: u8 = 0x00;
/// SSD, the bit of [`CONFIGURATION`] that ends software shutdown.
pub const RUNNING: u8 = 0x01;
/// The bit of [`CONFIGURATION`] that lets the engines run. Table 13 leaves it blank.
pub const B_EN: u8 = 0x02;
/// The bit of [`CONFIGURATION`] whose rise starts open and short detection.
pub const OSD: u8 = 0x04;
/// The field of [`CONFIGURATION`] that holds a [`SyncMode`](super::SyncMode).
pub const SYNC: u8 = 0xC0;
/// Page 3, Table 14.
pub const GLOBAL_CURRENT: u8 = 0x01;
/// Page 3, Tables 15 to 18: four registers for each of the three engines.
pub const AUTO_BREATH: u8 = 0x02;
/// Page 3: latches the auto-breath registers.
pub const TIME_UPDATE: u8 = 0x0E;
/// Page 3, Table 19.
pub const PULL_UP: u8 = 0x0F;
/// Page 3, Table 20.
pub const PULL_DOWN: u8 = 0x10;
/// Page 3: a read restores every default.
pub const RESET: u8 = 0x11;

/// The end of the block of writable registers that `register` is in.
pub(crate) const fn last_writable(page: u8, register: u8) -> Option<u8> {
    Some(match (page, register) {
        (page::LED_CONTROL, ON_OFF..OPEN) => OPEN - 1,
        (page::PWM | page::AUTO_BREATH, 0x00..=0xBF) => 0xBF,
        (page::FUNCTION, CONFIGURATION..=PULL_DOWN) => PULL_DOWN,
        (page::FUNCTION, INTERRUPT_MASK) => INTERRUPT_MASK,
        _ => return None,
    })
}
