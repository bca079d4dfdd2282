//! Interrupts, and the result of open and short detection.

use super::ROWS;

/// What pulls INTB low (Table 4).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Interrupts {
    /// A detection found an open LED.
    pub open: bool,
    /// A detection found a shorted LED.
    pub short: bool,
    /// An engine ended. The datasheet leaves this bit blank; its place is that of the IS31FL3733.
    pub breath: bool,
    /// Whether INTB and the status clear by themselves after 8 ms.
    pub auto_clear: bool,
}

/// What has happened since the status was last read (Table 5).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Events {
    /// A detection found an open LED.
    pub open: bool,
    /// A detection found a shorted LED.
    pub short: bool,
    /// Which engines ended.
    pub finished: [bool; 3],
}

/// Broken LEDs, row by row. Bit 0 of a row is CS1. A place with no LED fitted reads as open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Faults {
    /// Table 8.
    pub open: [u16; ROWS],
    /// Table 9.
    pub short: [u16; ROWS],
}

impl Interrupts {
    pub(crate) const fn bits(self) -> u8 {
        self.open as u8
            | (self.short as u8) << 1
            | (self.breath as u8) << 2
            | (self.auto_clear as u8) << 3
    }
}

impl Events {
    pub(crate) fn from_bits(bits: u8) -> Self {
        let bit = |index: u8| bits >> index & 1 == 1;
        Self { open: bit(0), short: bit(1), finished: [2, 3, 4].map(bit) }
    }
}
