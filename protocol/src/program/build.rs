//! Writes programs. Nothing is checked here: [`Program::parse`](super::Program::parse) does that.

use alloc::vec::Vec;

use serde::Serialize;

use super::runs::{ABSOLUTE, FILL, LONG};
use super::{ChipEntry, MAGIC, Op, Pattern, Segment, VERSION};
use crate::checksum;

/// Fewer equal values than this are shorter written out than as a fill.
const SHORTEST_FILL: usize = 5;

/// A whole program. `setup` and `stop` are encoded operations.
pub fn build(
    chips: &[ChipEntry],
    bus_khz: u16,
    setup: &[u8],
    stop: &[u8],
    patterns: &[Pattern],
) -> Vec<u8> {
    let table: Vec<[u8; 3]> =
        chips.iter().map(|entry| [entry.chip as u8, entry.address, entry.longest]).collect();
    let mut body = Vec::new();
    append(&mut body, &(table.as_slice(), bus_khz, setup, stop, patterns));
    let (length, crc) = (body.len() as u32, checksum(&body));
    [&MAGIC[..], &VERSION.to_le_bytes(), &length.to_le_bytes(), &crc.to_le_bytes(), &body].concat()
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
    let (mut bytes, mut end) = (Vec::new(), 0);
    for (first, mut values) in runs {
        let mut gap = match usize::from(first).checked_sub(end) {
            Some(0) if !bytes.is_empty() => ABSOLUTE,
            Some(gap) if gap < ABSOLUTE.into() => gap as u8,
            _ => ABSOLUTE,
        };
        end = usize::from(first) + values.len();
        while !values.is_empty() {
            let (length, fill) = next_piece(values);
            let code = if fill { FILL } else { length.min(LONG.into()) as u8 };
            bytes.push(gap << 3 | code);
            bytes.extend((gap == ABSOLUTE).then_some(first));
            bytes.extend(matches!(code, FILL | LONG).then_some(length as u8));
            bytes.extend_from_slice(&values[..if fill { 1 } else { length }]);
            (gap, values) = (0, &values[length..]);
        }
    }
    bytes
}

/// The length of the piece that `values` begins with, and whether it is a fill.
fn next_piece(values: &[u8]) -> (usize, bool) {
    let is_fill = |window: &[u8]| window.iter().all(|value| *value == window[0]);
    match values.windows(SHORTEST_FILL).position(is_fill) {
        Some(0) => (values.iter().take_while(|value| **value == values[0]).count(), true),
        Some(literals) => (literals, false),
        None => (values.len(), false),
    }
}

fn append(bytes: &mut Vec<u8>, value: &impl Serialize) {
    *bytes = postcard::to_extend(value, core::mem::take(bytes))
        .expect("these types have known lengths, and a vector always has room");
}
