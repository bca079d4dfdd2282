//! What one chip's registers hold in each frame of a pattern.

use std::ops::Range;

use crate::compile::plan::{ChipLayout, Plan};
use crate::render::Levels;

/// The images of one chip, one for each frame of a pattern.
#[derive(Clone)]
pub struct ChipFrames {
    width: usize,
    bytes: Vec<u8>,
}

impl ChipFrames {
    /// The duties of the design, and under the engines of a plan what those hold.
    pub fn exact(layout: &ChipLayout, levels: &Levels, plan: &Plan) -> Self {
        let dark = layout.dark();
        let mut images = Self { width: dark.len(), bytes: dark.repeat(levels.times().len()) };
        for segment in plan.segments() {
            let held = segment.engines_of(layout).map_or(&[][..], |assigned| &assigned.held);
            for frame in segment.frames.clone() {
                let image = images.image_mut(frame);
                let duties = layout.duties(levels.frame(frame)).enumerate();
                for (channel, duty) in duties.chain(held.iter().copied()) {
                    image[layout.offset(channel)] = duty;
                }
            }
        }
        images
    }

    pub fn image(&self, frame: usize) -> &[u8] {
        &self.bytes[self.bytes_of(frame)]
    }

    pub fn images(&self) -> impl Iterator<Item = &[u8]> {
        self.bytes.chunks(self.width)
    }

    pub fn image_mut(&mut self, frame: usize) -> &mut [u8] {
        let bytes = self.bytes_of(frame);
        &mut self.bytes[bytes]
    }

    pub fn images_mut(&mut self) -> impl Iterator<Item = &mut [u8]> {
        self.bytes.chunks_mut(self.width)
    }

    fn bytes_of(&self, frame: usize) -> Range<usize> {
        frame * self.width..(frame + 1) * self.width
    }
}
