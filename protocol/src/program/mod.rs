//! A program: a header, then a postcard body. `docs/program.md` lays out the bytes. In format 1 a
//! pattern is a list of [`Op`]s; in format 2 it is a function of time.

#[cfg(feature = "alloc")]
mod build;
mod curve;
mod input;
mod op;
mod runs;
mod validate;

// What is hidden serves the compiler, and may change with any release.
#[cfg(feature = "alloc")]
#[doc(hidden)]
pub use build::{build, build_with_tail, encode_curve, encode_indexed, encode_ops, encode_runs};
pub use curve::Fade;
pub(crate) use curve::FadeStep;
#[doc(hidden)]
pub use curve::{MAX_CURVE_BYTES, MAX_CURVES, MAX_TERMS, Segment};
pub use input::{Input, InputKind, InputPin};
pub use op::{MAX_DEPTH, Op, Ops};
pub use runs::Runs;
use serde::{Deserialize, Serialize};

pub use crate::error::ProgramError;
use crate::format2::{Reader, Tables};
pub use crate::header::ChipEntry;
use crate::header::{ENTRY, HEADER};
pub use crate::target::Target;

/// The first bytes of every program.
pub const MAGIC: [u8; 4] = *b"GLOW";
/// The newest format. This release plays every format up to it.
pub const VERSION: u16 = 2;
/// The most chips on one bus: every address of all three kinds.
pub const MAX_CHIPS: usize = 24;

/// A named pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pattern<'a> {
    /// As the user wrote it.
    pub name: &'a str,
    /// The time to its end, with an endless loop counted once.
    pub length_ms: u32,
    /// Whether it goes on until it is told to finish.
    pub endless: bool,
    /// What a [`Cursor`](crate::Cursor) plays. In format 1, [`Ops`] reads it.
    pub ops: &'a [u8],
}

/// A program that has passed every check, so playing it cannot misuse the bus or hang.
#[derive(Clone, Copy, Debug)]
pub struct Program<'a> {
    bytes: &'a [u8],
    bus_khz: u16,
    setup: &'a [u8],
    stop: &'a [u8],
    pattern_count: u16,
    patterns: &'a [u8],
}

impl<'a> Program<'a> {
    /// Checks the whole of a program.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, ProgramError> {
        validate::header(bytes)?;
        let program = Self::reopen(bytes).ok_or(ProgramError::Malformed { at: HEADER as u32 })?;
        validate::body(&program)?;
        Ok(program)
    }

    /// Opens bytes that [`parse`](Self::parse) has accepted before, without checking them again.
    /// Other bytes cannot cause a panic, but may write any register.
    pub fn reopen(bytes: &'a [u8]) -> Option<Self> {
        let (&chips, rest) = bytes.get(HEADER..)?.split_first()?;
        let mut reader = Reader::new(rest.get(usize::from(chips) * ENTRY..)?);
        let program = Self {
            bytes,
            bus_khz: reader.number().try_into().ok()?,
            setup: reader.block(),
            stop: reader.block(),
            pattern_count: reader.number().try_into().ok()?,
            patterns: reader.rest(),
        };
        (!reader.is_damaged()).then_some(program)
    }

    /// Its format: 1, or 2, which has inputs.
    pub fn version(&self) -> u16 {
        self.bytes.get(MAGIC.len()).copied().unwrap_or(0).into()
    }

    /// The bytes of memory that a player needs for it.
    pub fn memory_bytes(&self) -> usize {
        self.tables().map_or(0, |tables| tables.memory_bytes())
    }

    /// Whether it has layers, and so shows something without a pattern being started.
    pub fn has_layers(&self) -> bool {
        self.tables().is_some_and(|tables| !tables.layers.is_empty())
    }

    /// How many layers it has.
    pub fn layer_count(&self) -> usize {
        self.tables().map_or(0, |tables| tables.all_layers().count())
    }

    /// The tables of a program of format 2.
    #[doc(hidden)]
    pub fn tables(&self) -> Option<Tables<'a>> {
        (self.version() == 2).then(|| Tables::read(&mut Reader::new(self.tail())))
    }

    /// What follows the patterns.
    pub(crate) fn tail(&self) -> &'a [u8] {
        self.skip_patterns(self.pattern_count.into()).rest()
    }

    /// The [`ops`](Pattern::ops) of a pattern. It leaves the names unread, and so links less code
    /// than [`patterns`](Self::patterns).
    pub(crate) fn pattern_ops(&self, pattern: usize) -> Option<&'a [u8]> {
        (pattern < self.pattern_count()).then(|| next_ops(&mut self.skip_patterns(pattern)))
    }

    pub(crate) fn pattern_count(&self) -> usize {
        self.pattern_count.into()
    }

    fn skip_patterns(&self, count: usize) -> Reader<'a> {
        let mut reader = Reader::new(self.patterns);
        (0..count).for_each(|_| _ = next_ops(&mut reader));
        reader
    }

    /// The whole program.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The bus clock that it was compiled for, in kHz.
    pub fn bus_khz(&self) -> u16 {
        self.bus_khz
    }

    /// Its chips. Operations name a chip by its place in this list.
    pub fn chips(&self) -> impl Iterator<Item = ChipEntry> + use<'a> {
        let bytes = self.bytes;
        (0..u8::MAX).map_while(move |index| ChipEntry::of(bytes, index))
    }

    /// What brings the chips from any state to running and dark.
    pub fn setup(&self) -> &'a [u8] {
        self.setup
    }

    /// What makes the chips dark at any moment of any pattern.
    pub fn stop(&self) -> &'a [u8] {
        self.stop
    }

    /// Its patterns.
    pub fn patterns(&self) -> impl Iterator<Item = Pattern<'a>> + use<'a> {
        let mut rest = self.patterns;
        (0..self.pattern_count).map_while(move |_| {
            let pattern;
            (pattern, rest) = take(rest)?;
            Some(pattern)
        })
    }

    /// Where a part of this program begins.
    pub(crate) fn offset_of(&self, part: &[u8]) -> usize {
        part.as_ptr().addr().wrapping_sub(self.bytes.as_ptr().addr())
    }
}

/// Takes a pattern, and returns its last field.
fn next_ops<'a>(reader: &mut Reader<'a>) -> &'a [u8] {
    let _name_length_and_endless = (reader.block(), reader.number(), reader.byte());
    reader.block()
}

fn take<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Option<(T, &'a [u8])> {
    postcard::take_from_bytes(bytes).ok()
}
