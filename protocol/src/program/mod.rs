//! The program format: a header, then a postcard body. `docs/formats.md` lays out the bytes.

#[cfg(feature = "alloc")]
mod build;
mod curve;
mod error;
mod op;
mod runs;
mod validate;

// What is hidden serves the compiler, and may change with any release.
#[cfg(feature = "alloc")]
#[doc(hidden)]
pub use build::{build, encode_curve, encode_indexed, encode_ops, encode_runs};
pub use curve::Fade;
pub(crate) use curve::FadeStep;
#[doc(hidden)]
pub use curve::{MAX_CURVE_BYTES, MAX_CURVES, MAX_TERMS, Segment};
pub use error::ProgramError;
use glowline_driver::Chip;
pub use op::{MAX_DEPTH, Op, Ops, Target};
pub use runs::Runs;
use serde::{Deserialize, Serialize};

/// The first bytes of every program.
pub const MAGIC: [u8; 4] = *b"GLOW";
/// The format that this release writes.
pub const VERSION: u16 = 1;
/// The most chips on one bus: every address of all three kinds.
pub const MAX_CHIPS: usize = 24;

/// Magic, version, length of the body, CRC of the body.
const HEADER: usize = 14;
/// The bytes of a [`ChipEntry`].
const ENTRY: usize = 3;

/// A chip that a program uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChipEntry {
    /// Its kind.
    pub chip: Chip,
    /// Its 7-bit address.
    pub address: u8,
    /// The most data bytes in one transfer. The player splits longer runs.
    pub longest: u8,
}

impl ChipEntry {
    /// The entry at `index` in the table that opens the body of `program`.
    pub(crate) fn of(program: &[u8], index: u8) -> Option<Self> {
        let (&count, table) = program.get(HEADER..)?.split_first()?;
        let entry = table.get(usize::from(index) * ENTRY..).filter(|_| index < count)?;
        let &[kind, address, longest] = entry.first_chunk()?;
        Some(Self { chip: *Chip::ALL.get(usize::from(kind))?, address, longest })
    }
}

/// A named pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pattern<'a> {
    /// As the user wrote it.
    pub name: &'a str,
    /// The time to its end, with an endless loop counted once.
    pub length_ms: u32,
    /// Whether it goes on until it is told to finish.
    pub endless: bool,
    /// Its operations, for [`Ops`] to read.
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
        let rest = rest.get(usize::from(chips) * ENTRY..)?;
        let ((bus_khz, setup, stop, pattern_count), patterns) = take(rest)?;
        Some(Self { bytes, bus_khz, setup, stop, pattern_count, patterns })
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

    /// The operations that bring the chips from any state to running and dark.
    pub fn setup(&self) -> &'a [u8] {
        self.setup
    }

    /// The operations that make the chips dark at any moment of any pattern.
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

fn take<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Option<(T, &'a [u8])> {
    postcard::take_from_bytes(bytes).ok()
}
