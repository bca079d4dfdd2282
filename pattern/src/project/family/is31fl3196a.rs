//! The settings of the IS31FL3196A and its family.

use embedded_hal::i2c::I2c;
use glowline_driver::blocking::Is31fl3196a;
use glowline_driver::{Invalid, Milliamps, Model, Strap, is31fl3196a};
use serde::{Deserialize, Serialize};

use super::shared::{cascade, gain, part_number};
use crate::project::is_default;

/// Settings of an IS31FL3196A, or of another model of its family.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings3196a {
    /// Its part number, where that is not IS31FL3196A.
    #[serde(with = "part_number", skip_serializing_if = "is_usual")]
    #[cfg_attr(feature = "schema", schemars(schema_with = "models"))]
    pub model: Model,
    /// The current of an output: 5 to 40 in steps of 5.
    pub current_ma: u8,
    /// Whether it takes its clock from another chip.
    pub slave: bool,
    /// Whether to write several registers in a transfer, which the datasheet does not promise.
    /// An IS31FL3199 always gets such writes.
    pub bursts: bool,
    /// Whether its V_BM pin goes to the MCU.
    pub mark_wired: bool,
    /// The audio gain while a clip has the gain control on: 0 to 21 in steps of 3.
    #[serde(skip_serializing_if = "is_default")]
    pub agc_gain_db: u8,
}

impl Settings3196a {
    /// A driver with these settings, at the family's first address.
    pub(crate) fn driver<I: I2c>(&self, i2c: I) -> Result<Is31fl3196a<I>, Invalid> {
        let driver = Is31fl3196a::new(i2c, Strap::Gnd, self.config()).with_model(self.model)?;
        Ok(driver.with_agc_gain(gain(self.agc_gain_db)))
    }

    pub(crate) fn config(&self) -> is31fl3196a::Config {
        let current = is31fl3196a::Current::nearest(Milliamps(self.current_ma.into()));
        is31fl3196a::Config { current, cascade: cascade(self.slave), bursts: self.bursts }
    }
}

impl Default for Settings3196a {
    fn default() -> Self {
        Self {
            model: Model::IS31FL3196A,
            current_ma: 20,
            slave: false,
            bursts: false,
            mark_wired: false,
            agc_gain_db: 0,
        }
    }
}

fn is_usual(model: &Model) -> bool {
    *model == Model::IS31FL3196A
}

#[cfg(feature = "schema")]
fn models(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
    part_number::schema(Model::IS31FL3196A.family())
}
