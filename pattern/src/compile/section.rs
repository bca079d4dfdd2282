//! The parts of a pattern: sections, which play some number of times, and within them stretches,
//! in which the same engines run.

use std::ops::Range;

use super::lane::Lane;
use super::offload::Takeover;
use super::script::Script;
use crate::project::{Pattern, Plays};

/// The number of passes of a section that repeats until it is told to finish.
pub(super) const ENDLESS: u32 = 0;

/// Who plays what.
pub(super) struct Score {
    pub sections: Vec<Section>,
}

pub(super) struct Section {
    /// At least one.
    pub stretches: Vec<Stretch>,
    pub passes: u32,
}

pub(super) struct Stretch {
    /// At least one.
    pub frames: Range<usize>,
    /// When it ends on the timeline.
    pub end_ms: u32,
    /// One for each chip at most.
    pub takeovers: Vec<Takeover>,
    /// What the player does in place of frames, if the engines play all that moves.
    pub alone: Option<Script>,
}

impl Score {
    /// A pattern whose frames are at `times`, all streamed. Unless it plays for ever, its last
    /// section is the frame that stays.
    pub fn streamed(pattern: &Pattern, times: &[u32]) -> Self {
        let length = pattern.length_ms;
        let spans = match pattern.plays {
            Plays::Once => vec![(0..length, 1)],
            Plays::Times(count) => vec![(0..length, count)],
            Plays::Forever => vec![(0..length, ENDLESS)],
            Plays::Loop { start_ms, end_ms } => {
                vec![(0..start_ms, 1), (start_ms..end_ms, ENDLESS), (end_ms..length, 1)]
            }
        };
        let spans = spans.into_iter().filter(|(span, _)| !span.is_empty());
        let section =
            |(span, passes)| Section { stretches: vec![Stretch::over(span, times)], passes };
        let mut sections: Vec<Section> = spans.map(section).collect();
        if pattern.plays != Plays::Forever {
            let frames = times.len() - 1..times.len();
            sections
                .push(Section::once(Stretch { frames, ..Stretch::over(length..length, times) }));
        }
        Self { sections }
    }

    pub fn stretches(&self) -> impl Iterator<Item = &Stretch> {
        self.sections.iter().flat_map(|section| &section.stretches)
    }
}

impl Section {
    pub fn once(stretch: Stretch) -> Self {
        Self { stretches: vec![stretch], passes: 1 }
    }

    pub fn frames(&self) -> Range<usize> {
        self.stretches[0].frames.start..self.last().frames.end
    }

    pub fn last(&self) -> &Stretch {
        &self.stretches[self.stretches.len() - 1]
    }
}

impl Stretch {
    /// The frames that begin in a span of the timeline, streamed.
    pub fn over(span: Range<u32>, times: &[u32]) -> Self {
        let index = |at_ms: u32| times.partition_point(|&time| time < at_ms);
        Self {
            frames: index(span.start)..index(span.end),
            end_ms: span.end,
            takeovers: Vec::new(),
            alone: None,
        }
    }

    pub fn takeover(&self, lane: &Lane) -> Option<&Takeover> {
        self.takeovers.iter().find(|takeover| takeover.chip == lane.place)
    }
}
