//! The operations that bring a chip from one image to another.

use glowline_protocol::program::Op;

use super::script::Script;
use crate::compile::plan::{Block, ChipLayout};
use crate::compile::stream::plan_runs;

impl ChipLayout {
    /// Appends the writes from one image to another, and the latch.
    pub(super) fn change(&self, script: &mut Script, from: &[u8], to: &[u8]) {
        for block in self.differences(from, to) {
            self.write(script, block, to, |at| from[at] != to[at]);
        }
    }

    /// Appends the writes of one block for the bytes of an image that are `stale`, and the latch.
    pub(super) fn write(
        &self,
        script: &mut Script,
        block: &Block,
        image: &[u8],
        stale: impl Fn(usize) -> bool,
    ) {
        let mut wrote = false;
        plan_runs(block.bytes.clone(), self.entry.longest.into(), stale, |run| {
            let first = block.first + (run.start - block.bytes.start) as u8;
            script.write(block.target, first, &image[run]);
            wrote = true;
        });
        if wrote && self.entry.chip.latch().is_some() {
            script.push(Op::Latch(self.place as u8));
        }
    }
}
