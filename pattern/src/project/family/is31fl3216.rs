//! The settings of the IS31FL3216 and its family.

use glowline_driver::{Milliamps, Model, Ohms, is31fl3216};
use serde::{Deserialize, Serialize};

use super::shared::{cascade, part_number};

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

impl Default for Settings3216 {
    fn default() -> Self {
        Self { model: Model::IS31FL3216, r_ext_ohms: 100_000, scale_percent: 100, slave: false }
    }
}

fn is_usual(model: &Model) -> bool {
    *model == Model::IS31FL3216
}

#[cfg(feature = "schema")]
fn models(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
    part_number::schema(Model::IS31FL3216.family())
}
