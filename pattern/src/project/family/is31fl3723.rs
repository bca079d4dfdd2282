//! The settings of the IS31FL3723 and its family.

use embedded_hal::i2c::I2c;
use glowline_driver::blocking::Is31fl3723;
use glowline_driver::is31fl3723::{Frequency, GlobalCurrent, SyncMode};
use glowline_driver::{Invalid, Model, Ohms, Strap, is31fl3723};
use serde::{Deserialize, Serialize};

use super::shared::part_number;
use crate::project::is_default;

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
    /// In place of `pull_up`: 1000 or 2000, which only the IS31FL3733, 3736 and 3737 have.
    #[serde(skip_serializing_if = "is_default")]
    pub pull_up_ohms: Option<u32>,
    /// Likewise in place of `pull_down`.
    #[serde(skip_serializing_if = "is_default")]
    pub pull_down_ohms: Option<u32>,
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
        [
            self.pull_up_ohms.unwrap_or(self.pull_up.ohms()),
            self.pull_down_ohms.unwrap_or(self.pull_down.ohms()),
        ]
    }

    /// Chooses both. A value that has no [`Resistor`] goes into the field that stands in for it.
    pub fn set_pull_ohms(&mut self, [up, down]: [u32; 2]) {
        let named = |ohms: u32| Resistor::ALL.into_iter().find(|named| named.ohms() == ohms);
        let fields =
            |ohms: u32| named(ohms).map_or((Resistor::None, Some(ohms)), |one| (one, None));
        (self.pull_up, self.pull_up_ohms) = fields(up);
        (self.pull_down, self.pull_down_ohms) = fields(down);
    }

    /// Moves the frequency and the de-ghost resistors to the nearest that the model has.
    pub(crate) fn fit_to_model(&mut self) {
        let nearest = |wanted: u32, possible: &[u32]| {
            possible.iter().copied().min_by_key(|one| one.abs_diff(wanted)).unwrap_or(wanted)
        };
        let resistors: Vec<u32> = self.model.pull_resistors().map(|one| one.0).collect();
        self.pwm_hz = nearest(self.pwm_hz, self.frequencies());
        self.set_pull_ohms(self.pull_ohms().map(|ohms| nearest(ohms, &resistors)));
    }

    /// A driver with these settings, at the family's first address.
    pub(crate) fn driver<I: I2c>(&self, i2c: I) -> Result<Is31fl3723<I>, Invalid> {
        let [up, down] = self.pull_ohms().map(Ohms);
        let driver = Is31fl3723::new(i2c, Strap::Gnd, Strap::Gnd, self.config());
        driver.with_model(self.model)?.with_pulls(up, down)
    }

    /// All but the de-ghost resistors, whose codes depend on the model.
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
            ..is31fl3723::Config::default()
        }
    }
}

impl Resistor {
    const ALL: [Self; 7] = [
        Self::None,
        Self::Ohms500,
        Self::Ohms3k,
        Self::Ohms4k,
        Self::Ohms8k,
        Self::Ohms16k,
        Self::Ohms32k,
    ];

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
            pull_up_ohms: None,
            pull_down_ohms: None,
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
