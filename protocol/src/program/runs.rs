//! Runs of consecutive registers: packed in a write, or worked out from a fade.
//!
//! A packed piece opens with one byte. Its top five bits are the gap since the last piece, where
//! 0 extends the same run and [`ABSOLUTE`] means that the register follows. Its low three bits
//! are the length, where [`LONG`] and [`FILL`] mean that the length follows.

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
    Packed(&'a [u8]),
    Fade { step: FadeStep<'a>, longest: u8 },
}

impl<'a> Runs<'a> {
    /// The runs of an [`Op::Write`](super::Op::Write).
    pub const fn packed(bytes: &'a [u8]) -> Self {
        Self { source: Source::Packed(bytes), end: 0 }
    }

    pub(crate) const fn fade(step: FadeStep<'a>, longest: u8) -> Self {
        Self { source: Source::Fade { step, longest }, end: 0 }
    }

    /// The next run's first register, and its values in `buffer`.
    pub fn next<'b>(&mut self, buffer: &'b mut [u8; MAX_BURST]) -> Option<(u8, &'b [u8])> {
        match &mut self.source {
            Source::Packed(rest) => {
                let mut bytes = *rest;
                let (first, length) = unpack(&mut bytes, self.end, buffer)?;
                (*rest, self.end) = (bytes, usize::from(first) + length);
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
        matches!(self.source, Source::Packed([_, ..]))
    }
}

/// Takes the pieces of one run off `bytes`. Returns its first register and its length.
fn unpack(bytes: &mut &[u8], previous_end: usize, buffer: &mut [u8]) -> Option<(u8, usize)> {
    let mut head = *bytes.split_off_first()?;
    let first = match head >> 3 {
        ABSOLUTE => *bytes.split_off_first()?,
        gap => u8::try_from(previous_end + usize::from(gap)).ok()?,
    };
    let mut length = 0;
    loop {
        let count = match head & 7 {
            FILL | LONG => *bytes.split_off_first().filter(|count| **count > 0)?,
            count => count,
        };
        let piece = buffer.get_mut(length..length + usize::from(count))?;
        for (index, value) in piece.iter_mut().enumerate() {
            *value = *bytes.get(if head & 7 == FILL { 0 } else { index })?;
        }
        *bytes = bytes.get(if head & 7 == FILL { 1 } else { piece.len() }..)?;
        length += piece.len();
        if bytes.first().is_none_or(|next| next >> 3 != 0) {
            return Some((first, length));
        }
        head = *bytes.split_off_first()?;
    }
}
