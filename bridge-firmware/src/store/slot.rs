//! The two places in flash for a program. A header is written last and checked by its own CRC,
//! so a power cut leaves a slot either whole or empty.

use glowline_protocol::{checksum, program};

use crate::{FLASH_BYTES, Memory, PROGRAM_BYTES, SECTOR_BYTES};

/// Says that a header is one of this layout.
const MAGIC: u32 = u32::from_le_bytes(*b"GLS1");

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Slot(bool);

/// A slot that has a header.
#[derive(Clone, Copy)]
pub(super) struct Saved {
    pub slot: Slot,
    /// Counts saves, so that the newer of two slots wins.
    pub sequence: u32,
    pub length: usize,
    pub startup: Startup,
}

/// How a saved program plays at power-up.
#[derive(Clone, Copy)]
pub(crate) struct Startup {
    pub pattern: u16,
    /// The seconds between refreshes, or 0. It is the upper half of the pattern's word.
    pub refresh_s: u16,
}

impl Slot {
    pub const FIRST: Self = Self(false);

    pub fn other(self) -> Self {
        Self(!self.0)
    }

    fn header(self) -> usize {
        usize::from(self.0) * FLASH_BYTES / 2
    }

    pub fn bytes(self, memory: &impl Memory, length: usize) -> &[u8] {
        &memory.flash()[self.header() + SECTOR_BYTES..][..length]
    }

    /// Makes it empty, by erasing its header.
    pub fn clear(self, memory: &mut impl Memory) {
        memory.erase(self.header());
    }

    /// Writes the next bytes of a program, and erases each sector that they enter.
    pub fn append(self, memory: &mut impl Memory, offset: usize, bytes: &[u8]) {
        let start = self.header() + SECTOR_BYTES + offset;
        for sector in
            (start.next_multiple_of(SECTOR_BYTES)..start + bytes.len()).step_by(SECTOR_BYTES)
        {
            memory.erase(sector);
        }
        memory.write(start, bytes);
    }

    /// What it holds, if the checksums of its header and its program are both right.
    pub fn read(self, memory: &impl Memory) -> Option<Saved> {
        let header = &memory.flash()[self.header()..][..20];
        let (words, _) = header.as_chunks::<4>();
        let [magic, sequence, length, startup, crc] =
            core::array::from_fn(|index| u32::from_le_bytes(words[index]));
        let length = length as usize;
        let sound = magic == MAGIC && crc == checksum(&header[..16]) && length <= PROGRAM_BYTES;
        let sound = sound && is_intact(self.bytes(memory, length));
        let startup = Startup { pattern: startup as u16, refresh_s: (startup >> 16) as u16 };
        sound.then_some(Saved { slot: self, sequence, length, startup })
    }
}

/// Whether a program has a format that this release plays, and matches its own checksum.
fn is_intact(bytes: &[u8]) -> bool {
    let Some(&[v0, v1, _, _, _, _, c0, c1, c2, c3, ref body @ ..]) =
        bytes.strip_prefix(&program::MAGIC)
    else {
        return false;
    };
    (1..=program::VERSION).contains(&u16::from_le_bytes([v0, v1]))
        && u32::from_le_bytes([c0, c1, c2, c3]) == checksum(body)
}

impl Saved {
    /// The newest program in flash.
    pub fn newest(memory: &impl Memory) -> Option<Self> {
        let slots = [Slot::FIRST, Slot::FIRST.other()].into_iter();
        slots.filter_map(|slot| slot.read(memory)).max_by_key(|saved| saved.sequence)
    }

    /// Writes its header into an erased sector.
    pub fn seal(&self, memory: &mut impl Memory) {
        let startup = u32::from(self.startup.refresh_s) << 16 | u32::from(self.startup.pattern);
        let mut words =
            [MAGIC, self.sequence, self.length as u32, startup, 0].map(u32::to_le_bytes);
        words[4] = checksum(words[..4].as_flattened()).to_le_bytes();
        memory.write(self.slot.header(), words.as_flattened());
    }
}
