//! What follows a program's patterns: its memory, its chips' channels, its inputs and its layers.

use core::ops::Range;

use glowline_driver::{Chip, Model};

use super::read::{ChannelSet, Reader, records};
use super::{Blend, SWITCH_BYTES};
use crate::header::ChipEntry;

/// The bytes of a [`ChipRecord`].
pub(super) const CHIP_RECORD: usize = 6;

/// The tables of a program.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'a> {
    /// The channels of all chips: each chip's PWM registers, in the order of their addresses.
    pub channels: usize,
    /// The buffers of a duty for each channel: what the chips show and what they should, a third
    /// for layers that blend, and a fourth for layers that fade.
    pub buffers: usize,
    /// The further buffers that recordings are decoded into.
    pub images: usize,
    /// Whether a pattern switches dots off, so that the on/off bits have to be remembered.
    pub switches: bool,
    /// The most that the duties, each times its chip's weight, may add up to. 0 is no limit.
    pub current_limit: u32,
    /// A [`ChipRecord`] for each chip.
    pub chips: &'a [u8],
    /// The [`InputRecord`]s of the project's own inputs.
    pub inputs: &'a [u8],
    /// A curve from a colour's code to its duty, if a rule tints.
    pub gamma: &'a [u8],
    /// The low and the high bit of each channel's colour: 0 is mono, then red, green and blue.
    pub colors: [ChannelSet<'a>; 2],
    /// The [`LayerRecord`]s, lowest first.
    pub layers: &'a [u8],
}

/// A chip, as the player of format 2 needs it.
#[derive(Clone, Debug)]
pub struct ChipRecord {
    /// Its place in the program.
    pub place: usize,
    /// Its kind.
    pub kind: Chip,
    /// The most data bytes in a transfer.
    pub longest: u8,
    /// Its channels, among those of all chips.
    pub channels: Range<usize>,
    /// The PWM register of its first channel.
    pub first_register: u8,
    /// An IS31FL3723's global current at full brightness.
    pub global_current: u8,
    /// An IS31FL3723's configuration register while no engine runs.
    pub configuration: u8,
    /// The current of one step of duty, in the unit of the current limit.
    pub weight: u16,
}

impl ChipRecord {
    /// A model with the registers that it has. A record tells no more of the model than that.
    pub fn model(&self) -> Model {
        let nine = Model::IS31FL3199;
        let is_nine = self.kind == nine.family() && self.channels.len() == nine.pwm_registers();
        if is_nine { nine } else { Model::of(self.kind) }
    }
}

/// An input of the project. The player keeps a value as its distance from the least.
#[derive(Clone, Copy, Debug)]
pub struct InputRecord<'a> {
    /// A choice, switch, number, event or colour, from 0.
    pub kind: u32,
    /// Its least value.
    pub least: i32,
    /// How far its greatest value is above that.
    pub span: u32,
    /// How far its first value is above that.
    pub initial: u32,
    /// 0 for no pin, 1 to 6 for a trigger, or 8 times (a chip's place + 1) plus a GPIO from OUT9.
    pub pin: u32,
    /// Its name and then those of its choices, each a block.
    pub names: &'a [u8],
}

/// A layer.
#[derive(Clone, Copy, Debug, Default)]
pub struct LayerRecord<'a> {
    /// How it lies over earlier layers.
    pub blend: Blend,
    /// How long a change of rule takes.
    pub fade_ms: u16,
    /// Whether a pattern streams rather than restart an engine that runs.
    pub keeps_phase: bool,
    /// Its [`Rule`]s.
    pub rules: &'a [u8],
}

/// A rule. Inputs are named by their numbers.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rule<'a> {
    /// The place of the pattern that it plays.
    pub pattern: u32,
    /// The input after whose change it holds.
    pub after: Option<usize>,
    /// For how long.
    pub for_ms: u32,
    /// The input that places its playhead.
    pub position: Option<usize>,
    /// That input's span.
    pub position_span: u32,
    /// The input that tints it.
    pub tint: Option<usize>,
    /// For each condition: an input, the lowest value that meets it, and how many more do.
    pub conditions: &'a [u8],
}

