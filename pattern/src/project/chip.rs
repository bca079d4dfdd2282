//! A chip on a board, with its settings in a user's units.

use std::fmt;

use glowline_driver::is31fl3723::{Frequency, GlobalCurrent, Pull, SyncMode};
use glowline_driver::{Cascade, Chip, Milliamps, Ohms, is31fl3196a, is31fl3216, is31fl3723};
use serde::{Deserialize, Serialize};

use super::Color;
use crate::compile::{Phase, nearest_time};

/// A chip on the bus.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct BoardChip {
    /// What its strap pins give.
    pub address: Address,
    /// Its kind and settings.
    pub part: Part,
}

/// A 7-bit I2C address. Written `"0x50"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Address(pub u8);

/// The kind of a chip, and its settings.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Part {
    /// Six outputs.
    Is31fl3196a(Settings3196a),
    /// Sixteen outputs.
    Is31fl3216(Settings3216),
    /// 192 dots.
    Is31fl3723(Settings3723),
}

/// Settings of an IS31FL3196A.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings3196a {
    /// The current of an output: 5 to 40 in steps of 5.
    pub current_ma: u8,
    /// Whether it takes its clock from another chip.
    pub slave: bool,
    /// Whether to write several registers in a transfer, which the datasheet does not promise.
    pub bursts: bool,
    /// Whether its V_BM pin goes to the MCU.
    pub mark_wired: bool,
}

/// Settings of an IS31FL3216.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings3216 {
    /// The resistor that sets the current.
    pub r_ext_ohms: u32,
    /// The share of that current: 25 to 200 in steps of 25.
    pub scale_percent: u8,
    /// Whether it takes its clock from another chip.
    pub slave: bool,
}

/// Settings of an IS31FL3723.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings3723 {
    /// The resistor that sets the current.
    pub r_iset_ohms: u32,
    /// 256ths of that current: 1 to 255.
    pub global_current: u8,
    /// 1050, 2100, 4200, 8400 or 26700.
    pub pwm_hz: u32,
    /// Its role on the SYNC line.
    pub sync: SyncRole,
    /// The de-ghost resistor of each SW line.
    pub pull_up: Resistor,
    /// The de-ghost resistor of each CS line.
    pub pull_down: Resistor,
}

/// An IS31FL3723's role on the SYNC line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum SyncRole {
    /// Not connected.
    Off,
    /// Sends its clock.
    Master,
    /// Runs on the master's clock.
    Slave,
}

/// A de-ghost resistor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[expect(missing_docs, reason = "the names are the values")]
pub enum Resistor {
    #[serde(rename = "none")]
    None,
    #[serde(rename = "0.5k")]
    Ohms500,
    #[serde(rename = "3k")]
    Ohms3k,
    #[serde(rename = "4k")]
    Ohms4k,
    #[serde(rename = "8k")]
    Ohms8k,
    #[serde(rename = "16k")]
    Ohms16k,
    #[serde(rename = "32k")]
    Ohms32k,
}

impl Part {
    /// A chip with its usual settings.
    pub fn new(chip: Chip) -> Self {
        match chip {
            Chip::Is31fl3196a => Self::Is31fl3196a(Settings3196a::default()),
            Chip::Is31fl3216 => Self::Is31fl3216(Settings3216::default()),
            Chip::Is31fl3723 => Self::Is31fl3723(Settings3723::default()),
        }
    }

    /// Its kind.
    pub fn chip(&self) -> Chip {
        match self {
            Self::Is31fl3196a(_) => Chip::Is31fl3196a,
            Self::Is31fl3216(_) => Chip::Is31fl3216,
            Self::Is31fl3723(_) => Chip::Is31fl3723,
        }
    }

    /// The average current of one channel at a duty, in mA.
    pub fn milliamps(&self, pwm: u8) -> f32 {
        let current = match self {
            Self::Is31fl3196a(chip) => is31fl3196a::led_current(chip.config().current, pwm),
            Self::Is31fl3216(chip) => {
                is31fl3216::led_current(Ohms(chip.r_ext_ohms), chip.config().scale, pwm)
            }
            Self::Is31fl3723(chip) => {
                is31fl3723::led_current(Ohms(chip.r_iset_ohms), chip.config().current, pwm)
            }
        };
        current.0
    }

