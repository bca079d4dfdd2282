//! Settings of the IS31FL3216.

pub mod register;

use crate::settings::{current_code, nearest_quarters};
use crate::{Cascade, Chip, Milliamps, Ohms, Strap};

/// OUT1 to OUT16.
pub const CHANNELS: usize = 16;

/// The 7-bit address for a strapping of the AD pin (Table 1).
pub const fn address(ad: Strap) -> u8 {
    *Chip::Is31fl3216.addresses().start() + ad as u8
}

/// What `init` sets up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Config {
    /// The multiple of the current that R_EXT sets.
    pub scale: Scale,
    /// Whose clock the chip runs on.
    pub cascade: Cascade,
}

/// One of the eight multiples, 0.25 to 2, of the current that R_EXT sets (Table 6).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    quarters: u8,
}

impl Scale {
    /// The scale that comes nearest to `wanted` with this resistor.
    pub fn nearest(wanted: Milliamps, r_ext: Ohms) -> Self {
        Self { quarters: nearest_quarters(wanted.0 / Self::default().milliamps(r_ext).0) }
    }

    /// I_MAX with this resistor (Formula 3).
    pub fn milliamps(self, r_ext: Ohms) -> Milliamps {
        let nominal = 1.25 * 1600.0 * 1000.0 / r_ext.0 as f32;
        Milliamps(nominal * f32::from(self.quarters) / 4.0)
    }

    pub(crate) const fn code(self) -> u8 {
        current_code(self.quarters)
    }
}

impl Default for Scale {
    /// 1, as at power-up.
    fn default() -> Self {
        Self { quarters: 4 }
    }
}

/// An LED's average current (Formula 2).
pub fn led_current(r_ext: Ohms, scale: Scale, pwm: u8) -> Milliamps {
    Milliamps(scale.milliamps(r_ext).0 * f32::from(pwm) / 256.0)
}
