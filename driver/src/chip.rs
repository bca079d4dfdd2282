use core::ops::RangeInclusive;

use crate::{is31fl3196a, is31fl3216, is31fl3723};

/// A family of chips with one register map, and the facts that code for any family needs.
///
/// The figures are those of the chip that it is named after. [`Model`](crate::Model) has those of
/// its relatives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Chip {
    /// Six outputs with a breathing engine.
    Is31fl3196a,
    /// Sixteen outputs with eight stored frames.
    Is31fl3216,
    /// A matrix of 192 dots with three breathing engines.
    Is31fl3723,
}

impl Chip {
    /// Every chip.
    pub const ALL: [Self; 3] = [Self::Is31fl3196a, Self::Is31fl3216, Self::Is31fl3723];

    /// The chip that can have this 7-bit address. The three ranges do not overlap.
    pub fn at(address: u8) -> Option<Self> {
        Self::ALL.into_iter().find(|chip| chip.addresses().contains(&address))
    }

    /// The part number.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Is31fl3196a => "IS31FL3196A",
            Self::Is31fl3216 => "IS31FL3216",
            Self::Is31fl3723 => "IS31FL3723",
        }
    }

    /// The 7-bit addresses that the straps can give.
    pub const fn addresses(self) -> RangeInclusive<u8> {
        match self {
            Self::Is31fl3196a => 0x64..=0x67,
            Self::Is31fl3216 => 0x74..=0x77,
            Self::Is31fl3723 => 0x50..=0x5F,
        }
    }

    /// The number of outputs or dots.
    pub const fn channels(self) -> usize {
        match self {
            Self::Is31fl3196a => is31fl3196a::CHANNELS,
            Self::Is31fl3216 => is31fl3216::CHANNELS,
            Self::Is31fl3723 => is31fl3723::CHANNELS,
        }
    }

    /// The fastest bus clock that the chip may see, in kHz.
    pub const fn max_khz(self) -> u16 {
        match self {
            Self::Is31fl3196a | Self::Is31fl3216 => 400,
            Self::Is31fl3723 => 1000,
        }
    }

    /// The page and first register of the PWM block. A chip without pages has only page 0.
    pub const fn pwm_block(self) -> (u8, u8) {
        match self {
            Self::Is31fl3196a => (0, is31fl3196a::register::PWM),
            Self::Is31fl3216 => (0, is31fl3216::register::PWM),
            Self::Is31fl3723 => (is31fl3723::page::PWM, 0),
        }
    }

    /// Where a channel sits in the PWM block: the IS31FL3216 has OUT16 first.
    pub const fn pwm_offset(self, channel: usize) -> usize {
        match self {
            Self::Is31fl3216 => (is31fl3216::CHANNELS - 1).wrapping_sub(channel),
            Self::Is31fl3196a | Self::Is31fl3723 => channel,
        }
    }

    /// The register that takes 00h to show new PWM values, if the chip has one.
    pub const fn latch(self) -> Option<u8> {
        match self {
            Self::Is31fl3196a => Some(is31fl3196a::register::DATA_UPDATE),
            Self::Is31fl3216 => Some(is31fl3216::register::UPDATE),
            Self::Is31fl3723 => None,
        }
    }

    /// How many registers in a row, from `first` on, exist and hold a setting. The IS31FL3723's
    /// page select and its lock do not count, since a [`Port`](crate::blocking::Port) owns them.
    pub const fn writable_from(self, page: u8, first: u8) -> usize {
        let last = match (self, page) {
            (Self::Is31fl3196a, 0) => is31fl3196a::register::last_writable(first),
            (Self::Is31fl3216, 0) => is31fl3216::register::last_writable(first),
            (Self::Is31fl3723, _) => is31fl3723::register::last_writable(page, first),
            _ => None,
        };
        if let Some(last) = last { (last - first) as usize + 1 } else { 0 }
    }
}
