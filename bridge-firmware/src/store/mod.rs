//! Keeps the current program and the saved one whole while the next arrives.

mod slot;

use glowline_protocol::Program;
use glowline_protocol::link::{MAX_CHUNK, Refusal, Reply};
pub(crate) use slot::Startup;
use slot::{Saved, Slot};

use crate::{Memory, PROGRAM_BYTES, RAM_BYTES, SECTOR_BYTES};

/// The largest program that plays from RAM.
const RAM_PROGRAM_BYTES: usize = 128 * 1024;
/// The largest saved program that passes every check again at power-up. That takes about 5 µs a
/// byte. A larger one passed them before it was saved, and its checksum shows it to be unchanged.
const RECHECKED_BYTES: usize = 16 * 1024;
/// What is copied at a time: a page of flash.
const PAGE_BYTES: usize = 256;

/// Where the bytes of a program are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Home {
    /// From this offset on, which is at one end or the other.
    Ram(usize),
    Flash(Slot),
}

#[derive(Clone, Copy)]
struct Place {
    home: Home,
    length: usize,
}

/// A copy that is under way, and how many bytes it has.
#[derive(Clone, Copy)]
enum Job {
    Upload(Place, usize),
    Save(usize),
}

pub(crate) struct Store<M> {
    memory: M,
    current: Option<Place>,
    saved: Option<Saved>,
    job: Option<Job>,
}

impl<M: Memory> Store<M> {
    /// The store at power-up, with no current program.
    pub fn new(memory: M) -> Self {
        Self { saved: Saved::newest(&memory), memory, current: None, job: None }
    }

    /// Makes the saved program the current one.
    pub fn load_saved(&mut self) {
        let Some(Saved { slot, length, .. }) = self.saved else { return };
        let place = Place { home: Home::Flash(slot), length };
        if length > RECHECKED_BYTES || Program::parse(self.bytes(place)).is_ok() {
            self.adopt(place);
        }
    }

