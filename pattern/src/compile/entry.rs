//! The way into a pattern from any moment of any other.

use super::lane::{GLOBAL_CURRENT, Lane, ON_OFF};
use super::record;
use super::script::Script;
use super::section::Score;
use super::stream::Reel;

/// What the patterns of a program can leave behind in one chip.
pub(super) struct Leftovers {
    /// For each byte of the image: whether it can differ from what the set-up wrote.
    stale: Vec<bool>,
    engine: bool,
}

impl Leftovers {
    pub fn none(lane: &Lane) -> Self {
        Self { stale: vec![false; lane.dark().len()], engine: false }
    }

    pub fn add(&mut self, lane: &Lane, reel: &Reel, score: &Score) {
        let dark = lane.dark();
        for image in reel.images() {
            for ((stale, byte), dark) in self.stale.iter_mut().zip(image).zip(&dark) {
                *stale |= byte != dark;
            }
        }
        for takeover in score.stretches().filter_map(|stretch| stretch.takeover(lane)) {
            self.engine = true;
            takeover.held.iter().for_each(|&(channel, _)| self.stale[lane.offset(channel)] = true);
        }
    }

    /// Appends what brings the chip to an image, with no engine running. No LED is brighter on
    /// the way than before or after.
    pub fn enter(&self, script: &mut Script, lane: &Lane, image: &[u8]) {
        let stale = |at: usize| self.stale[at];
        // Old duties under new bits or a new current could be anything, so all is dark meanwhile.
        let blank = self.stale.len() > ON_OFF.start && self.stale[ON_OFF.start..].contains(&true);
        if blank {
            lane.write(script, &lane.blocks[2], &[0; GLOBAL_CURRENT + 1], |_| true);
        }
        lane.blocks.iter().take(2).for_each(|block| lane.write(script, block, image, stale));
        // An engine stops after the duties are in: those that it ran with may be its peaks.
        if self.engine {
            script.append(&record::halt(lane.part, lane.place));
        }
        if blank {
            lane.write(script, &lane.blocks[2], image, |_| true);
        }
    }
}
