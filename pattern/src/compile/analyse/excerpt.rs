//! A part of the design, unrolled in time as an engine would have to play it.

use std::collections::HashMap;
use std::ops::Range;

use crate::compile::plan::ChipLayout;
use crate::project::Tuning;
use crate::render::Levels;

/// What follows the end of an excerpt.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    /// The player steps in: to start the engine `again`, or to stop it.
    Cut { again: bool },
    /// Nothing, and the last frame stays.
    Stays,
    /// More of the same. The excerpt holds three passes, the first of them at `from_ms`.
    Loops { from_ms: f64, period_ms: f64 },
}

/// The bus clocks that an engine costs.
#[derive(Clone, Copy)]
pub struct EngineClocks {
    /// To start it and stop it.
    pub start: usize,
    /// To begin its cycle again.
    pub restart: usize,
}

/// A frame in an excerpt. Times count from the excerpt's start.
#[derive(Clone, Copy)]
pub struct Row {
    pub frame: usize,
    pub at: f64,
    pub until: f64,
}

/// Channels of one chip that move exactly alike.
pub struct ChannelGroup {
    pub channels: Vec<usize>,
    /// The place of the first in LED order.
    pub output: usize,
    pub peak: u8,
    /// How many frames change them.
    pub changes: usize,
}

/// A design's duties channel by channel. Each try at an engine reads them that way.
pub struct Histories {
    frames: usize,
    duties: Vec<u8>,
}

impl Histories {
    pub fn new(levels: &Levels) -> Self {
        /// The frames that are turned at a time, so that both sides stay in the cache.
        const BLOCK: usize = 64;
        let (frames, width) = (levels.times().len(), levels.frame(0).len());
        let mut duties = vec![0; frames * width];
        for first in (0..frames).step_by(BLOCK) {
            let block: Vec<&[u8]> =
                (first..frames.min(first + BLOCK)).map(|frame| levels.frame(frame)).collect();
            for (output, history) in duties.chunks_mut(frames).enumerate() {
                history[first..]
                    .iter_mut()
                    .zip(&block)
                    .for_each(|(duty, frame)| *duty = frame[output]);
            }
        }
        Self { frames, duties }
    }

    /// A channel's duty in each frame.
    pub fn of(&self, output: usize) -> &[u8] {
        &self.duties[output * self.frames..][..self.frames]
    }
}

pub struct Excerpt<'a> {
    pub levels: &'a Levels,
    pub histories: &'a Histories,
    pub tuning: Tuning,
    /// The pattern's time between frames.
    pub frame_ms: u32,
    pub ending: Ending,
    /// Runs of frames, in the order in which they play.
    pub parts: Vec<Range<usize>>,
}

impl Excerpt<'_> {
    pub fn rows(&self) -> impl Iterator<Item = Row> {
        let times = self.levels.times();
        self.parts.iter().cloned().flatten().scan(0.0, |clock, frame| {
            let length = times.get(frame + 1).map_or(0, |next| next - times[frame]);
            let at = std::mem::replace(clock, *clock + f64::from(length));
            Some(Row { frame, at, until: *clock })
        })
    }

    pub fn length_ms(&self) -> f64 {
        let times = self.levels.times();
        let length = |part: &Range<usize>| times[part.end.min(times.len() - 1)] - times[part.start];
        self.parts.iter().map(length).map(f64::from).sum()
    }

    /// The frame that it begins with.
    pub fn first(&self) -> &[u8] {
        self.levels.frame(self.parts[0].start)
    }

    /// Every frame that it has, once.
    pub fn frames(&self) -> Range<usize> {
        let span = |a: Range<usize>, b: Range<usize>| a.start.min(b.start)..a.end.max(b.end);
        self.parts.iter().cloned().reduce(span).unwrap_or_default()
    }

    /// The share by which an engine's time may differ.
    pub fn time_share(&self) -> f64 {
        self.tuning.engine_time_percent / 100.0
    }

    /// The channels of a chip that move, with those that save most first.
    pub fn groups(&self, layout: &ChipLayout) -> Vec<ChannelGroup> {
        let (mut groups, mut known) = (Vec::<ChannelGroup>::new(), HashMap::new());
        for (channel, output) in layout.outputs.iter().enumerate() {
            let Some(output) = *output else { continue };
            let duties = &self.histories.of(output)[self.frames()];
            let changes = duties
                .iter()
                .zip(duties.iter().skip(1))
                .filter(|(before, after)| before != after)
                .count();
            let peak = duties.iter().copied().fold(0, u8::max);
            if changes > 0 {
                let index = *known.entry(duties).or_insert(groups.len());
                groups.extend((index == groups.len()).then(|| ChannelGroup {
                    channels: Vec::new(),
                    output,
                    peak,
                    changes,
                }));
                groups[index].channels.push(channel);
            }
        }
        groups.sort_by_key(|group| std::cmp::Reverse(group.clocks()));
        groups
    }

    /// Whether an engine that saves some bus clocks is worth those of its start or restart. One
    /// that lets the MCU sleep always is.
    pub fn pays(&self, saved: usize, EngineClocks { start, restart }: EngineClocks) -> bool {
        match self.ending {
            Ending::Cut { again } => saved > if again { restart } else { start },
            Ending::Stays | Ending::Loops { .. } => true,
        }
    }
}

impl ChannelGroup {
    /// About what streaming it costs.
    pub fn clocks(&self) -> usize {
        self.changes * glowline_driver::raw::clocks(1 + self.channels.len())
    }
}
