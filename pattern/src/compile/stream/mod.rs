//! What the MCU writes, frame by frame.

mod lossy;
mod runs;
mod schedule;
mod style;

use std::ops::Range;

pub(super) use runs::plan;
pub use schedule::Overload;
pub(super) use schedule::{Shot, schedule};

use super::lane::Lane;
use super::section::Score;
use crate::project::Project;
use crate::render::Levels;

/// The images of one chip, one for each frame of a pattern.
#[derive(Clone)]
pub(super) struct Reel {
    width: usize,
    bytes: Vec<u8>,
}

impl Reel {
    /// The cheapest images that show what the engines leave to be streamed.
    pub fn new(project: &Project, lane: &Lane, levels: &Levels, score: &Score) -> Self {
        let dark = lane.dark();
        let mut reel = Self { width: dark.len(), bytes: dark.repeat(levels.times().len()) };
        for stretch in score.stretches() {
            let held = stretch.takeover(lane).map_or(&[][..], |takeover| &takeover.held);
            for frame in stretch.frames.clone() {
                let image = reel.image_mut(frame);
                let duties = lane.duties(levels.frame(frame)).enumerate();
                for (channel, duty) in duties.chain(held.iter().copied()) {
                    image[lane.offset(channel)] = duty;
                }
            }
            if project.tuning.tolerance > 0.0 {
                lossy::thin(&mut reel, project, lane, stretch, levels.times());
            }
        }
        style::cheapest(reel, lane, score)
    }

    pub fn image(&self, frame: usize) -> &[u8] {
        &self.bytes[self.bytes_of(frame)]
    }

    pub fn images(&self) -> impl Iterator<Item = &[u8]> {
        self.bytes.chunks(self.width)
    }

    fn image_mut(&mut self, frame: usize) -> &mut [u8] {
        let bytes = self.bytes_of(frame);
        &mut self.bytes[bytes]
    }

    fn images_mut(&mut self) -> impl Iterator<Item = &mut [u8]> {
        self.bytes.chunks_mut(self.width)
    }

    fn bytes_of(&self, frame: usize) -> Range<usize> {
        frame * self.width..(frame + 1) * self.width
    }
}
