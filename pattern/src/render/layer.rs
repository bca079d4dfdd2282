//! A clip, made ready to give the light of its LEDs at any time.

use super::keyframes;
use super::light::{Gamma, Light};
use crate::project::{Blend, Clip, Content};

pub(super) struct Layer<'a> {
    pub clip: &'a Clip,
    pub blend: Blend,
    /// The track's LEDs, as places on the board.
    pub leds: &'a [usize],
    /// For frames: when each ends.
    frame_ends: Vec<u32>,
}

impl<'a> Layer<'a> {
    pub fn new(clip: &'a Clip, blend: Blend, leds: &'a [usize]) -> Self {
        let mut frame_ends = Vec::new();
        if let Content::Frames(frames) = &clip.content {
            for frame in &frames.frames {
                frame_ends.push(frame.ms.saturating_add(*frame_ends.last().unwrap_or(&0)));
            }
        }
        Self { clip, blend, leds, frame_ends }
    }

    /// Whether its light is a duty already.
    pub fn is_raw(&self) -> bool {
        matches!(&self.clip.content, Content::Frames(frames) if frames.raw)
    }

    /// Fills `lights`, one for each of its LEDs. At the `end` of the pattern a fade has arrived,
    /// while a step that would begin there has not.
    pub fn paint(&self, at_ms: u32, end: bool, gamma: &Gamma, lights: &mut [Light]) {
        let content_ms = self.clip.content_ms(at_ms);
        match &self.clip.content {
            Content::Keyframes(keys) => lights.fill(keyframes::light_at(keys, content_ms, gamma)),
            Content::Frames(frames) => {
                let Some(period) = self.frame_ends.last() else { return lights.fill([0.0; 3]) };
                let within = content_ms.saturating_sub(end.into()) % period;
                let frame = &frames.frames[self.frame_ends.partition_point(|&ms| ms <= within)];
                for (led, light) in lights.iter_mut().enumerate() {
                    let color = frames.color(frame, led);
                    *light = match frames.raw {
                        true => color.0.map(|duty| f32::from(duty) * (1.0 / 255.0)),
                        false => gamma.light(color),
                    };
                }
            }
        }
    }
}
