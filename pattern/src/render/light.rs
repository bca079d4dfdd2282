//! Colour as linear light, in which a duty is proportional to the value.
//!
//! Every power and root comes from `libm`, so that native and wasm builds round alike.

use color::{ColorSpace, Oklab};

use crate::project::Color;

/// Linear red, green and blue, from 0 to 1.
pub(crate) type Light = [f32; 3];

/// The light that a mono LED gives for a colour. A grey keeps its value exactly.
pub(crate) fn luminance([red, green, blue]: Light) -> f32 {
    green + 0.2126 * (red - green) + 0.0722 * (blue - green)
}

/// The colour at `share` of the way from one to the other, in Oklab.
pub(crate) fn mix(from: Light, to: Light, share: f32) -> Light {
    if share <= 0.0 || from == to {
        return from;
    }
    let (from, to) = (Oklab::from_linear_srgb(from), Oklab::from_linear_srgb(to));
    Oklab::to_linear_srgb(lerp(from, to, share)).map(|value| value.clamp(0.0, 1.0))
}

pub(crate) fn lerp(from: Light, to: Light, share: f32) -> Light {
    std::array::from_fn(|index| from[index] + (to[index] - from[index]) * share)
}

/// Turns colours into light and back.
pub(crate) struct Gamma {
    exponent: f32,
    table: [f32; 256],
}

impl Gamma {
    pub fn new(exponent: f64) -> Self {
        let table = std::array::from_fn(|code| libm::pow(code as f64 / 255.0, exponent) as f32);
        Self { exponent: exponent as f32, table }
    }

    pub fn light(&self, color: Color) -> Light {
        color.0.map(|code| self.table[usize::from(code)])
    }

    pub fn color(&self, light: Light) -> Color {
        Color(light.map(|value| (libm::powf(value, 1.0 / self.exponent) * 255.0 + 0.5) as u8))
    }
}
