//! A matrix has three ways to show the same light. Frames go in, and the way that takes fewest
//! bus clocks comes out.

use std::ops::Range;

use glowline_driver::raw::{clocks, next_run};
use glowline_protocol::format2::{SWITCH_BYTES, Style};

use super::frames::Frames;

/// The frames that each way is tried on.
const SAMPLE: usize = 400;
/// An unlock and a select.
const PAGE_SELECT: usize = 2 * clocks(2);

/// A matrix's channels, its global current, and the most registers in a transfer to it.
pub(super) struct Matrix {
    pub channels: Range<usize>,
    pub global_current: u8,
    pub longest: usize,
}

/// What a matrix's registers hold, on the pages of the duties, the on/off bits and the current.
type Pages = [Vec<u8>; 3];

/// `passes` is how many times the frames are counted: twice shows what a loop costs from then on.
pub(super) fn cheapest(frames: &Frames, matrices: &[Matrix], passes: usize) -> Style {
    // The global current has a step for each duty only if the board runs it at 255.
    let is_even = |matrix: &Matrix| {
        let is_even = |frame: usize| {
            let duties = &frames.frame(frame)[matrix.channels.clone()];
            let top = duties.iter().copied().max().unwrap_or(0);
            duties.iter().all(|&duty| duty == 0 || duty == top)
        };
        matrix.global_current == 255 && (0..frames.count()).all(is_even)
    };
    let dims = matrices.iter().all(is_even).then_some(Style::GlobalCurrent);
    let cost = |&style: &Style| -> usize {
        matrices.iter().map(|matrix| matrix.clocks(frames, style, passes)).sum()
    };
    [Style::Duties, Style::Switches].into_iter().chain(dims).min_by_key(cost).unwrap_or_default()
}

impl Matrix {
    fn clocks(&self, frames: &Frames, style: Style, passes: usize) -> usize {
        let mut shown: Pages = [vec![0; self.channels.len()], vec![0xFF; SWITCH_BYTES], vec![255]];
        let (mut total, mut selected) = (0, 1);
        for frame in (0..frames.count()).cycle().take(SAMPLE.min(passes * frames.count())) {
            let wanted = pages(&frames.frame(frame)[self.channels.clone()], &shown[0], style);
            for (page, (wanted, shown)) in wanted.iter().zip(&shown).enumerate() {
                let mut done = 0;
                while let Some(run) =
                    next_run(done..shown.len(), self.longest, |at| wanted[at] != shown[at])
                {
                    total += clocks(1 + run.len()) + PAGE_SELECT * usize::from(selected != page);
                    (done, selected) = (run.end, page);
                }
            }
            shown = wanted;
        }
        total
    }
}

/// What the player writes for some duties, when the chip holds those of `shown`.
fn pages(duties: &[u8], shown: &[u8], style: Style) -> Pages {
    let mut pages: Pages = [duties.into(), vec![0xFF; SWITCH_BYTES], vec![255]];
    match (style, duties.iter().copied().max().unwrap_or(0)) {
        (Style::Duties, _) => {}
        (Style::Switches, _) => {
            for dot in (0..duties.len()).filter(|&dot| duties[dot] == 0 && shown[dot] != 0) {
                pages[0][dot] = shown[dot];
                pages[1][dot / 8] &= !(1 << (dot % 8));
            }
        }
        (Style::GlobalCurrent, 0) => (pages[0], pages[2][0]) = (shown.into(), 0),
        (Style::GlobalCurrent, top) => {
            pages[0].iter_mut().for_each(|duty| *duty = if *duty > 0 { 255 } else { 0 });
            pages[2][0] = top;
        }
    }
    pages
}
