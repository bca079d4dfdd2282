//! Trades error for traffic: a register is written only when it leaves the band around its
//! design, and then gets the value that stays inside for longest.

use super::frames::ChipFrames;
use super::runs::plan_runs;
use crate::compile::plan::{ChipLayout, Segment};
use crate::lightness;
use crate::project::Project;

/// A value that holds for this long is shown exactly.
pub const HOLD_MS: u32 = 250;
/// How many frames a choice looks at.
const LOOK_AHEAD: usize = 48;

/// For each duty of the design: the lowest and the highest that may show in its place.
pub struct Tolerance(pub [[u8; 2]; 256]);

impl Tolerance {
    /// The project's, unless it asks for exact light. With `never_brighter` no duty is raised.
    pub fn of(project: &Project, never_brighter: bool) -> Option<Self> {
        let tolerance =
            Some(project.tuning.tolerance as f32).filter(|&tolerance| tolerance > 0.0)?;
        let mut table = lightness::bands(tolerance);
        // A frame may be at the current limit already.
        if never_brighter || project.board.current_limit_ma.is_some() {
            table.iter_mut().zip(0..=255).for_each(|(band, duty)| band[1] = duty);
        }
        Some(Self(table))
    }

    /// The values that each register may have in each frame from `first` on, which begin at `times`.
    pub fn bands<'a>(
        &self,
        image: impl Fn(usize) -> &'a [u8],
        times: &[u32],
        first: usize,
        end_ms: u32,
    ) -> Vec<[u8; 2]> {
        let width = image(first).len();
        let (mut bands, mut since) = (vec![[0; 2]; times.len() * width], vec![0; width]);
        for frame in 1..=times.len() {
            let (before, next) = (image(first + frame - 1), times.get(frame));
            let now = next.copied().unwrap_or(end_ms);
            for at in
                (0..width).filter(|&at| next.is_none() || image(first + frame)[at] != before[at])
            {
                let holds = now - times[since[at]] >= HOLD_MS;
                let band = if holds { [before[at]; 2] } else { self.0[usize::from(before[at])] };
                (since[at]..frame).for_each(|held| bands[held * width + at] = band);
                since[at] = frame;
            }
        }
        bands
    }
}

/// Replaces the duties of a segment. Its first frame stays exact.
pub fn thin(
    images: &mut ChipFrames,
    tolerance: &Tolerance,
    layout: &ChipLayout,
    segment: &Segment,
    times: &[u32],
) {
    let (first, width) = (segment.frames.start, layout.outputs.len());
    let bands = tolerance.bands(
        |frame| &images.image(frame)[..width],
        &times[segment.frames.clone()],
        first,
        segment.end_ms,
    );
    let mut shown = images.image(first)[..width].to_vec();
    for frame in segment.frames.clone().skip(1) {
        let ahead = &bands[(frame - first) * width..];
        let (wanted, before) = (&mut images.image_mut(frame)[..width], shown.clone());
        let stale = |at: usize| !(ahead[at][0]..=ahead[at][1]).contains(&before[at]);
        plan_runs(0..width, layout.entry.longest.into(), stale, |run| {
            // A bridged register is written anyway, so it too gets a fresh value.
            for at in run {
                let [low, high] = overlap(ahead[at..].iter().step_by(width).take(LOOK_AHEAD));
                shown[at] = if stale(at) { wanted[at] } else { before[at] }.clamp(low, high);
            }
        });
        wanted.copy_from_slice(&shown);
    }
}

/// The values that lie in as many of the leading bands as possible.
pub fn overlap<'a>(bands: impl Iterator<Item = &'a [u8; 2]>) -> [u8; 2] {
    let mut shared = [0, 255];
    for &[low, high] in bands {
        if low > shared[1] || high < shared[0] {
            break;
        }
        shared = [low.max(shared[0]), high.min(shared[1])];
    }
    shared
}
