//! Trades error for traffic: a register is written only when it leaves the band around its
//! design, and then gets the value that stays inside for longest.

use super::{Reel, plan};
use crate::compile::lane::Lane;
use crate::compile::section::Stretch;
use crate::lightness;
use crate::project::Project;

/// A value that holds for this long is shown exactly.
const HOLD_MS: u32 = 250;
/// How many frames a choice looks at.
const LOOK_AHEAD: usize = 48;

/// Replaces the duties of a stretch. Its first frame stays exact.
pub(super) fn thin(
    reel: &mut Reel,
    project: &Project,
    lane: &Lane,
    stretch: &Stretch,
    times: &[u32],
) {
    let (first, width) = (stretch.frames.start, lane.outputs.len());
    let bands = bands(reel, project, width, stretch, times);
    let mut shown = reel.image(first)[..width].to_vec();
    for frame in stretch.frames.clone().skip(1) {
        let ahead = &bands[(frame - first) * width..];
        let (wanted, before) = (&mut reel.image_mut(frame)[..width], shown.clone());
        let stale = |at: usize| !(ahead[at][0]..=ahead[at][1]).contains(&before[at]);
        plan(0..width, lane.entry.longest.into(), stale, |run| {
            // A bridged register is written anyway, so it too gets a fresh value.
            for at in run {
                let [low, high] = overlap(ahead[at..].iter().step_by(width).take(LOOK_AHEAD));
                shown[at] = if stale(at) { wanted[at] } else { before[at] }.clamp(low, high);
            }
        });
        wanted.copy_from_slice(&shown);
    }
}

/// The values that each register may have in each frame.
fn bands(
    reel: &Reel,
    project: &Project,
    width: usize,
    stretch: &Stretch,
    times: &[u32],
) -> Vec<[u8; 2]> {
    let mut table = lightness::bands(project.tuning.tolerance as f32);
    if project.board.current_limit_ma.is_some() {
        // A frame may be at the limit already.
        table.iter_mut().zip(0..=255).for_each(|(band, duty)| band[1] = duty);
    }
    let frames = stretch.frames.clone();
    let mut bands = vec![[0; 2]; frames.len() * width];
    let mut since = vec![frames.start; width];
    for frame in frames.start + 1..=frames.end {
        let (before, last) = (reel.image(frame - 1), frame == frames.end);
        let now = if last { stretch.end_ms } else { times[frame] };
        for at in (0..width).filter(|&at| last || reel.image(frame)[at] != before[at]) {
            let holds = now - times[since[at]] >= HOLD_MS;
            let band = if holds { [before[at]; 2] } else { table[usize::from(before[at])] };
            (since[at]..frame).for_each(|held| bands[(held - frames.start) * width + at] = band);
            since[at] = frame;
        }
    }
    bands
}

/// The values that lie in as many of the leading bands as possible.
fn overlap<'a>(bands: impl Iterator<Item = &'a [u8; 2]>) -> [u8; 2] {
    let mut shared = [0, 255];
    for &[low, high] in bands {
        if low > shared[1] || high < shared[0] {
            break;
        }
        shared = [low.max(shared[0]), high.min(shared[1])];
    }
    shared
}
