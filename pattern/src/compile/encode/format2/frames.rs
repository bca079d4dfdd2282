//! A pattern's frames as the player numbers its channels: each chip's PWM registers in turn.

use std::ops::Range;

use crate::compile::plan::ChipLayout;
use crate::project::Board;
use crate::render::Levels;

/// The player's channels.
pub(super) struct Channels {
    /// Those of each chip.
    pub chips: Vec<Range<usize>>,
    /// For each: its place in LED order, if it has an LED.
    pub outputs: Vec<Option<usize>>,
    /// For each LED: its channels, red first.
    pub leds: Vec<Vec<usize>>,
}

impl Channels {
    /// A matrix's registers end with the last that has an LED. The small chips have all of theirs.
    pub fn new(board: &Board, layouts: &[ChipLayout]) -> Self {
        let (mut chips, mut outputs) = (Vec::new(), Vec::new());
        for layout in layouts {
            let start = outputs.len();
            let used = layout.used_channels().last().map_or(0, |last| last + 1);
            let count =
                if layout.entry.chip.latch().is_none() { used } else { layout.outputs.len() };
            outputs.resize(start + count, None);
            for channel in layout.used_channels() {
                outputs[start + layout.offset(channel)] = layout.outputs[channel];
            }
            chips.push(start..outputs.len());
        }
        let of_led = |led: &crate::project::Led| {
            let place =
                |&channel: &u8| chips[led.chip].start + layouts[led.chip].offset(channel.into());
            led.channels.iter().map(place).collect()
        };
        Self { leds: board.leds.iter().map(of_led).collect(), chips, outputs }
    }

    pub fn count(&self) -> usize {
        self.outputs.len()
    }
}

/// A duty for each channel in each frame.
#[derive(Clone)]
pub(super) struct Frames {
    /// When each frame begins, and then when the last ends.
    pub times: Vec<u32>,
    pub width: usize,
    pub duties: Vec<u8>,
}

impl Frames {
    /// Some frames of a design. The last lasts until `end_ms`.
    pub fn of(levels: &Levels, frames: Range<usize>, end_ms: u32, channels: &Channels) -> Self {
        let mut duties = Vec::with_capacity(frames.len() * channels.count());
        for frame in frames.clone().map(|frame| levels.frame(frame)) {
            duties.extend(
                channels.outputs.iter().map(|output| output.map_or(0, |output| frame[output])),
            );
        }
        Self {
            times: [&levels.times()[frames], &[end_ms]].concat(),
            width: channels.count(),
            duties,
        }
    }

    /// The same frames, all dark.
    pub fn dark(&self) -> Self {
        Self { times: self.times.clone(), width: self.width, duties: vec![0; self.duties.len()] }
    }

    pub fn count(&self) -> usize {
        self.times.len() - 1
    }

    pub fn frame(&self, frame: usize) -> &[u8] {
        &self.duties[frame * self.width..][..self.width]
    }

    pub fn frame_mut(&mut self, frame: usize) -> &mut [u8] {
        &mut self.duties[frame * self.width..][..self.width]
    }

    pub fn duty(&self, frame: usize, channel: usize) -> u8 {
        self.duties[frame * self.width + channel]
    }

    /// Whether a frame looks like the one before it.
    pub fn is_idle(&self, frame: usize) -> bool {
        frame > 0 && self.frame(frame) == self.frame(frame - 1)
    }

    /// The frames that begin in a span of time.
    pub fn within(&self, span: Range<u32>) -> Range<usize> {
        let index = |at_ms: u32| self.times[..self.count()].partition_point(|&time| time < at_ms);
        index(span.start)..index(span.end)
    }
}
