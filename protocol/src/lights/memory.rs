//! Divides a player's memory into the buffers that its program asks for.

use core::cell::Cell;

use crate::format2::{Duties, SWITCH_BYTES, Tables};

/// Each buffer has a duty for every channel.
#[derive(Clone, Copy)]
pub(super) struct Memory<'m> {
    all: Duties<'m>,
    channels: usize,
    buffers: usize,
    images: usize,
}

impl<'m> Memory<'m> {
    pub fn new(memory: &'m mut [u8], tables: &Tables) -> Self {
        let Tables { channels, buffers, images, .. } = *tables;
        Self { all: Cell::from_mut(memory).as_slice_of_cells(), channels, buffers, images }
    }

    /// What the chips' PWM registers hold.
    pub fn shown(&self) -> Duties<'m> {
        self.buffer(0)
    }

    /// The frame that is being made.
    pub fn frame(&self) -> Duties<'m> {
        self.buffer(1)
    }

    /// One pattern, before it is blended. Patterns that only replace are drawn into the frame.
    pub fn pattern(&self) -> Duties<'m> {
        self.buffer(if self.buffers > 2 { 2 } else { 1 })
    }

    /// The frame with a layer's outgoing patterns on it.
    pub fn outgoing(&self) -> Duties<'m> {
        self.buffer(3)
    }

    /// The latest frame of a recording.
    pub fn image(&self, index: usize) -> Duties<'m> {
        self.buffer(self.buffers + index)
    }

    /// What the on/off bits of the chip at a place hold.
    pub fn switches(&self, chip: usize) -> Duties<'m> {
        self.part(self.channels * (self.buffers + self.images) + chip * SWITCH_BYTES, SWITCH_BYTES)
    }

    fn buffer(&self, index: usize) -> Duties<'m> {
        self.part(index * self.channels, self.channels)
    }

    fn part(&self, start: usize, length: usize) -> Duties<'m> {
        self.all.get(start..start + length).unwrap_or_default()
    }
}
