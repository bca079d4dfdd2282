//! One chip as the compiler sees it: an image of the registers that frames change.

use std::ops::Range;

use glowline_driver::is31fl3723::{page, register};
use glowline_driver::raw::clocks;
use glowline_protocol::program::{ChipEntry, Op, Target};

use super::script::Script;
use super::{budget, stream};
use crate::project::{Board, Part};

/// Where an IS31FL3723's image has its on/off bits, and its global current.
pub(super) const ON_OFF: Range<usize> = 192..216;
pub(super) const GLOBAL_CURRENT: usize = 216;

/// An unlock and a select, or a latch: transfers of a register and one value.
const ONE_WRITE: usize = clocks(2);

/// Consecutive registers of an image.
#[derive(Clone)]
pub(super) struct Block {
    pub target: Target,
    pub first: u8,
    pub bytes: Range<usize>,
}

/// An image begins with the PWM block, in register order.
pub(super) struct Lane {
    /// Its place on the board and in the program.
    pub place: usize,
    pub part: Part,
    pub entry: ChipEntry,
    /// For each of the chip's channels: its place in LED order, if it has an LED.
    pub outputs: Vec<Option<usize>>,
    pub blocks: Vec<Block>,
}

impl Lane {
    pub fn all(board: &Board) -> Vec<Self> {
        let mut lanes = Vec::new();
        for (place, chip) in board.chips.iter().enumerate() {
            let (part, kind) = (chip.part, chip.part.chip());
            let block = |(page, first): (u8, u8), bytes: Range<usize>| Block {
                target: Target::new(place as u8, page),
                first,
                bytes,
            };
            let mut blocks = vec![block(kind.pwm_block(), 0..kind.channels())];
            if let Part::Is31fl3723(_) = part {
                blocks.push(block((page::LED_CONTROL, register::ON_OFF), ON_OFF));
                let current = GLOBAL_CURRENT..GLOBAL_CURRENT + 1;
                blocks.push(block((page::FUNCTION, register::GLOBAL_CURRENT), current));
            }
            let longest = budget::longest_run(board, part);
            let entry = ChipEntry { chip: kind, address: chip.address.0, longest };
            lanes.push(Self { place, part, entry, outputs: vec![None; kind.channels()], blocks });
        }
        for (index, output) in board.outputs().into_iter().enumerate() {
            lanes[output.chip].outputs[output.channel] = Some(index);
        }
        lanes
    }

    /// The image that the set-up leaves.
    pub fn dark(&self) -> Vec<u8> {
        let mut image = vec![0; self.outputs.len()];
        if let Part::Is31fl3723(settings) = self.part {
            image.resize(ON_OFF.end, 0xFF);
            image.push(settings.global_current);
        }
        image
    }

    /// The duty of each of the chip's channels in a frame of the design.
    pub fn duties<'a>(&'a self, frame: &'a [u8]) -> impl Iterator<Item = u8> {
        self.outputs.iter().map(|output| output.map_or(0, |output| frame[output]))
    }

    /// Where a channel's duty is in an image.
    pub fn offset(&self, channel: usize) -> usize {
        self.entry.chip.pwm_offset(channel)
    }

    /// Appends the writes from one image to another, and the latch.
    pub fn change(&self, script: &mut Script, from: &[u8], to: &[u8]) {
        for block in self.differences(from, to) {
            self.write(script, block, to, |at| from[at] != to[at]);
        }
    }

    /// Appends the writes of one block for the bytes of an image that are `stale`, and the latch.
    pub fn write(
        &self,
        script: &mut Script,
        block: &Block,
        image: &[u8],
        stale: impl Fn(usize) -> bool,
    ) {
        let mut wrote = false;
        stream::plan(block.bytes.clone(), self.entry.longest.into(), stale, |run| {
            let first = block.first + (run.start - block.bytes.start) as u8;
            script.write(block.target, first, &image[run]);
            wrote = true;
        });
        if wrote && self.entry.chip.latch().is_some() {
            script.push(Op::Latch(self.place as u8));
        }
    }

    /// The bus clocks of [`change`](Self::change). `page` follows the page that is selected.
    pub fn clocks(&self, from: &[u8], to: &[u8], page: &mut u8) -> usize {
        let mut total = 0;
        for block in self.differences(from, to) {
            let stale = |at: usize| from[at] != to[at];
            stream::plan(block.bytes.clone(), self.entry.longest.into(), stale, |run| {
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
    fn differences<'a>(&'a self, from: &'a [u8], to: &'a [u8]) -> impl Iterator<Item = &'a Block> {
        let falls = to.get(GLOBAL_CURRENT) < from.get(GLOBAL_CURRENT);
        let (rest, first) = self.blocks.split_at(self.blocks.len() - usize::from(falls));
        first
            .iter()
            .chain(rest)
            .filter(|block| from[block.bytes.clone()] != to[block.bytes.clone()])
    }
}