    pub fn program(&self) -> Option<Program<'_>> {
        Program::reopen(self.bytes(self.current?))
    }

    /// The saved program's length, and how it starts.
    pub fn saved(&self) -> Option<(usize, Startup)> {
        self.saved.map(|saved| (saved.length, saved.startup))
    }

    /// Whether an upload of this length has to overwrite the current program. Only a second
    /// unsaved program that is too large for RAM does.
    pub fn displaces(&self, length: u32) -> bool {
        let in_spare =
            self.current.is_some_and(|current| current.home == Home::Flash(self.spare()));
        in_spare && (RAM_PROGRAM_BYTES + 1..=PROGRAM_BYTES).contains(&(length as usize))
    }

    pub fn begin(&mut self, length: u32) -> Result<(), Refusal> {
        self.job = None;
        if self.displaces(length) {
            self.current = None;
        }
        let (start, taken) = match self.current {
            Some(Place { home: Home::Ram(start), length }) => (start, length),
            _ => (0, 0),
        };
        let home = match length as usize {
            wanted if wanted > PROGRAM_BYTES => {
                return Err(Refusal::TooLarge { length, capacity: PROGRAM_BYTES as u32 });
            }
            wanted if wanted <= RAM_PROGRAM_BYTES.min(RAM_BYTES - taken) => {
                Home::Ram(if start == 0 { RAM_BYTES - wanted } else { 0 })
            }
            _ => {
                self.spare().clear(&mut self.memory);
                Home::Flash(self.spare())
            }
        };
        self.job = Some(Job::Upload(Place { home, length: length as usize }, 0));
        Ok(())
    }

    pub fn chunk(&mut self, offset: u32, data: &[u8]) -> Result<(), Refusal> {
        let Some(Job::Upload(place, received)) = self.job else { return Err(Refusal::OutOfOrder) };
        if received != offset as usize || received + data.len() > place.length {
            return Err(Refusal::OutOfOrder);
        }
        match place.home {
            Home::Ram(start) => {
                self.memory.ram_mut()[start + received..][..data.len()].copy_from_slice(data)
            }
            Home::Flash(slot) => slot.append(&mut self.memory, received, data),
        }
        self.job = Some(Job::Upload(place, received + data.len()));
        Ok(())
    }

    pub fn commit(&mut self) -> Result<(), Refusal> {
        let place = match self.job.take() {
            Some(Job::Upload(place, received)) if received == place.length => place,
            _ => return Err(Refusal::OutOfOrder),
        };
        Program::parse(self.bytes(place)).map_err(Refusal::Program)?;
        self.adopt(place);
        Ok(())
    }

    /// Takes one step of a save: a sector at most, since writing flash stops all else.
    pub fn save(&mut self, startup: Startup) -> Result<Reply<'static>, Refusal> {
        let (current, spare) = (self.current.ok_or(Refusal::NoProgram)?, self.spare());
        let done = match self.job.take() {
            // It was uploaded there, and lacks only its header.
            _ if current.home == Home::Flash(spare) => {
                spare.clear(&mut self.memory);
                current.length
            }
            Some(Job::Save(from)) => {
                let to = current.length.min(from + SECTOR_BYTES);
                self.copy(current, from..to, |memory, offset, page| {
                    spare.append(memory, offset, page)
                });
                to
            }
            _ => {
                spare.clear(&mut self.memory);
                0
            }
        };
        if done < current.length {
            self.job = Some(Job::Save(done));
            return Ok(Reply::Saving { done: done as u32, length: current.length as u32 });
        }
        let sequence = self.saved.map_or(0, |saved| saved.sequence.saturating_add(1));
        Saved { slot: spare, sequence, length: current.length, startup }.seal(&mut self.memory);
        self.saved = Some(spare.read(&self.memory).ok_or(Refusal::Flash)?);
        if let Home::Flash(_) = current.home {
            self.current = Some(Place { home: Home::Flash(spare), ..current });
        }
        Ok(Reply::Done)
    }

    pub fn pull(&self, offset: u32) -> Result<Reply<'_>, Refusal> {
        let saved = self.saved.ok_or(Refusal::NotSaved)?;
        let rest = saved
            .slot
            .bytes(&self.memory, saved.length)
            .get(offset as usize..)
            .ok_or(Refusal::OutOfOrder)?;
        Ok(Reply::Data { length: saved.length as u32, data: &rest[..rest.len().min(MAX_CHUNK)] })
    }

    pub fn forget(&mut self) -> Result<(), Refusal> {
        // The older slot goes first, or a power cut would bring its program back.
        let spare = self.spare();
        [spare, spare.other()].into_iter().for_each(|slot| slot.clear(&mut self.memory));
        (self.saved, self.job) = (Saved::newest(&self.memory), None);
        if self.saved.is_some() { Err(Refusal::Flash) } else { Ok(()) }
    }

    /// The slot that may be overwritten.
    fn spare(&self) -> Slot {
        match (self.saved, self.current) {
            (Some(saved), _) => saved.slot.other(),
            (None, Some(Place { home: Home::Flash(slot), .. })) => slot.other(),
            (None, _) => Slot::FIRST,
        }
    }

    fn bytes(&self, place: Place) -> &[u8] {
        match place.home {
            Home::Ram(start) => &self.memory.ram()[start..][..place.length],
            Home::Flash(slot) => slot.bytes(&self.memory, place.length),
        }
    }

    /// Makes a checked program the current one, in RAM if it fits there.
    fn adopt(&mut self, mut place: Place) {
        if matches!(place.home, Home::Flash(_)) && place.length <= RAM_PROGRAM_BYTES {
            self.copy(place, 0..place.length, |memory, offset, page| {
                memory.ram_mut()[offset..][..page.len()].copy_from_slice(page)
            });
            place.home = Home::Ram(0);
        }
        self.current = Some(place);
    }

    /// Hands a part of a program to `put`, a page at a time.
    fn copy(
        &mut self,
        from: Place,
        part: core::ops::Range<usize>,
        put: impl Fn(&mut M, usize, &[u8]),
    ) {
        for offset in part.clone().step_by(PAGE_BYTES) {
            let page = &mut [0; PAGE_BYTES][..PAGE_BYTES.min(part.end - offset)];
            page.copy_from_slice(&self.bytes(from)[offset..][..page.len()]);
            put(&mut self.memory, offset, page);
        }
    }
}
