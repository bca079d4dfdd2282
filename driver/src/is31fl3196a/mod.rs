//! Settings of the IS31FL3196A and its family.
//!
//! ```
//! use glowline_driver::blocking::Is31fl3196a;
//! use glowline_driver::is31fl3196a::{Breath, Config, Ramp};
//! use glowline_driver::{Millis, Strap};
//! # let i2c = glowline_sim::Bus::new(400);
//! # let simulated = i2c.attach(glowline_sim::Part::Is31fl3196a, 0x64)?;
//!
//! let mut chip = Is31fl3196a::new(i2c, Strap::Gnd, Config::default());
//! chip.init()?;
//! // The first RGB LED breathes orange by itself, and the second shows a steady blue.
//! let breath = Breath { ramp: Ramp::nearest(Millis(1000)), ..Breath::default() };
//! chip.start_breathing(&[Some(breath), None], &[255, 64, 0, 0, 0, 128])?;
//! # assert_eq!(simulated.currents()[5], 10.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod breath;
pub mod register;

pub use breath::{Breath, Hold, Pause, Ramp, Run};

use crate::settings::{current_code, nearest_quarters};
use crate::{Cascade, Chip, Gain, Milliamps, Strap};

/// OUT1 to OUT6.
pub const CHANNELS: usize = 6;
/// The outputs of the family's largest model, the IS31FL3199.
pub(crate) const MAX_CHANNELS: usize = 9;

/// The 7-bit address for a strapping of the AD pin (Table 1).
pub const fn address(ad: Strap) -> u8 {
    *Chip::Is31fl3196a.addresses().start() + ad as u8
}

/// What `init` sets up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Config {
    /// The current of an output at full duty.
    pub current: Current,
    /// Whose clock the chip runs on.
    pub cascade: Cascade,
    /// Write several registers in one transfer. The datasheet does not promise that the register
    /// address advances, so try it on your board first. An IS31FL3199 always gets bursts.
    pub bursts: bool,
}

/// How the audio input modulates every output (Tables 5 and 6).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Audio {
    /// At a fixed gain.
    Fixed(Gain),
    /// With a gain control that follows the signal quickly.
    FastAgc,
    /// With a gain control that follows it slowly.
    SlowAgc,
}

/// One of the eight output currents, 5 to 40 mA (Table 6).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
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
