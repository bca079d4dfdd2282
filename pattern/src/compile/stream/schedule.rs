//! Fits frames to the bus. Those that do not fit are dropped, and the rest keep their times.

use serde::{Deserialize, Serialize};

use super::frames::ChipFrames;
use crate::compile::plan::{ChipLayout, Segment};
use crate::project::{Board, bus_time};

/// Overloads that are nearer to each other than this are reported as one.
const MERGE_MS: u32 = 250;

/// A part of a pattern that asks for more than the bus is counted on to carry.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Overload {
    /// Where it begins.
    pub start_ms: u32,
    /// Where it ends.
    pub end_ms: u32,
    /// The time that its worst frame needs, against the time that it has.
    pub load_percent: f64,
    /// The frames that are left out.
    pub dropped: usize,
}

/// A frame that is shown.
#[derive(Clone, Copy)]
pub struct ShownFrame {
    pub frame: usize,
    /// The time until the next.
    pub ms: u32,
}

/// The frames of a segment that are shown. The first always is.
pub fn schedule(
    board: &Board,
    chips: &[(&ChipLayout, ChipFrames)],
    times: &[u32],
    (segment, repeats): (&Segment, bool),
    overloads: &mut Vec<Overload>,
) -> Vec<ShownFrame> {
    let mut pages: Vec<u8> =
        chips.iter().map(|(layout, _)| layout.blocks[0].target.page()).collect();
    let mut cost_ms = |from: usize, to: usize| {
        let each = chips.iter().zip(&mut pages);
        let clocks = each.map(|((layout, images), page)| {
            layout.clocks(images.image(from), images.image(to), page)
        });
        bus_time::micros(board, clocks.sum()) / 1000.0
    };
    let (first, last) = (segment.frames.start, segment.frames.end - 1);
    let end_of = |frame: usize| if frame == last { segment.end_ms } else { times[frame + 1] };
    let mut note = |frame: usize, cost: f64, dropped: usize| {
        let (start_ms, end_ms) = (times[frame], end_of(frame));
        let load_percent = 100.0 * cost / f64::from(end_ms - start_ms).max(1.0);
        match overloads.last_mut() {
            Some(open) if start_ms <= open.end_ms + MERGE_MS => {
                open.end_ms = open.end_ms.max(end_ms);
                open.load_percent = open.load_percent.max(load_percent);
                open.dropped += dropped;
            }
            _ => overloads.push(Overload { start_ms, end_ms, load_percent, dropped }),
        }
    };

    // Each shown frame, and when its writes begin.
    let mut shown = vec![(first, times[first])];
    let mut busy = (first, if repeats { cost_ms(last, first) } else { 0.0 });
    let mut free = f64::from(times[first]) + busy.1;
    for (frame, &due) in (first..=last).zip(&times[first..]).skip(1) {
        let at = due.max(libm::ceil(free) as u32);
        let cost = cost_ms(shown[shown.len() - 1].0, frame);
        if cost == 0.0 {
            shown.extend((at == due).then_some((frame, at)));
            continue;
        }
        // A pass that overran would delay the next, and so on for ever.
        let overruns = repeats && f64::from(at) + cost > f64::from(segment.end_ms);
        let dropped = at >= end_of(frame) || overruns;
        if at > due {
            note(busy.0, busy.1, 0);
        }
        if dropped {
            note(frame, cost, 1);
        } else {
            shown.push((frame, at));
            (busy, free) = ((frame, cost), f64::from(at) + cost);
        }
    }
    let ends = shown.iter().skip(1).map(|&(_, at)| at).chain([segment.end_ms]);
    shown.iter().zip(ends).map(|(&(frame, at), end)| ShownFrame { frame, ms: end - at }).collect()
}
