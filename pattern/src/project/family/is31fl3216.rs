//! The settings of the IS31FL3216 and its family.

use embedded_hal::i2c::I2c;
use glowline_driver::blocking::Is31fl3216;
use glowline_driver::{Invalid, Milliamps, Model, Ohms, Strap, is31fl3216};
use serde::{Deserialize, Serialize};

use super::gpio::Gpio;
use super::shared::{cascade, gain, part_number};
use crate::project::is_default;

/// Settings of an IS31FL3216, or of another model of its family.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings3216 {
    /// Its part number, where that is not IS31FL3216.
    #[serde(with = "part_number", skip_serializing_if = "is_usual")]
    #[cfg_attr(feature = "schema", schemars(schema_with = "models"))]
    pub model: Model,
    /// The resistor that sets the current.
    pub r_ext_ohms: u32,
    /// The share of that current: 25 to 200 in steps of 25.
    pub scale_percent: u8,
    /// Whether it takes its clock from another chip.
    pub slave: bool,
    /// The audio gain while a clip has the gain control on: 0 to 21 in steps of 3.
    #[serde(skip_serializing_if = "is_default")]
    pub agc_gain_db: u8,
    /// Those of OUT9 to OUT16 that are no LED outputs.
    #[serde(skip_serializing_if = "is_default")]
    pub gpio: Gpio,
}

impl Settings3216 {
    /// The times of a stored frame that a pattern can have, which are whole milliseconds.
    pub(crate) fn frame_times(&self) -> impl DoubleEndedIterator<Item = u32> {
        let delays = is31fl3216::FrameDelay::all_on(self.model).into_iter();
        delays.filter(|delay| delay.micros() % 1000 == 0).map(|delay| delay.millis().0)
    }

    /// A driver with these settings, at the family's first address.
    pub(crate) fn driver<I: I2c>(&self, i2c: I) -> Result<Is31fl3216<I>, Invalid> {
        let driver = Is31fl3216::new(i2c, Strap::Gnd, self.config()).with_model(self.model)?;
        Ok(driver.with_pins(self.gpio.pins()).with_agc_gain(gain(self.agc_gain_db)))
    }

    pub(crate) fn config(&self) -> is31fl3216::Config {
        let r_ext = Ohms(self.r_ext_ohms);
        let nominal = is31fl3216::Scale::default().milliamps(r_ext).0;
        let wanted = Milliamps(nominal * f32::from(self.scale_percent) / 100.0);
        let scale = is31fl3216::Scale::nearest(wanted, r_ext);
        is31fl3216::Config { scale, cascade: cascade(self.slave) }
    }
}

impl Default for Settings3216 {
    fn default() -> Self {
        Self {
            model: Model::IS31FL3216,
            r_ext_ohms: 100_000,
            scale_percent: 100,
            slave: false,
            agc_gain_db: 0,
            gpio: Gpio::default(),
        }
    }
}

fn is_usual(model: &Model) -> bool {
    *model == Model::IS31FL3216
}

#[cfg(feature = "schema")]
fn models(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
    part_number::schema(Model::IS31FL3216.family())
}