impl<'a> Tables<'a> {
    /// Reads them.
    #[inline(never)]
    pub fn read(reader: &mut Reader<'a>) -> Self {
        Self {
            channels: usize::from(reader.number() as u16),
            buffers: reader.byte().into(),
            images: reader.byte().into(),
            switches: reader.byte() != 0,
            current_limit: reader.number(),
            chips: reader.block(),
            inputs: reader.block(),
            gamma: reader.block(),
            colors: [ChannelSet(reader.block()), ChannelSet(reader.block())],
            layers: reader.block(),
        }
    }

    /// The bytes of memory that a player needs for its buffers.
    pub fn memory_bytes(&self) -> usize {
        let switches =
            if self.switches { self.chips.len() / CHIP_RECORD * SWITCH_BYTES } else { 0 };
        self.channels * (self.buffers + self.images) + switches
    }

    /// The chip at a place in `program`.
    #[inline(never)]
    pub fn chip(&self, program: &[u8], place: usize) -> Option<ChipRecord> {
        let ChipEntry { chip: kind, longest, .. } = ChipEntry::of(program, place.try_into().ok()?)?;
        let (before, rest) = self.chips.as_chunks::<CHIP_RECORD>().0.split_at_checked(place)?;
        let &[first_register, count, global_current, configuration, low, high] = rest.first()?;
        let start = before.iter().map(|record| usize::from(record[1])).sum();
        Some(ChipRecord {
            place,
            kind,
            longest,
            channels: start..start + usize::from(count),
            first_register,
            global_current,
            configuration,
            weight: u16::from_le_bytes([low, high]),
        })
    }

    /// The project's own inputs.
    pub fn all_inputs(&self) -> impl Iterator<Item = InputRecord<'a>> + use<'a> {
        records(self.inputs, InputRecord::read)
    }

    /// The layers, lowest first.
    pub fn all_layers(&self) -> impl Iterator<Item = LayerRecord<'a>> + use<'a> {
        records(self.layers, LayerRecord::read)
    }

    /// 0 for a mono LED's channel, and otherwise 1, 2 or 3 for red, green or blue.
    pub(crate) fn color_of(&self, channel: usize) -> usize {
        usize::from(self.colors[0].has(channel)) | usize::from(self.colors[1].has(channel)) << 1
    }
}

impl<'a> InputRecord<'a> {
    /// The codes of its kinds.
    pub const CHOICE: u32 = 0;
    #[expect(missing_docs, reason = "as above")]
    pub const SWITCH: u32 = 1;
    #[expect(missing_docs, reason = "as above")]
    pub const NUMBER: u32 = 2;
    #[expect(missing_docs, reason = "as above")]
    pub const EVENT: u32 = 3;
    #[expect(missing_docs, reason = "as above")]
    pub const COLOR: u32 = 4;

    pub(super) fn read(reader: &mut Reader<'a>) -> Self {
        Self {
            kind: reader.number(),
            least: reader.signed(),
            span: reader.number(),
            initial: reader.number(),
            pin: reader.number(),
            names: reader.block(),
        }
    }
}

impl<'a> LayerRecord<'a> {
    pub(super) fn read(reader: &mut Reader<'a>) -> Self {
        Self {
            blend: Blend::from_code(reader.number()).unwrap_or_default(),
            fade_ms: reader.number() as u16,
            keeps_phase: reader.number() != 0,
            rules: reader.block(),
        }
    }

    /// Its rules, of which the first that holds plays.
    pub fn all_rules(&self) -> impl Iterator<Item = Rule<'a>> + use<'a> {
        records(self.rules, Rule::read)
    }
}

impl<'a> Rule<'a> {
    /// Reads the next one. An input is stored as its number plus 1, or as 0 for none.
    #[inline(never)]
    pub fn read(reader: &mut Reader<'a>) -> Self {
        let input = |reader: &mut Reader| (reader.number() as usize).checked_sub(1);
        Self {
            pattern: reader.number(),
            after: input(reader),
            for_ms: reader.number(),
            position: input(reader),
            position_span: reader.number(),
            tint: input(reader),
            conditions: reader.block(),
        }
    }

    /// For each condition: its input, the lowest value that meets it, and how many more do.
    pub fn all_conditions(&self) -> impl Iterator<Item = (usize, u32, u32)> + use<'a> {
        records(self.conditions, |reader| {
            (reader.number() as usize, reader.number(), reader.number())
        })
    }
}
