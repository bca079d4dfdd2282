//! What it costs on the bus to bring a chip from one image to another.

use glowline_driver::raw::clocks;

use super::runs::plan_runs;
use crate::compile::plan::{Block, ChipLayout, GLOBAL_CURRENT};

/// An unlock and a select, or a latch: transfers of a register and one value.
const ONE_WRITE: usize = clocks(2);

impl ChipLayout {
    /// The bus clocks from one image to another. `page` follows the page that is selected.
    pub fn clocks(&self, from: &[u8], to: &[u8], page: &mut u8) -> usize {
        let mut total = 0;
        for block in self.differences(from, to) {
            let stale = |at: usize| from[at] != to[at];
            plan_runs(block.bytes.clone(), self.entry.longest.into(), stale, |run| {
                total += clocks(1 + run.len());
            });
            if self.entry.chip.latch().is_some() {
                total += ONE_WRITE;
            } else if std::mem::replace(page, block.target.page()) != block.target.page() {
                total += 2 * ONE_WRITE;
            }
        }
        total
    }

    /// The blocks that differ, in an order in which no dot is brighter on the way than at an end:
    /// duties go before the bits that switch them on, and the current falls first or rises last.
    pub fn differences<'a>(
        &'a self,
        from: &'a [u8],
        to: &'a [u8],
    ) -> impl Iterator<Item = &'a Block> {
        let falls = to.get(GLOBAL_CURRENT) < from.get(GLOBAL_CURRENT);
        let (rest, first) = self.blocks.split_at(self.blocks.len() - usize::from(falls));
        first
            .iter()
            .chain(rest)
            .filter(|block| from[block.bytes.clone()] != to[block.bytes.clone()])
    }
}
