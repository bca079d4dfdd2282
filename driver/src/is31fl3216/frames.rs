//! The eight stored frames, and the two ways to play them.

use super::CHANNELS;
use crate::{Chip, Invalid, Millis, Model};

/// How many frames the chip stores. It always plays all of them.
pub const FRAMES: usize = 8;

/// A stored frame (Table 14).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Frame {
    /// The outputs that are on. Bit 0 is OUT1.
    pub enabled: u16,
    /// Their duties, OUT1 first.
    pub pwm: [u8; CHANNELS],
}

impl From<[u8; CHANNELS]> for Frame {
    fn from(pwm: [u8; CHANNELS]) -> Self {
        Self { enabled: u16::MAX, pwm }
    }
}

impl Frame {
    pub(crate) fn registers(&self) -> [u8; 2 + CHANNELS] {
        let enabled = self.enabled.to_be_bytes();
        core::array::from_fn(|at| if at < 2 { enabled[at] } else { self.pwm[CHANNELS + 1 - at] })
    }
}

/// How long each frame shows: 32 ms to 4.096 s in powers of two, or 4.87 to 608 ms on an
/// IS31FL3216A (Table 15).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct FrameDelay {
    pub(crate) code: u8,
    micros: u32,
}

impl FrameDelay {
    /// The nearest time that an IS31FL3216 has.
    pub fn nearest(wanted: Millis) -> Self {
        Self::nearest_on(Model::IS31FL3216, wanted)
    }

    /// The nearest time that a model has.
    pub fn nearest_on(model: Model, wanted: Millis) -> Self {
        let all = Self::all_on(model);
        all[usize::from(wanted.nearest_code(0..=7, |code| all[usize::from(code)].millis()))]
    }

    /// The times of a model, shortest first. One of another family counts as an IS31FL3216.
    pub fn all_on(model: Model) -> [Self; 8] {
        let times = in_family(model).0.frame_micros;
        core::array::from_fn(|code| Self { code: code as u8, micros: times[code] })
    }

    /// Its time, to the nearest millisecond.
    pub const fn millis(self) -> Millis {
        Millis((self.micros + 500) / 1000)
    }

    /// Its time in microseconds.
    pub const fn micros(self) -> u32 {
        self.micros
    }
}

/// How often the audio level picks a frame: 15.625 kHz, or 100 kHz on an IS31FL3216A, divided by
/// 1 to 255 (Table 12).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct SampleRate {
    pub(crate) divisor: u8,
    clock_hz: u32,
}

impl SampleRate {
    /// The nearest rate that an IS31FL3216 has.
    pub fn nearest(hertz: f32) -> Self {
        Self::nearest_on(Model::IS31FL3216, hertz)
    }

    /// The nearest rate that a model has. One of another family counts as an IS31FL3216.
    pub fn nearest_on(model: Model, hertz: f32) -> Self {
        let rate = |divisor: u8| Self { divisor, clock_hz: in_family(model).0.sample_clock_hz };
        let miss = |divisor: &u8| (rate(*divisor).hertz() - hertz).abs();
        rate((1..=255).min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(1))
    }

    /// Samples per second.
    pub fn hertz(self) -> f32 {
        self.clock_hz as f32 / f32::from(self.divisor)
    }
}

/// The model, or the IS31FL3216 in place of one that has no stored frames.
pub(super) fn in_family(model: Model) -> Model {
    if model.family() == Chip::Is31fl3216 { model } else { Model::IS31FL3216 }
}

/// The FS bits of a start frame (Table 16).
pub(crate) fn start_bits(frame: usize) -> Result<u8, Invalid> {
    if frame < FRAMES { Ok((frame as u8) << 5) } else { Err(Invalid::Frame(frame)) }
}
