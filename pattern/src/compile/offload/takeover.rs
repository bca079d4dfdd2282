//! What an engine takes over, and the writes that run it.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::miss::Miss;
use crate::compile::lane::Lane;
use crate::compile::script::Script;

/// A function of a chip that moves light without the MCU.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Engine {
    /// One-shot breathing of the IS31FL3196A.
    Breathing,
    /// The same, with a new colour at each breathing mark.
    BreathingMark,
    /// The eight frames of the IS31FL3216.
    FramePlay,
    /// An auto-breath engine of the IS31FL3723.
    AutoBreath,
    /// The audio input sets the brightness.
    AudioModulation,
    /// The audio input picks a frame of the IS31FL3216.
    AudioFrames,
}

impl Engine {
    /// Whether it follows sound, so that no simulation knows what it will show.
    pub fn is_audio(self) -> bool {
        matches!(self, Self::AudioModulation | Self::AudioFrames)
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Breathing => "breathing",
            Self::BreathingMark => "breathing with the mark",
            Self::FramePlay => "frame play",
            Self::AutoBreath => "auto-breath",
            Self::AudioModulation => "audio modulation",
            Self::AudioFrames => "audio frames",
        })
    }
}

/// The engines of one chip, for one stretch.
pub struct Takeover {
    pub chip: usize,
    pub engine: Engine,
    /// The channels of each engine that runs.
    pub teams: Vec<Vec<usize>>,
    /// Channels whose registers keep a duty while it runs.
    pub held: Vec<(usize, u8)>,
    /// Channels that have another duty until it has started.
    pub opening: Vec<(usize, u8)>,
    pub start: Script,
    /// Whether `start` leaves the first frame in the registers.
    pub start_writes_frame: bool,
    pub restart: Script,
    /// What the player does for ever, if the engine needs it at the breathing mark.
    pub marks: Option<Script>,
    /// The IS31FL3723's global current, which is the peak of its engines.
    pub current: Option<u8>,
    /// The most current that its channels can take together.
    pub peak_ma: f32,
    /// Each engine's time for a pass of an endless loop.
    pub passes_ms: Vec<u32>,
}

impl Takeover {
    pub(super) fn new(lane: &Lane, engine: Engine) -> Self {
        Self {
            chip: lane.place,
            engine,
            teams: Vec::new(),
            held: Vec::new(),
            opening: Vec::new(),
            start: Script::default(),
            start_writes_frame: false,
            restart: Script::default(),
            marks: None,
            current: None,
            peak_ma: 0.0,
            passes_ms: Vec::new(),
        }
    }
}

/// What a chip's engines make of a view.
#[derive(Default)]
pub(super) struct Offer {
    pub takeover: Option<Takeover>,
    /// The channels that move and are not taken, and why.
    pub misses: Vec<(Vec<usize>, Miss)>,
}

impl Offer {
    /// Nothing is taken of a chip.
    pub fn refusal(lane: &Lane, miss: Miss) -> Self {
        Self { takeover: None, misses: vec![((0..lane.outputs.len()).collect(), miss)] }
    }
}
