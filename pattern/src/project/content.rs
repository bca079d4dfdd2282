use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Color, is_default};

/// What a clip shows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Content {
    /// One colour for all its LEDs, moving from key to key. The keys are in order of time.
    Keyframes(Vec<Keyframe>),
    /// A value for each LED, frame by frame.
    Frames(Frames),
}

/// A colour at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Keyframe {
    /// The time in the clip's content.
    pub at_ms: u32,
    /// A mono LED shows its luminance.
    pub color: Color,
    /// The way to the next key.
    #[serde(default)]
    pub ease: Easing,
}

/// The way from one key to the next. Colours blend in Oklab, so even steps look even.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Easing {
    /// Stays, then jumps.
    Hold,
    /// At an even pace.
    #[default]
    Linear,
    /// Starts slowly.
    In,
    /// Ends slowly.
    Out,
    /// Starts and ends slowly.
    InOut,
    /// The ramp of the chips' breathing engines, which can then play it alone.
    Breath,
}

/// Pictures that follow each other, and repeat if the clip is longer than they are.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Frames {
    /// Whether an LED has three bytes in each frame, or one.
    pub rgb: bool,
    /// Whether the bytes are duties, which gamma, balance and the current limit leave alone.
    #[serde(default, skip_serializing_if = "is_default")]
    pub raw: bool,
    /// The pictures.
    pub frames: Vec<Frame>,
}

/// One picture.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Frame {
    /// How long it shows.
    pub ms: u32,
    /// The track's LEDs in order. Those beyond the end are dark.
    pub pixels: Pixels,
}

/// Bytes that are written as hex digits, and shared between copies of a project.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Pixels(pub Arc<[u8]>);

impl Frames {
    /// The time that all frames take.
    pub fn length_ms(&self) -> u32 {
        self.frames.iter().fold(0, |sum, frame| sum.saturating_add(frame.ms))
    }

    /// The colour of the track's `led`-th LED in one of the frames.
    pub fn color(&self, frame: &Frame, led: usize) -> Color {
        let bytes = &frame.pixels.0;
        let rgb = if self.rgb {
            bytes.get(led * 3..).and_then(|rest| rest.first_chunk()).copied()
        } else {
            bytes.get(led).map(|&grey| [grey; 3])
        };
        Color(rgb.unwrap_or_default())
    }
}

impl TryFrom<String> for Pixels {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        match hex::decode(text.trim()) {
            Ok(bytes) => Ok(Self(bytes.into())),
            Err(error) => Err(format!("pixels are pairs of hex digits ({error})")),
        }
    }
}

impl From<Pixels> for String {
    fn from(pixels: Pixels) -> Self {
        hex::encode(pixels.0)
    }
}
