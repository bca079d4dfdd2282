//! Writes programs. Nothing is checked here: [`Program::parse`](super::Program::parse) does that.

use alloc::vec::Vec;

use serde::Serialize;

use super::runs::{ABSOLUTE, FILL, LONG, width};
use super::{ChipEntry, MAGIC, Op, Pattern, Segment};
use crate::checksum;

/// A whole program of format 1. `setup` and `stop` are encoded operations.
pub fn build(
    chips: &[ChipEntry],
    bus_khz: u16,
    setup: &[u8],
    stop: &[u8],
    patterns: &[Pattern],
) -> Vec<u8> {
    build_with_tail(1, chips, bus_khz, [setup, stop], patterns, &[])
}

/// A whole program of any format. `tail` is what follows the patterns.
pub fn build_with_tail(
    version: u16,
    chips: &[ChipEntry],
    bus_khz: u16,
    [setup, stop]: [&[u8]; 2],
    patterns: &[Pattern],
    tail: &[u8],
) -> Vec<u8> {
    let table: Vec<[u8; 3]> =
        chips.iter().map(|entry| [entry.chip as u8, entry.address, entry.longest]).collect();
    let mut body = Vec::new();
    append(&mut body, &(table.as_slice(), bus_khz, setup, stop, patterns));
    body.extend_from_slice(tail);
    let (length, crc) = (body.len() as u32, checksum(&body));
    [&MAGIC[..], &version.to_le_bytes(), &length.to_le_bytes(), &crc.to_le_bytes(), &body].concat()
}

/// Appends operations to `bytes`.
pub fn encode_ops(bytes: &mut Vec<u8>, ops: &[Op]) {
    ops.iter().for_each(|op| append(bytes, op));
}

/// Appends one curve of a [`Fade`](super::Fade) to `bytes`.
pub fn encode_curve<'a>(bytes: &mut Vec<u8>, segments: impl IntoIterator<Item = Segment<'a>>) {
    let mut curve = Vec::new();
    for Segment { samples, shift, terms } in segments {
        append(&mut curve, &(samples, shift << 4 | terms.len() as u8));
        terms.iter().for_each(|term| append(&mut curve, term));
    }
    append(bytes, &curve.as_slice());
}

/// Packs runs, each a first register and its values, for an [`Op::Write`].
pub fn encode_runs<'a>(runs: impl IntoIterator<Item = (u8, &'a [u8])>) -> Vec<u8> {
    encode_indexed(runs, 0)
}

/// The same for an [`Op::Indexed`]: the values are places in a palette of this length.
pub fn encode_indexed<'a>(
    runs: impl IntoIterator<Item = (u8, &'a [u8])>,
    palette: usize,
) -> Vec<u8> {
    let (mut bits, mut end, width) = (BitWriter::default(), 0, width(palette).min(8));
    for (first, mut values) in runs {
        let mut gap = match usize::from(first).checked_sub(end) {
            Some(0) if !bits.bytes.is_empty() => ABSOLUTE,
            Some(gap) if gap < ABSOLUTE.into() => gap as u8,
            _ => ABSOLUTE,
        };
        end = usize::from(first) + values.len();
        while !values.is_empty() {
            let (length, fill) = next_piece(values, width as usize);
            let code = if fill { FILL } else { length.min(LONG.into()) as u8 };
            bits.put(&[gap << 3 | code], 8);
            bits.put((gap == ABSOLUTE).then_some(first).as_slice(), 8);
            bits.put(matches!(code, FILL | LONG).then_some(length as u8).as_slice(), 8);
            bits.put(&values[..if fill { 1 } else { length }], width);
            (gap, values) = (0, &values[length..]);
        }
    }
    bits.bytes
}

#[derive(Default)]
struct BitWriter {
    bytes: Vec<u8>,
    /// The bits of the last byte that are still free.
    free: u32,
}

impl BitWriter {
    fn put(&mut self, values: &[u8], width: u32) {
        for &value in values {
            let [low, high] = (u16::from(value) << (8 - self.free)).to_le_bytes();
            self.bytes.last_mut().into_iter().for_each(|last| *last |= low);
            if width > self.free {
                self.bytes.push(high);
                self.free += 8;
            }
            self.free -= width;
        }
    }
}

/// The length of the piece that `values` begins with, and whether it is a fill. A fill takes two
/// bytes and its value, and each piece that it parts off about one more.
fn next_piece(values: &[u8], width: usize) -> (usize, bool) {
    let mut at = 0;
    for equal in values.chunk_by(|a, b| a == b) {
        let parted = usize::from(at > 0) + usize::from(at + equal.len() < values.len());
        if (equal.len() - 1) * width > 8 + 12 * parted {
            return if at == 0 { (equal.len(), true) } else { (at, false) };
        }
        at += equal.len();
    }
    (at, false)
}

fn append(bytes: &mut Vec<u8>, value: &impl Serialize) {
    *bytes = postcard::to_extend(value, core::mem::take(bytes))
        .expect("these types have known lengths, and a vector always has room");
}
