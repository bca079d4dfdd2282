//! The eight stored frames, and the two ways to play them.

use super::CHANNELS;
use crate::{Invalid, Millis};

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

/// How long each frame shows: 32 ms to 4.096 s in powers of two (Table 15).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct FrameDelay(pub(crate) u8);

impl FrameDelay {
    /// The nearest time that the chip has.
    pub fn nearest(wanted: Millis) -> Self {
        Self(wanted.nearest_code(0..=7, |code| Self(code).millis()))
    }

    /// Its time.
    pub const fn millis(self) -> Millis {
        Millis(32 << self.0)
    }
}

/// How often the audio level picks a frame: 15.625 kHz divided by 1 to 255 (Table 12).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct SampleRate(pub(crate) u8);

impl SampleRate {
    const CLOCK_HZ: f32 = 15_625.0;

    /// The nearest rate that the chip has.
    pub fn nearest(hertz: f32) -> Self {
        let miss = |divisor: &u8| (Self(*divisor).hertz() - hertz).abs();
        Self((1..=255).min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(1))
    }

    /// Samples per second.
    pub fn hertz(self) -> f32 {
        Self::CLOCK_HZ / f32::from(self.0)
    }
}

/// The FS bits of a start frame (Table 16).
pub(crate) fn start_bits(frame: usize) -> Result<u8, Invalid> {
    if frame < FRAMES { Ok((frame as u8) << 5) } else { Err(Invalid::Frame(frame)) }
}
