//! What an engine takes over, and the writes that run it.

use std::fmt;

use glowline_protocol::format2::EngineKind;
use serde::{Deserialize, Serialize};

use super::{ChipLayout, Write};

/// A function of a chip that moves light without the MCU.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Engine {
    /// One-shown breathing of the IS31FL3196A.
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

/// The engines of one chip, for one segment.
pub struct ChipEngines {
    pub chip: usize,
    pub engine: Engine,
    /// The channels of each engine that runs.
    pub groups: Vec<Vec<usize>>,
    /// Channels whose registers keep a duty while it runs.
    pub held: Vec<(usize, u8)>,
    /// Channels that have another duty until it has started.
    pub opening: Vec<(usize, u8)>,
    /// The writes that start them, which format 1 replays.
    pub start: Vec<Write>,
    /// Whether `start` leaves the first frame in the registers.
    pub start_writes_frame: bool,
    pub restart: Vec<Write>,
    /// What the player does for ever, if the engine needs it at the breathing mark.
    pub marks: Option<Marks>,
    /// The IS31FL3723's global current, which is the peak of its engines.
    pub current: Option<u8>,
    /// The most current that its channels can take together.
    pub peak_ma: f32,
    /// Each engine's time for a pass of an endless loop.
    pub passes_ms: Vec<u32>,
    /// The same engines one by one, for a player of format 2 to start as it can.
    pub jobs: Vec<Job>,
}

/// The colours of a breath that changes colour at each rise of V_BM.
pub struct Marks {
    /// For each breath: a duty for each of the chip's channels.
    pub colors: Vec<Vec<u8>>,
    /// How long to wait for an edge.
    pub timeout_ms: u32,
    /// The dark time between two breaths.
    pub rest_ms: f64,
}

/// What one engine plays. `glowline_protocol::format2::EngineJob` explains the fields.
pub struct Job {
    pub kind: EngineKind,
    pub unit: usize,
    pub channels: Vec<usize>,
    pub settings: [u8; 4],
    pub load: Vec<Write>,
    /// For each step: a duty for each of the chip's channels, or one for all.
    pub peaks: Vec<Vec<u8>>,
    pub detail: u32,
}

impl Job {
    pub fn new(kind: EngineKind, channels: Vec<usize>, settings: [u8; 4]) -> Self {
        Self { kind, unit: 0, channels, settings, load: Vec::new(), peaks: Vec::new(), detail: 0 }
    }
}

impl ChipEngines {
    pub fn new(layout: &ChipLayout, engine: Engine) -> Self {
        Self {
            chip: layout.place,
            engine,
            groups: Vec::new(),
            held: Vec::new(),
            opening: Vec::new(),
            start: Vec::new(),
            start_writes_frame: false,
            restart: Vec::new(),
            marks: None,
            current: None,
            peak_ma: 0.0,
            passes_ms: Vec::new(),
            jobs: Vec::new(),
        }
    }
}
