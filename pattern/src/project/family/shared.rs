//! What the settings of more than one family need.

use glowline_driver::{Cascade, Gain};

pub(super) fn gain(decibels: u8) -> Gain {
    Gain::nearest(decibels.into())
}

pub(super) fn cascade(slave: bool) -> Cascade {
    if slave { Cascade::Slave } else { Cascade::Master }
}

/// A model in the project file, which is its part number.
pub(super) mod part_number {
    use glowline_driver::Model;
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(model: &Model, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(model.name())
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Model, D::Error> {
        let name = String::deserialize(deserializer)?;
        Model::named(name.trim()).ok_or_else(|| {
            D::Error::custom(format!("{name:?} is not a model; choose from {:?}", Model::ALL))
        })
    }

    #[cfg(feature = "schema")]
    pub fn schema(family: glowline_driver::Chip) -> schemars::Schema {
        let models = Model::ALL.iter().filter(|model| model.family() == family);
        let names: Vec<&str> = models.map(|model| model.name()).collect();
        schemars::json_schema!({ "type": "string", "enum": names })
    }
}
