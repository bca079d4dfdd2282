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

/// The power that the chips' breathing ramps are assumed to follow.
pub(crate) const BREATH_EXPONENT: f32 = 1.8;

/// The share of its peak that a breath shows at a height of its ramp, from 0 to 1.
pub(crate) fn breath(height: f32) -> f32 {
    libm::powf(height, BREATH_EXPONENT)
}

/// The way from one colour to another, in Oklab.
pub(super) struct Ramp {
    ends: [Light; 2],
    oklab: [[f32; 3]; 2],
}

impl Ramp {
    pub fn new(from: Light, to: Light) -> Self {
        Self { ends: [from, to], oklab: [from, to].map(Oklab::from_linear_srgb) }
    }

    /// The colour at a share of the way. The ends are exact, and hold beyond 0 and 1.
    pub fn at(&self, share: f32) -> Light {
        if share <= 0.0 || share >= 1.0 || self.ends[0] == self.ends[1] {
            return self.ends[usize::from(share >= 1.0)];
        }
        let [from, to] = self.oklab;
        Oklab::to_linear_srgb(lerp(from, to, share)).map(|value| value.clamp(0.0, 1.0))
    }
}

/// A full colour at a share of the way round from red through green and blue.
pub(super) fn hue(turn: f32, peak: f32) -> Light {
    [1.0, 2.0 / 3.0, 1.0 / 3.0].map(|offset: f32| {
        let height = (((turn + offset) % 1.0 * 6.0 - 3.0).abs() - 1.0).clamp(0.0, 1.0);
        peak * height * height
    })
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
