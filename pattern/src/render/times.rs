//! Chooses the moments at which a pattern is rendered.

use std::ops::Range;

use crate::project::{Clip, Content, Easing, Pattern, Plays};

/// Every edge at its own time, and frames between edges wherever the light moves smoothly. The
/// last time is the pattern's length. `None` if there would be more than `most`.
pub(super) fn frame_times(pattern: &Pattern, most: usize) -> Option<Vec<u32>> {
    let length = pattern.length_ms;
    let mut found = Found { edges: vec![0, length], smooth: Vec::new(), length, most };
    if let Plays::Loop { start_ms, end_ms } = pattern.plays {
        found.edges.extend([start_ms, end_ms]);
    }
    for clip in pattern.playing_tracks().flat_map(|(_, track)| &track.clips) {
        found.add_clip(clip)?;
    }
    found.tidy()?;
    found.smooth.sort_by_key(|span| span.start);

    let mut smooth = found.smooth.into_iter().peekable();
    let (mut times, mut smooth_until) = (Vec::new(), 0);
    for pair in found.edges.windows(2) {
        while let Some(span) = smooth.next_if(|span| span.start <= pair[0]) {
            smooth_until = span.end.max(smooth_until);
        }
        times.push(pair[0]);
        if pair[0] < smooth_until {
            // A frame just before an edge would cost a transfer and barely show.
            let last = pair[1].saturating_sub(pattern.frame_ms.div_ceil(2));
            let grid = (pair[0]..=last).step_by(pattern.frame_ms as usize).skip(1);
            times.extend(grid.take(most));
        }
        if times.len() > most {
            return None;
        }
    }
    times.push(length);
    Some(times)
}

struct Found {
    edges: Vec<u32>,
    smooth: Vec<Range<u32>>,
    length: u32,
    most: usize,
}

impl Found {
    fn add_clip(&mut self, clip: &Clip) -> Option<()> {
        self.edges.extend([clip.start_ms, clip.end_ms()]);
        // Where a time of the content shows, or the nearer end of the clip.
        let place = |content_ms: u32| {
            clip.start_ms + content_ms.saturating_sub(clip.offset_ms).min(clip.length_ms)
        };
        match &clip.content {
            Content::Keyframes(keys) => {
                self.edges.extend(keys.iter().map(|key| place(key.at_ms)));
                let moves = keys.windows(2).filter(|two| two[0].ease != Easing::Hold);
                let moves = moves.filter(|two| two[0].color != two[1].color);
                self.smooth.extend(moves.map(|two| place(two[0].at_ms)..place(two[1].at_ms)));
            }
            Content::Frames(frames) => {
                let steps: Vec<u32> = frames.frames.iter().map(|frame| frame.ms).collect();
                self.add_steps(clip, &steps)?;
            }
        }
        Some(())
    }

    /// Adds the edges of content that goes through steps of these lengths, over and over.
    fn add_steps(&mut self, clip: &Clip, steps: &[u32]) -> Option<()> {
        let period: u64 = steps.iter().copied().map(u64::from).sum();
        let Some(phase) = u64::from(clip.offset_ms).checked_rem(period) else { return Some(()) };
        let mut at = i64::from(clip.start_ms) - phase as i64;
        for &step in steps.iter().cycle() {
            at += i64::from(step);
            if at >= clip.end_ms().min(self.length).into() {
                break;
            }
            self.edges.push(at.max(clip.start_ms.into()) as u32);
            if self.edges.len() > 2 * self.most {
                self.tidy()?;
            }
        }
        Some(())
    }

    fn tidy(&mut self) -> Option<()> {
        self.edges.retain(|&at| at <= self.length);
        self.edges.sort_unstable();
        self.edges.dedup();
        (self.edges.len() <= self.most).then_some(())
    }
}
