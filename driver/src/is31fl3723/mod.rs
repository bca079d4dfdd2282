//! Settings of the IS31FL3723 and its family.
//!
//! A dot's channel is the address of its PWM register. With 16 columns, the dot at SWy and CSx is
//! channel `16 * (y - 1) + (x - 1)`. [`Model::channel_at`](crate::Model::channel_at) gives it for
//! any model.
//!
//! ```
//! use glowline_driver::blocking::Is31fl3723;
//! use glowline_driver::is31fl3723::{Config, ROWS};
//! use glowline_driver::Strap;
//! # let i2c = glowline_sim::Bus::new(1000);
//! # let mut delay = i2c.clone();
//! # let simulated = i2c.attach(glowline_sim::Part::Is31fl3723, 0x50)?;
//!
//! let mut chip = Is31fl3723::new(i2c, Strap::Gnd, Strap::Gnd, Config::default());
//! chip.init()?;
//! chip.set_frame(&core::array::from_fn(|dot| dot as u8))?;
//! let faults = chip.detect(&mut delay)?;
//! assert_eq!(faults.open, [0; ROWS]);
//! # assert!((simulated.currents()[181] - 2.32).abs() < 0.01);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod breath;
#[cfg(feature = "graphics")]
mod canvas;
mod events;
pub mod register;

pub use breath::{Breath, ENGINES, Hold, Loops, Mode, Phase, Ramp, Rest};
#[cfg(feature = "graphics")]
pub use canvas::Canvas;
pub use events::{Events, Faults, Interrupts};

use crate::{Chip, Milliamps, Millis, Model, Ohms, Strap};

/// CS1 to CS16.
pub const COLUMNS: usize = 16;
/// SW1 to SW12.
pub const ROWS: usize = 12;
/// Every dot.
pub const CHANNELS: usize = COLUMNS * ROWS;

/// How long open and short detection takes. Two scans at 1.05 kHz take 26 ms; the datasheet's
/// 3.264 ms holds for 8.4 kHz only.
pub const DETECTION: Millis = Millis(30);

/// The four pages of registers (Table 2).
pub mod page {
    /// On/off, open and short bits.
    pub const LED_CONTROL: u8 = 0;
    /// A duty for each dot.
    pub const PWM: u8 = 1;
    /// An engine for each dot.
    pub const AUTO_BREATH: u8 = 2;
    /// Settings of the whole chip.
    pub const FUNCTION: u8 = 3;
}

/// The 7-bit address for a strapping of the two address pins (Table 1).
pub const fn address(addr2: Strap, addr1: Strap) -> u8 {
    *Chip::Is31fl3723.addresses().start() + 4 * addr2 as u8 + addr1 as u8
}

/// What `init` sets up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Config {
    /// The current of every dot.
    pub current: GlobalCurrent,
    /// The PWM frequency, which also sets the times of the breathing engines.
    pub frequency: Frequency,
    /// The role on the SYNC line. Initialise slaves before their master.
    pub sync: SyncMode,
    /// The de-ghost resistor of each SW line.
    pub pull_up: Pull,
    /// The de-ghost resistor of each CS line.
    pub pull_down: Pull,
}

impl Default for Config {
    /// Full current at 8.4 kHz, with the de-ghost resistors that the datasheet suggests.
    fn default() -> Self {
        Self {
            current: GlobalCurrent(255),
            frequency: Frequency::Hz8400,
            sync: SyncMode::Off,
            pull_up: Pull::Blanking32k,
            pull_down: Pull::Blanking32k,
        }
    }
}

/// GCC: 256ths of the current that R_ISET sets (Table 14).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct GlobalCurrent(pub u8);

impl GlobalCurrent {
    /// The setting whose I_OUT comes nearest to `wanted` with this resistor.
    pub fn nearest(wanted: Milliamps, r_iset: Ohms) -> Self {
        Self((wanted.0 / Self(1).milliamps(r_iset).0 + 0.5) as u8)
    }

    /// I_OUT, the current of a CS line while a dot is lit (Formula 3).
    pub fn milliamps(self, r_iset: Ohms) -> Milliamps {
        Milliamps(
            Model::IS31FL3723.0.current_constant * 1000.0 / r_iset.0 as f32 * f32::from(self.0)
                / 256.0,
        )
    }
}

/// PFS (Table 13).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Frequency {
    /// 1.05 kHz.
    Hz1050 = 0b100,
    /// 2.1 kHz.
    Hz2100 = 0b011,
    /// 4.2 kHz.
    Hz4200 = 0b001,
    /// 8.4 kHz. On a model that has one frequency, this stands for it.
    Hz8400 = 0b000,
    /// 26.7 kHz: above hearing, so ceramic capacitors do not whine.
    Hz26700 = 0b010,
}

/// SYNC (Table 13).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum SyncMode {
    /// The pin floats.
    Off = 0b00,
    /// The chip sends its clock. A board has one master at most.
    Master = 0b01,
    /// The chip runs on the master's clock.
    Slave = 0b10,
}

/// A de-ghost resistor of the IS31FL3723 (Tables 19 and 20). The IS31FL3733, 3736 and 3737 have
/// 1 and 2 kΩ in place of 3: the driver's `with_pulls` takes those.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Pull {
    /// No resistor.
    None = 0b000,
    /// 0.5 kΩ between scans.
    Blanking500 = 0b001,
    /// 3 kΩ all the time.
    Always3k = 0b011,
    /// 4 kΩ all the time. The table for pull-downs prints 68 kΩ here.
    Always4k = 0b100,
    /// 8 kΩ all the time.
    Always8k = 0b101,
    /// 16 kΩ all the time.
    Always16k = 0b110,
    /// 32 kΩ between scans.
    Blanking32k = 0b111,
}

impl Pull {
    pub(crate) const fn ohms(self) -> Ohms {
        Ohms(Model::IS31FL3723.0.pull_ohms[self as usize])
    }
}

/// A dot's average current (Formula 1). Its row is lit for 1 / 12.75 of the time.
pub fn led_current(r_iset: Ohms, current: GlobalCurrent, pwm: u8) -> Milliamps {
    Milliamps(f32::from(pwm) / 256.0 * current.milliamps(r_iset).0 / 12.75)
}
