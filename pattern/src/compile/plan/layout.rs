//! One chip as the compiler sees it: an image of the registers that frames change.

use std::ops::Range;

use glowline_driver::is31fl3723::{page, register};
use glowline_protocol::program::{ChipEntry, Target};

use crate::project::{Board, Part, bus_time};

/// Where an IS31FL3723's image has its on/off bits, and its global current.
pub const ON_OFF: Range<usize> = 192..216;
pub const GLOBAL_CURRENT: usize = 216;

/// Consecutive registers of an image.
#[derive(Clone)]
pub struct Block {
    pub target: Target,
    pub first: u8,
    pub bytes: Range<usize>,
}

/// An image begins with the PWM block, in register order.
pub struct ChipLayout {
    /// Its place on the board and in the program.
    pub place: usize,
    pub part: Part,
    pub entry: ChipEntry,
    /// For each of the chip's channels: its place in LED order, if it has an LED.
    pub outputs: Vec<Option<usize>>,
    pub blocks: Vec<Block>,
}

impl ChipLayout {
    pub fn all(board: &Board) -> Vec<Self> {
        let mut layouts = Vec::new();
        for (place, chip) in board.chips.iter().enumerate() {
            let (part, kind) = (chip.part, chip.part.chip());
            let block = |(page, first): (u8, u8), bytes: Range<usize>| Block {
                target: Target::new(place as u8, page),
                first,
                bytes,
            };
            let registers = part.model().pwm_registers();
            let mut blocks = vec![block(kind.pwm_block(), 0..registers)];
            if let Part::Is31fl3723(_) = part {
                blocks.push(block((page::LED_CONTROL, register::ON_OFF), ON_OFF));
                let current = GLOBAL_CURRENT..GLOBAL_CURRENT + 1;
                blocks.push(block((page::FUNCTION, register::GLOBAL_CURRENT), current));
            }
            let longest = bus_time::longest_run(board, part);
            let entry = ChipEntry { chip: kind, address: chip.address.0, longest };
            layouts.push(Self { place, part, entry, outputs: vec![None; registers], blocks });
        }
        for (index, output) in board.outputs().into_iter().enumerate() {
            layouts[output.chip].outputs[output.channel] = Some(index);
        }
        layouts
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

    /// The channels that have an LED.
    pub fn used_channels(&self) -> impl Iterator<Item = usize> {
        (0..self.outputs.len()).filter(|&channel| self.outputs[channel].is_some())
    }

    /// The duty of each of the chip's channels in a frame of the design.
    pub fn duties<'a>(&'a self, frame: &'a [u8]) -> impl Iterator<Item = u8> {
        self.outputs.iter().map(|output| output.map_or(0, |output| frame[output]))
    }

    /// Where a channel's duty is in an image.
    pub fn offset(&self, channel: usize) -> usize {
        self.entry.chip.pwm_offset(channel)
    }
}
