//! Runs of consecutive registers: packed in a write, or worked out from a fade.
//!
//! A packed piece opens with one byte. Its top five bits are the gap since the last piece, where
//! 0 extends the same run and [`ABSOLUTE`] means that the register follows. Its low three bits
//! are the length, where [`LONG`] and [`FILL`] mean that the length follows.
//!
//! All of it is a stream of bits, lowest first, so that a value can be less than a byte.

use glowline_driver::raw::{MAX_BURST, next_run};

use super::curve::FadeStep;

pub(super) const ABSOLUTE: u8 = 31;
pub(super) const LONG: u8 = 7;
/// One value stands for the whole piece.
pub(super) const FILL: u8 = 0;

/// The runs that one operation writes.
#[derive(Debug)]
pub struct Runs<'a> {
    source: Source<'a>,
    /// Where the last run ended: a register when packed, an index in a fade.
    end: usize,
}

#[derive(Debug)]
enum Source<'a> {
    One { first: u8, values: heapless::Vec<u8, MAX_BURST> },
    Packed(Bits<'a>),
    Fade { step: FadeStep<'a>, longest: u8 },
}

impl<'a> Runs<'a> {
    /// The runs of an [`Op::Write`](super::Op::Write).
    pub const fn packed(bytes: &'a [u8]) -> Self {
        Self::indexed(bytes, &[])
    }

    /// The runs of an [`Op::Indexed`](super::Op::Indexed). With no palette, values are bytes.
    pub const fn indexed(bytes: &'a [u8], palette: &'a [u8]) -> Self {
        Self { source: Source::Packed(Bits { bytes, at: 0, palette }), end: 0 }
    }

    pub(crate) const fn fade(step: FadeStep<'a>, longest: u8) -> Self {
        Self { source: Source::Fade { step, longest }, end: 0 }
    }

    /// A single run, of values that are not in the program.
    pub(crate) fn one(first: u8, values: &[u8]) -> Self {
        let values = heapless::Vec::from_slice(values).unwrap_or_default();
        Self { source: Source::One { first, values }, end: 0 }
    }

    /// The next run's first register, and its values in `buffer`.
    pub fn next<'b>(&mut self, buffer: &'b mut [u8; MAX_BURST]) -> Option<(u8, &'b [u8])> {
        match &mut self.source {
            Source::One { first, values } => {
                let run = buffer.get_mut(..values.len()).filter(|run| !run.is_empty())?;
                run.copy_from_slice(&core::mem::take(values));
                Some((*first, run))
            }
            Source::Packed(rest) => {
                let mut bits = *rest;
                let (first, length) = unpack(&mut bits, self.end, buffer)?;
                (*rest, self.end) = (bits, usize::from(first) + length);
                Some((first, buffer.get(..length)?))
            }
            Source::Fade { step, longest } => {
                let within = self.end..usize::from(step.fade.count);
                let run = next_run(within, usize::from(*longest), |index| step.changes(index))?;
                let values = buffer.get_mut(..run.len())?;
                for (value, index) in values.iter_mut().zip(run.clone()) {
                    *value = step.value(index);
                }
                self.end = run.end;
                Some((step.fade.first.wrapping_add(run.start as u8), values))
            }
        }
    }

    /// Whether packed bytes remain, as they do after a piece that cannot be decoded.
    pub(super) fn has_leftover(&self) -> bool {
        matches!(self.source, Source::Packed(bits) if bits.peek(8).is_some())
    }
}

/// The bits of a value that is a place in a palette of this length, or a byte if there is none.
pub(super) const fn width(palette: usize) -> u32 {
    if palette == 0 { 8 } else { usize::BITS - ((palette - 1) | 1).leading_zeros() }
}

#[derive(Clone, Copy, Debug)]
struct Bits<'a> {
    bytes: &'a [u8],
    at: usize,
    palette: &'a [u8],
}

impl Bits<'_> {
    fn peek(&self, count: u32) -> Option<u8> {
        let byte = |index: usize| u32::from(self.bytes.get(index).copied().unwrap_or(0));
        let pair = byte(self.at / 8) | byte(self.at / 8 + 1) << 8;
        let fits = count <= 8 && self.at + count as usize <= 8 * self.bytes.len();
        fits.then(|| (pair >> (self.at % 8) & ((1 << count) - 1)) as u8)
    }

    fn take(&mut self, count: u32) -> Option<u8> {
        self.peek(count).inspect(|_| self.at += count as usize)
    }

    fn values(&mut self, values: &mut [u8]) -> Option<()> {
        if self.palette.is_empty() {
            values.copy_from_slice(self.bytes.get(self.at / 8..)?.get(..values.len())?);
            self.at += 8 * values.len();
            return Some(());
        }
        let width = width(self.palette.len());
        for value in values {
            *value = *self.palette.get(usize::from(self.take(width)?))?;
        }
        Some(())
    }
}

/// Takes the pieces of one run off `bits`. Returns its first register and its length.
fn unpack(bits: &mut Bits, previous_end: usize, buffer: &mut [u8]) -> Option<(u8, usize)> {
    let mut head = bits.take(8)?;
    let first = match head >> 3 {
        ABSOLUTE => bits.take(8)?,
        gap => u8::try_from(previous_end + usize::from(gap)).ok()?,
    };
    let mut length = 0;
    loop {
        let count = match head & 7 {
            FILL | LONG => bits.take(8).filter(|count| *count > 0)?,
            count => count,
        };
        let piece = buffer.get_mut(length..length + usize::from(count))?;
        let stored = if head & 7 == FILL { 1 } else { piece.len() };
        let (stored, copies) = piece.split_at_mut_checked(stored)?;
        bits.values(stored)?;
        copies.fill(*stored.first()?);
        length += piece.len();
        if bits.peek(8).is_none_or(|next| next >> 3 != 0) {
            return Some((first, length));
        }
        head = bits.take(8)?;
    }
}
