//! Splits a pattern into the stretches that play a different number of times.

use std::ops::Range;

use crate::project::{Pattern, Plays};

/// The number of passes of a section that repeats until it is told to finish.
pub(super) const ENDLESS: u32 = 0;

#[derive(Clone, Debug)]
pub(super) struct Section {
    /// Its frames.
    pub frames: Range<usize>,
    /// When it ends on the timeline.
    pub end_ms: u32,
    pub passes: u32,
}

/// The sections of a pattern whose frames are at `times`. The last is the frame that stays.
pub(super) fn sections(pattern: &Pattern, times: &[u32]) -> Vec<Section> {
    let length = pattern.length_ms;
    let spans = match pattern.plays {
        Plays::Once => vec![(0, length, 1)],
        Plays::Times(count) => vec![(0, length, count)],
        Plays::Forever => vec![(0, length, ENDLESS)],
        Plays::Loop { start_ms, end_ms } => {
            vec![(0, start_ms, 1), (start_ms, end_ms, ENDLESS), (end_ms, length, 1)]
        }
    };
    let index = |at_ms: u32| times.partition_point(|&time| time < at_ms);
    let section =
        |(start, end_ms, passes)| Section { frames: index(start)..index(end_ms), end_ms, passes };
    let mut sections: Vec<Section> = spans.into_iter().map(section).collect();
    sections.retain(|section| !section.frames.is_empty());
    sections.push(Section { frames: times.len() - 1..times.len(), end_ms: length, passes: 1 });
    sections
}
