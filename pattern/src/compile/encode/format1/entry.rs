//! The way into a pattern from any moment of any other.

use super::script::Script;
use crate::compile::family;
use crate::compile::plan::{ChipLayout, GLOBAL_CURRENT, ON_OFF, Plan};
use crate::compile::stream::ChipFrames;

/// What the patterns of a program can leave behind in one chip.
pub(super) struct StaleRegisters {
    /// For each byte of the image: whether it can differ from what the set-up wrote.
    stale: Vec<bool>,
    engine: bool,
}

impl StaleRegisters {
    pub fn none(layout: &ChipLayout) -> Self {
        Self { stale: vec![false; layout.dark().len()], engine: false }
    }

    pub fn add(&mut self, layout: &ChipLayout, images: &ChipFrames, plan: &Plan) {
        let dark = layout.dark();
        for image in images.images() {
            for ((stale, byte), dark) in self.stale.iter_mut().zip(image).zip(&dark) {
                *stale |= byte != dark;
            }
        }
        for assigned in plan.segments().filter_map(|segment| segment.engines_of(layout)) {
            self.engine = true;
            assigned
                .held
                .iter()
                .for_each(|&(channel, _)| self.stale[layout.offset(channel)] = true);
        }
    }

    /// Appends what brings the chip to an image, with no engine running. No LED is brighter on
    /// the way than before or after.
    pub fn enter(&self, script: &mut Script, layout: &ChipLayout, image: &[u8]) {
        let stale = |at: usize| self.stale[at];
        // Old duties under new bits or a new current could be anything, so all is dark meanwhile.
        let blank = self.stale.len() > ON_OFF.start && self.stale[ON_OFF.start..].contains(&true);
        if blank {
            layout.write(script, &layout.blocks[2], &[0; GLOBAL_CURRENT + 1], |_| true);
        }
        layout.blocks.iter().take(2).for_each(|block| layout.write(script, block, image, stale));
        // An engine stops after the duties are in: those that it ran with may be its peaks.
        if self.engine {
            script.extend(&family::halt(layout.part, layout.place));
        }
        if blank {
            layout.write(script, &layout.blocks[2], image, |_| true);
        }
    }
}