    /// The nearest time that its engine has for a stretch from one colour to another.
    pub fn engine_ms(self, [from, to]: [Color; 2], ms: u32) -> u32 {
        let phase = match from {
            _ if from != to => Phase::Rise,
            Color::BLACK => Phase::Rest,
            _ => Phase::Hold,
        };
        nearest_time(self, phase, ms, 0)
    }

    /// The resistor that sets its current, unless that is fixed.
    pub(crate) fn resistor_ohms(&self) -> Option<u32> {
        match self {
            Self::Is31fl3196a(_) => None,
            Self::Is31fl3216(chip) => Some(chip.r_ext_ohms),
            Self::Is31fl3723(chip) => Some(chip.r_iset_ohms),
        }
    }
}

impl Settings3196a {
    pub(crate) fn config(&self) -> is31fl3196a::Config {
        let current = is31fl3196a::Current::nearest(Milliamps(self.current_ma.into()));
        is31fl3196a::Config { current, cascade: cascade(self.slave), bursts: self.bursts }
    }
}

impl Settings3216 {
    pub(crate) fn config(&self) -> is31fl3216::Config {
        let r_ext = Ohms(self.r_ext_ohms);
        let nominal = is31fl3216::Scale::default().milliamps(r_ext).0;
        let wanted = Milliamps(nominal * f32::from(self.scale_percent) / 100.0);
        let scale = is31fl3216::Scale::nearest(wanted, r_ext);
        is31fl3216::Config { scale, cascade: cascade(self.slave) }
    }
}

impl Settings3723 {
    /// The values of `pwm_hz`.
    pub const FREQUENCIES: [u32; 5] = [1050, 2100, 4200, 8400, 26700];

    pub(crate) fn config(&self) -> is31fl3723::Config {
        is31fl3723::Config {
            current: GlobalCurrent(self.global_current),
            frequency: match self.pwm_hz {
                1050 => Frequency::Hz1050,
                2100 => Frequency::Hz2100,
                4200 => Frequency::Hz4200,
                26700 => Frequency::Hz26700,
                _ => Frequency::Hz8400,
            },
            sync: match self.sync {
                SyncRole::Off => SyncMode::Off,
                SyncRole::Master => SyncMode::Master,
                SyncRole::Slave => SyncMode::Slave,
            },
            pull_up: self.pull_up.pull(),
            pull_down: self.pull_down.pull(),
        }
    }
}

impl Resistor {
    fn pull(self) -> Pull {
        match self {
            Self::None => Pull::None,
            Self::Ohms500 => Pull::Blanking500,
            Self::Ohms3k => Pull::Always3k,
            Self::Ohms4k => Pull::Always4k,
            Self::Ohms8k => Pull::Always8k,
            Self::Ohms16k => Pull::Always16k,
            Self::Ohms32k => Pull::Blanking32k,
        }
    }
}

fn cascade(slave: bool) -> Cascade {
    if slave { Cascade::Slave } else { Cascade::Master }
}

impl Default for Settings3196a {
    fn default() -> Self {
        Self { current_ma: 20, slave: false, bursts: false, mark_wired: false }
    }
}

impl Default for Settings3216 {
    fn default() -> Self {
        Self { r_ext_ohms: 100_000, scale_percent: 100, slave: false }
    }
}

impl Default for Settings3723 {
    fn default() -> Self {
        Self {
            r_iset_ohms: 20_000,
            global_current: 255,
            pwm_hz: 8400,
            sync: SyncRole::Off,
            pull_up: Resistor::Ohms32k,
            pull_down: Resistor::Ohms32k,
        }
    }
}

impl fmt::Display for BoardChip {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} at {}", self.part.chip().name(), self.address)
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "0x{:02X}", self.0)
    }
}

impl TryFrom<String> for Address {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let lower = text.trim().to_ascii_lowercase();
        let address = lower.strip_prefix("0x").and_then(|hex| u8::from_str_radix(hex, 16).ok());
        address.map(Self).ok_or(format!("{text:?} is not an address; write it like \"0x50\""))
    }
}

impl From<Address> for String {
    fn from(address: Address) -> Self {
        address.to_string()
    }
}
