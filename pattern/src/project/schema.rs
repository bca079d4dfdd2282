//! The JSON Schema of the project file.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema, schema_for};

use super::{Address, Color, Pixels, Project};

impl Project {
    /// The JSON Schema of the project file. Ranges and references are left to [`check`](Self::check).
    pub fn json_schema() -> String {
        format!("{:#}\n", schema_for!(Project).as_value())
    }
}

macro_rules! written_as {
    ($($name:ident: $pattern:literal),*) => {$(
        impl JsonSchema for $name {
            fn schema_name() -> Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!({ "type": "string", "pattern": $pattern })
            }
        }
    )*};
}

written_as!(Address: "^0[xX][0-9a-fA-F]{2}$", Color: "^#[0-9a-fA-F]{6}$", Pixels: "^([0-9a-fA-F]{2})*$");
