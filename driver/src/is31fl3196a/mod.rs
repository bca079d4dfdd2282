//! Settings of the IS31FL3196A.

pub mod register;

use crate::settings::{current_code, nearest_quarters};
use crate::{Cascade, Chip, Milliamps, Strap};

/// OUT1 to OUT6.
pub const CHANNELS: usize = 6;

/// The 7-bit address for a strapping of the AD pin (Table 1).
pub const fn address(ad: Strap) -> u8 {
    *Chip::Is31fl3196a.addresses().start() + ad as u8
}

/// What `init` sets up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Config {
    /// The current of an output at full duty.
    pub current: Current,
    /// Whose clock the chip runs on.
    pub cascade: Cascade,
    /// Write several registers in one transfer. The datasheet does not promise that the register
    /// address advances, so try it on your board first.
    pub bursts: bool,
}

/// One of the eight output currents, 5 to 40 mA (Table 6).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Current {
    quarters: u8,
}

impl Current {
    const NOMINAL: f32 = 20.0;

    /// The nearest current that the chip has.
    pub fn nearest(wanted: Milliamps) -> Self {
        Self { quarters: nearest_quarters(wanted.0 / Self::NOMINAL) }
    }

    /// I_MAX.
    pub fn milliamps(self) -> Milliamps {
        Milliamps(Self::NOMINAL * f32::from(self.quarters) / 4.0)
    }

    pub(crate) const fn code(self) -> u8 {
        current_code(self.quarters)
    }
}

impl Default for Current {
    /// 20 mA, as after a reset.
    fn default() -> Self {
        Self { quarters: 4 }
    }
}

/// An LED's average current (Formula 1).
pub fn led_current(current: Current, pwm: u8) -> Milliamps {
    Milliamps(current.milliamps().0 * f32::from(pwm) / 256.0)
}
