//! Transfers on the two wires: addressing, bytes, and the time that they take.

use std::time::Duration;

use embedded_hal::i2c::{self, ErrorKind, NoAcknowledgeSource, Operation};

use crate::chip::Target;
use crate::model::Access;
use crate::{Part, Rule, Violation};

/// Why a transfer failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BusError {
    /// Nothing acknowledged the address.
    #[error("no chip acknowledged the address")]
    AddressNak,
}

impl i2c::Error for BusError {
    fn kind(&self) -> ErrorKind {
        match self {
            Self::AddressNak => ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address),
        }
    }
}

/// What went over the bus from a START to the next START or STOP.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transfer {
    /// When it began.
    pub at: Duration,
    /// The 7-bit address.
    pub address: u8,
    /// Whether the chip sent the data.
    pub read: bool,
    /// The bytes after the address.
    pub data: Vec<u8>,
}

#[derive(Default)]
pub(crate) struct Wire {
    pub khz: u32,
    pub now: Duration,
    pub clocks: u64,
    pub targets: Vec<Target>,
    pub violations: Vec<Violation>,
    pub log: Option<Vec<Transfer>>,
}

impl Wire {
    pub fn transaction(
        &mut self,
        address: u8,
        operations: &mut [Operation],
    ) -> Result<(), BusError> {
        self.check_clock();
        let is_read = |operation: &Operation| matches!(operation, Operation::Read(_));
        // Neighbours of one direction share a transfer, as `embedded-hal` specifies.
        for parts in operations.chunk_by_mut(|a, b| is_read(a) == is_read(b)) {
            let read = is_read(&parts[0]);
            let mut transfer = Transfer { at: self.now, address, read, data: Vec::new() };
            self.tick(1 + 9);
            let result = self.exchange(&mut transfer, parts);
            self.tick(1);
            if let Some(log) = &mut self.log {
                log.push(transfer);
            }
            result?;
        }
        Ok(())
    }

    fn exchange(
        &mut self,
        transfer: &mut Transfer,
        parts: &mut [Operation],
    ) -> Result<(), BusError> {
        let index = self.targets.iter().position(|target| target.address == transfer.address);
        let index = index.ok_or(BusError::AddressNak)?;
        if transfer.read && self.targets[index].part == Part::Is31fl3196a {
            let (target, mut access) = self.access(index);
            access.flag(Rule::Unreadable(target.pointer));
            return Err(BusError::AddressNak);
        }
        for part in parts {
            match part {
                Operation::Write(bytes) => {
                    for &byte in *bytes {
                        self.tick(9);
                        let (target, mut access) = self.access(index);
                        if transfer.data.is_empty() {
                            target.pointer = byte;
                        } else {
                            target.model.write(&mut access, target.pointer, byte);
                            target.pointer = target.pointer.wrapping_add(1);
                        }
                        transfer.data.push(byte);
                    }
                }
                Operation::Read(bytes) => {
                    for byte in bytes.iter_mut() {
                        self.tick(9);
                        let (target, mut access) = self.access(index);
                        *byte = target.model.read(&mut access, target.pointer);
                        target.pointer = target.pointer.wrapping_add(1);
                        transfer.data.push(*byte);
                    }
                }
            }
        }
        Ok(())
    }

    fn access(&mut self, index: usize) -> (&mut Target, Access<'_>) {
        let target = &mut self.targets[index];
        let address = target.address;
        (target, Access { at: self.now, address, violations: &mut self.violations })
    }

    fn tick(&mut self, clocks: u32) {
        self.clocks += u64::from(clocks);
        self.now += Duration::from_nanos((clocks * 1_000_000 / self.khz).into());
    }

    fn check_clock(&mut self) {
        let rule = Rule::ClockTooFast(self.khz);
        for target in self.targets.iter().filter(|target| target.part.max_khz() < self.khz) {
            let address = target.address;
            if !self.violations.iter().any(|seen| (seen.address, seen.rule) == (address, rule)) {
                self.violations.push(Violation { at: self.now, address, rule });
            }
        }
    }
}
