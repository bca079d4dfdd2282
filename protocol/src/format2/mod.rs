//! Program format 2, in which a pattern is a function of time. Bytes go in, and views of the
//! records in them come out; `docs/program.md` lays out the bytes.
//!
//! Reading never fails or panics: what lies past an end reads as nothing. It is `validate` that
//! refuses a damaged program.

mod curves;
mod engine;
mod read;
mod recording;
mod tables;
mod timeline;
pub(crate) mod validate;

use core::cell::Cell;

pub(crate) use curves::{Curve, draw_curves};
pub use engine::{EngineJob, EngineKind, EngineTiming, Register, ScriptWrite, script};
pub use read::{ChannelSet, Reader};
pub(crate) use read::{offset_in, records};
pub use recording::Predictor;
pub(crate) use recording::{Decoder, Recording};
pub use tables::{ChipRecord, InputRecord, LayerRecord, Rule, Tables};
pub use timeline::{Blend, Part, Style, Timeline};

/// Duties in the player's memory. They are cells because a program with no use for a spare buffer
/// gives one buffer two jobs.
pub(crate) type Duties<'a> = &'a [Cell<u8>];

/// The most bytes that a program's buffers take.
pub const MAX_MEMORY: usize = 10 * 1024;
/// The inputs that every program has: brightness, power and pattern.
pub const BUILT_IN_INPUTS: usize = 3;
/// The most inputs, with those that every program has.
pub const MAX_INPUTS: usize = BUILT_IN_INPUTS + 32;
/// The most layers.
pub const MAX_LAYERS: usize = 16;
/// The most rules in a layer.
pub const MAX_RULES: usize = 64;
/// The most recordings that keep a decoded frame each.
pub const MAX_IMAGES: usize = 8;
/// The most values in one write of a script.
pub const MAX_SCRIPT_WRITE: usize = 24;
/// The most engine jobs of a pattern.
pub const MAX_ENGINE_JOBS: usize = 4096;
/// The bytes of an IS31FL3723's on/off bits.
pub const SWITCH_BYTES: usize = 24;

/// The most frames in one recording of so many channels. Finding a frame decodes all before it,
/// so this bounds the time of a late poll.
pub const fn max_recorded_frames(channels: usize) -> usize {
    if channels > 512 { 256 * 512 / channels } else { 256 }
}

/// `a * b / 255`, rounded to the nearest, without a division.
pub const fn multiply(a: u8, b: u8) -> u8 {
    let product = a as u16 * b as u16 + 128;
    ((product + (product >> 8)) >> 8) as u8
}

/// The duty of a channel, which is dark if there is no such channel.
pub(crate) fn duty_at(duties: Duties, channel: usize) -> u8 {
    duties.get(channel).map_or(0, Cell::get)
}
