//! Settings of the IS31FL3216 and IS31FL3216A.
//!
//! ```
//! use glowline_driver::blocking::Is31fl3216;
//! use glowline_driver::is31fl3216::{Config, Frame, FrameDelay};
//! use glowline_driver::{Millis, Strap};
//! # let i2c = glowline_sim::Bus::new(400);
//! # let simulated = i2c.attach(glowline_sim::Part::Is31fl3216, 0x74)?;
//!
//! let mut chip = Is31fl3216::new(i2c, Strap::Gnd, Config::default());
//! chip.init()?;
//! // A pair of LEDs goes round a ring, with no more traffic.
//! let pair = |step: usize| Frame { enabled: 0b11 << (2 * step), pwm: [128; 16] };
//! chip.load_frames(&core::array::from_fn(pair))?;
//! chip.play_frames(FrameDelay::nearest(Millis(125)), 0)?;
//! # assert_eq!(simulated.currents()[..3], [10.0, 10.0, 0.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod frames;
pub mod register;

pub(crate) use frames::start_bits;
pub use frames::{FRAMES, Frame, FrameDelay, SampleRate};

use crate::settings::{current_code, nearest_quarters};
use crate::{Cascade, Chip, Gain, Milliamps, Model, Ohms, Strap};

/// OUT1 to OUT16.
pub const CHANNELS: usize = 16;

/// The 7-bit address for a strapping of the AD pin (Table 1).
pub const fn address(ad: Strap) -> u8 {
    *Chip::Is31fl3216.addresses().start() + ad as u8
}

/// What `init` sets up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Config {
    /// The multiple of the current that R_EXT sets.
    pub scale: Scale,
    /// Whose clock the chip runs on.
    pub cascade: Cascade,
}

/// What the audio input does (Tables 3 and 6).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Audio {
    /// Whether it modulates every output. It can pick frames either way.
    pub modulate: bool,
    /// A fixed gain, or else automatic gain control. The driver's `with_agc_gain` gives both.
    pub gain: Option<Gain>,
}

/// OUT9 to OUT16 as GPIO (Tables 7 to 10). In each field bit 0 is OUT9.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Pins {
    /// The pins that are GPIO. The rest drive LEDs.
    pub gpio: u8,
    /// Those that are inputs.
    pub input: u8,
    /// The outputs that are high.
    pub high: u8,
    /// The inputs whose every change pulls INTB low.
    pub interrupt: u8,
}

/// One of the eight multiples, 0.25 to 2, of the current that R_EXT sets (Table 6).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Scale {
    quarters: u8,
}

impl Scale {
    /// The scale that comes nearest to `wanted` on an IS31FL3216 with this resistor.
    pub fn nearest(wanted: Milliamps, r_ext: Ohms) -> Self {
        Self::nearest_on(Model::IS31FL3216, wanted, r_ext)
    }

    /// The same on a model. One of another family counts as an IS31FL3216.
    pub fn nearest_on(model: Model, wanted: Milliamps, r_ext: Ohms) -> Self {
        Self { quarters: nearest_quarters(wanted.0 / Self::default().milliamps_on(model, r_ext).0) }
    }

    /// I_MAX of an IS31FL3216 with this resistor (Formula 3).
    pub fn milliamps(self, r_ext: Ohms) -> Milliamps {
        self.milliamps_on(Model::IS31FL3216, r_ext)
    }

    /// The same on a model. One of another family counts as an IS31FL3216.
    pub fn milliamps_on(self, model: Model, r_ext: Ohms) -> Milliamps {
        let nominal = frames::in_family(model).0.current_constant * 1000.0 / r_ext.0 as f32;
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

/// An LED's average current on an IS31FL3216 (Formula 2).
pub fn led_current(r_ext: Ohms, scale: Scale, pwm: u8) -> Milliamps {
    Milliamps(scale.milliamps(r_ext).0 * f32::from(pwm) / 256.0)
}
