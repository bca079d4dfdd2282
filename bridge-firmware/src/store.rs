//! Keeps the current program whole while the next arrives.

use core::ops::Range;

use glowline_protocol::Program;
use glowline_protocol::link::Refusal;

use crate::{Memory, RAM_BYTES};

/// The largest program.
pub(crate) const CAPACITY: usize = RAM_BYTES / 2;

struct Upload {
    place: Range<usize>,
    received: usize,
}

pub(crate) struct Store<M> {
    memory: M,
    current: Option<Range<usize>>,
    upload: Option<Upload>,
}

impl<M: Memory> Store<M> {
    pub fn new(memory: M) -> Self {
        Self { memory, current: None, upload: None }
    }

    pub fn program(&self) -> Option<Program<'_>> {
        Program::reopen(self.memory.ram().get(self.current.clone()?)?)
    }

    pub fn begin(&mut self, length: u32) -> Result<(), Refusal> {
        self.upload = None;
        if length as usize > CAPACITY {
            return Err(Refusal::TooLarge { length, capacity: CAPACITY as u32 });
        }
        let start =
            if self.current.as_ref().is_some_and(|at| at.start == 0) { CAPACITY } else { 0 };
        self.upload = Some(Upload { place: start..start + length as usize, received: 0 });
        Ok(())
    }

    pub fn chunk(&mut self, offset: u32, data: &[u8]) -> Result<(), Refusal> {
        let upload = self.upload.as_mut().filter(|upload| upload.received == offset as usize);
        let upload = upload.ok_or(Refusal::OutOfOrder)?;
        let free = &mut self.memory.ram_mut()[upload.place.clone()][upload.received..];
        free.get_mut(..data.len()).ok_or(Refusal::OutOfOrder)?.copy_from_slice(data);
        upload.received += data.len();
        Ok(())
    }

    pub fn commit(&mut self) -> Result<(), Refusal> {
        let upload = self.upload.take().filter(|upload| upload.received == upload.place.len());
        let place = upload.ok_or(Refusal::OutOfOrder)?.place;
        Program::parse(&self.memory.ram()[place.clone()]).map_err(Refusal::Program)?;
        self.current = Some(place);
        Ok(())
    }
}
