//! What opens a program of any format: its header, and the list of its chips.

use glowline_driver::Chip;

/// Magic, version, length of the body, CRC of the body.
pub(crate) const HEADER: usize = 14;
/// The bytes of a [`ChipEntry`].
pub(crate) const ENTRY: usize = 3;

/// A chip that a program uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChipEntry {
    /// Its kind.
    pub chip: Chip,
    /// Its 7-bit address.
    pub address: u8,
    /// The most data bytes in one transfer. The player splits longer runs.
    pub longest: u8,
}

impl ChipEntry {
    /// The entry at `index` in the table that opens the body of `program`.
    pub(crate) fn of(program: &[u8], index: u8) -> Option<Self> {
        let (&count, table) = program.get(HEADER..)?.split_first()?;
        let entry = table.get(usize::from(index) * ENTRY..).filter(|_| index < count)?;
        let &[kind, address, longest] = entry.first_chunk()?;
        Some(Self { chip: *Chip::ALL.get(usize::from(kind))?, address, longest })
    }
}
