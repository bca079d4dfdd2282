//! What a chip's engine can play of a pattern, and the scripts of register writes.

use super::read::{ChannelSet, Reader, records};
use crate::target::Target;

/// What an engine does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EngineKind {
    /// A breath, in one of the chip's units. The other kinds take the whole chip.
    Breath,
    /// The eight frames of an IS31FL3216.
    Frames,
    /// An audio mode. It has no cycle, so it can start at any time.
    Audio,
    /// A breath whose peaks change at each rise of V_BM.
    MarkedBreath,
}

/// Who keeps an engine's time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EngineTiming {
    /// The player starts it in each pass, and stops it at its end.
    Player,
    /// It plays the endless loop on the chip's clock.
    Loops,
    /// It plays all passes on the chip's clock, and then stands still.
    Ends,
}

/// Channels of one chip that an engine can play, from a moment of the pattern on.
#[derive(Clone, Copy, Debug)]
pub struct EngineJob<'a> {
    /// The chip's place in the program.
    pub chip: usize,
    /// What the engine does.
    pub kind: EngineKind,
    /// The group of three outputs of an IS31FL3196A. An IS31FL3723 uses any engine that is free.
    pub unit: usize,
    /// Who keeps its time.
    pub timing: EngineTiming,
    /// The one moment of the timeline at which it can start.
    pub start: u32,
    /// When the player stops it, if the player keeps its time.
    pub end: u32,
    /// The engine's own time for a pass of the loop.
    pub pass: u32,
    /// For a marked breath: when its first fall ends. For an IS31FL3723: 1 if it begins lit.
    pub detail: u32,
    /// How many sets of peaks it has.
    pub steps: u32,
    /// IS31FL3196A: its bits of 03h, 05h and 06h. IS31FL3216: 00h while it runs, and while it is
    /// loaded. IS31FL3723: the four registers of an engine.
    pub settings: [u8; 4],
    /// Its channels, counted from the chip's first.
    pub channels: ChannelSet<'a>,
    /// The writes that load its times or its gain.
    pub load: &'a [u8],
    /// For each step, a duty for each channel of the chip. The last stands for all later ones.
    pub peaks: &'a [u8],
}

impl<'a> EngineJob<'a> {
    /// The engines, or groups of three outputs, that a chip has at most.
    pub const UNITS: usize = 3;

    /// Reads the next one.
    #[inline(never)]
    pub fn read(reader: &mut Reader<'a>) -> Self {
        Self {
            chip: reader.number() as usize,
            kind: match reader.number() {
                0 => EngineKind::Breath,
                1 => EngineKind::Frames,
                2 => EngineKind::Audio,
                _ => EngineKind::MarkedBreath,
            },
            unit: reader.number() as usize,
            timing: match reader.number() {
                0 => EngineTiming::Player,
                1 => EngineTiming::Loops,
                _ => EngineTiming::Ends,
            },
            start: reader.number(),
            end: reader.number(),
            pass: reader.number(),
            detail: reader.number(),
            steps: reader.number(),
            settings: [reader.byte(), reader.byte(), reader.byte(), reader.byte()],
            channels: ChannelSet(reader.block()),
            load: reader.block(),
            peaks: reader.block(),
        }
    }

    /// One of its peaks.
    pub fn peak(&self, index: usize) -> u8 {
        self.peaks.get(index).or(self.peaks.last()).copied().unwrap_or(0)
    }
}

/// A register of one of the program's chips.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register {
    /// The chip and the page.
    pub target: Target,
    /// The register's address.
    pub address: u8,
}

/// One write of a script.
#[derive(Clone, Copy, Debug)]
pub struct ScriptWrite<'a> {
    /// The first register.
    pub first: Register,
    /// The values from there on. With none, it resets an IS31FL3723.
    pub values: &'a [u8],
}

impl<'a> ScriptWrite<'a> {
    pub(crate) fn read(reader: &mut Reader<'a>) -> Self {
        let target = reader.byte();
        let first = Register { target: Target::new(target >> 2, target), address: reader.byte() };
        Self { first, values: reader.block() }
    }
}

/// The writes of a script.
pub fn script(bytes: &[u8]) -> impl Iterator<Item = ScriptWrite<'_>> {
    records(bytes, ScriptWrite::read)
}
