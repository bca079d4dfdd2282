//! Writes a design as an uncompressed FSEQ of version 2, for xLights and FPP. Its frames all take
//! one step of 1 to 255 ms, so the work is to find a step that every change lies on.

use super::design::Design;
use super::{ExportError, within_limit};

/// The header has no variable part, so the frames follow it at once.
const HEADER: u16 = 32;
/// Players keep up with 100 frames a second. A shorter step is taken only if the design has it.
const SHORTEST_USUAL_MS: u32 = 10;

pub(super) fn write(design: &Design) -> Result<Vec<u8>, ExportError> {
    let (step, channels) = (step_ms(design), design.board.outputs().len());
    let frames = frame_count(design, step);
    within_limit((frames as usize).saturating_mul(channels))?;
    let (offset, counts) = (HEADER.to_le_bytes(), [channels as u32, frames].map(u32::to_le_bytes));
    let mut bytes =
        [&b"PSEQ"[..], &offset, &[0, 2], &offset, counts.as_flattened(), &[step as u8]].concat();
    bytes.resize(HEADER.into(), 0);
    for frame in 0..frames {
        // Read in its middle, a frame takes each change to the nearest step.
        bytes.extend(design.at((frame * step).saturating_add((step - 1) / 2)));
    }
    Ok(bytes)
}

pub(super) fn notes(design: &Design) -> Vec<String> {
    let (step, mut notes) = (step_ms(design), Vec::new());
    let times: Vec<u32> = design.changes().map(|(at_ms, _)| at_ms).collect();
    let moved = || times.iter().filter(|&&at_ms| nearest(at_ms, step) != u64::from(at_ms));
    if let Some(&first) = moved().next() {
        let (count, to) = (moved().count(), nearest(first, step));
        let others = if count > 1 {
            format!(", and {} more to the nearest step", count - 1)
        } else {
            String::new()
        };
        notes.push(format!(
            "The sequence has a frame every {step} ms, so the change at {first} ms moves to {to} ms{others}."
        ));
    }
    if let Some(two) = times.windows(2).find(|two| nearest(two[0], step) == nearest(two[1], step)) {
        notes.push(format!(
            "What lasts less than a step can be left out, as the frame at {} ms is. A shorter frame time keeps it.",
            two[0]
        ));
    }
    let length = u64::from(frame_count(design, step)) * u64::from(step);
    if length != u64::from(design.duration_ms) {
        notes.push(format!(
            "The sequence lasts {length} ms for the design's {} ms, in whole steps of {step} ms.",
            design.duration_ms
        ));
    }
    notes
}

fn nearest(at_ms: u32, step: u32) -> u64 {
    (u64::from(at_ms) + u64::from(step / 2)) / u64::from(step) * u64::from(step)
}

fn frame_count(design: &Design, step: u32) -> u32 {
    design.duration_ms.div_ceil(step)
}

/// The longest step that the changes and the end lie on, or else the changes alone. If that would
/// multiply the frames, it is the pattern's frame time.
fn step_ms(design: &Design) -> u32 {
    let longest = |end_ms: u32| {
        let times = || design.changes().map(|(at_ms, _)| at_ms).chain([end_ms]);
        let step = (1..=255).rev().find(|&step| times().all(|time| time.is_multiple_of(step)))?;
        (step >= SHORTEST_USUAL_MS || step >= design.mean_frame_ms()).then_some(step)
    };
    longest(design.duration_ms).or_else(|| longest(0)).unwrap_or(design.pattern.frame_ms.min(255))
}
