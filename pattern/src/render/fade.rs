//! How much of a clip shows at a time: its fades, its opacity, and its cross-fade with the clip
//! that it follows.

use std::ops::Range;

use crate::project::{Clip, Track};

/// From 0 to 1, at a time of the pattern within the clip.
pub(super) fn opacity(clip: &Clip, at_ms: u32) -> f32 {
    let ramp = |ms: u32, fade_ms: u32| if ms < fade_ms { ms as f32 / fade_ms as f32 } else { 1.0 };
    let rising = ramp(at_ms.saturating_sub(clip.start_ms), clip.fade_in_ms);
    let falling = ramp(clip.end_ms().saturating_sub(at_ms), clip.fade_out_ms);
    rising.min(falling) * (clip.opacity_percent as f32 / 100.0)
}

/// The times of the pattern in which a clip fades in, and out.
pub(super) fn spans(clip: &Clip) -> [Range<u32>; 2] {
    let [rise_ms, fall_ms] = [clip.fade_in_ms, clip.fade_out_ms].map(|ms| ms.min(clip.length_ms));
    [clip.start_ms..clip.start_ms + rise_ms, clip.end_ms() - fall_ms..clip.end_ms()]
}

/// A track's clips from the lowest, each with the time in which it takes over from those before it.
pub(super) fn stacked(track: &Track) -> Vec<(&Clip, Range<u32>)> {
    let mut clips: Vec<(&Clip, Range<u32>)> = track.clips.iter().zip(track.cross_fades()).collect();
    if track.cross_fade {
        clips.sort_by_key(|(clip, _)| (clip.start_ms, clip.end_ms()));
    }
    clips
}
