//! The settings of the IS31FL3723 and its family.

use glowline_driver::is31fl3723::{Frequency, GlobalCurrent, Pull, SyncMode};
use glowline_driver::{Model, is31fl3723};
use serde::{Deserialize, Serialize};

use super::shared::part_number;

/// Settings of an IS31FL3723, or of another model of its family.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings3723 {
    /// Its part number, where that is not IS31FL3723.
    #[serde(with = "part_number", skip_serializing_if = "is_usual")]
    #[cfg_attr(feature = "schema", schemars(schema_with = "models"))]
    pub model: Model,
    /// The resistor that sets the current.
    pub r_iset_ohms: u32,
    /// 256ths of that current: 1 to 255.
    pub global_current: u8,
    /// 1050, 2100, 4200, 8400 or 26700. For a model with one frequency, 8400 stands for it.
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

impl Settings3723 {
    /// The values of `pwm_hz`.
    pub const FREQUENCIES: [u32; 5] = [1050, 2100, 4200, 8400, 26700];

    /// The values of `pwm_hz` that its model has.
    pub fn frequencies(&self) -> &'static [u32] {
        if self.model.selects_frequency() { &Self::FREQUENCIES } else { &[8400] }
    }

    /// The de-ghost resistors of the SW lines and of the CS lines, in ohms. 0 is none.
    pub fn pull_ohms(&self) -> [u32; 2] {
        [self.pull_up.ohms(), self.pull_down.ohms()]
    }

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
    fn ohms(self) -> u32 {
        match self {
            Self::None => 0,
            Self::Ohms500 => 500,
            Self::Ohms3k => 3000,
            Self::Ohms4k => 4000,
            Self::Ohms8k => 8000,
            Self::Ohms16k => 16_000,
            Self::Ohms32k => 32_000,
        }
    }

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

impl Default for Settings3723 {
    fn default() -> Self {
        Self {
            model: Model::IS31FL3723,
            r_iset_ohms: 20_000,
            global_current: 255,
            pwm_hz: 8400,
            sync: SyncRole::Off,
            pull_up: Resistor::Ohms32k,
            pull_down: Resistor::Ohms32k,
        }
    }
}

fn is_usual(model: &Model) -> bool {
    *model == Model::IS31FL3723
}

#[cfg(feature = "schema")]
fn models(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
    part_number::schema(Model::IS31FL3723.family())
}
