//! What a host can ask of a bridge. [`Request`] has the details of each.

use alloc::vec::Vec;

use glowline_driver::is31fl3723::Faults;

use super::error::blame_old_firmware;
use super::{Client, LinkError, Transport};
use crate::link::{MAX_CHUNK, Pins, Reply, Request, Status};
use crate::program::{MAGIC, VERSION};

/// More than any bridge holds, so that a faulty one cannot keep a host busy for ever.
const MOST_BYTES: usize = 16 << 20;

/// The result of a scan.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Scan {
    /// The addresses that answer.
    pub present: Vec<u8>,
    /// The addresses that the bridge's program uses.
    pub declared: Vec<u8>,
}

impl<T: Transport> Client<T> {
    /// Replaces the bridge's program. `progress` hears how many bytes have arrived.
    ///
    /// A format that this release plays and the bridge does not is [`LinkError::OldFirmware`].
    pub async fn upload(
        &mut self,
        program: &[u8],
        mut progress: impl FnMut(usize),
    ) -> Result<(), LinkError> {
        if let Some(&[low, high, ..]) = program.strip_prefix(&MAGIC) {
            let version = u16::from_le_bytes([low, high]);
            if self.program_version() < version && version <= VERSION {
                return Err(LinkError::OldFirmware);
            }
        }
        self.command(Request::Begin(program.len().try_into().unwrap_or(u32::MAX))).await?;
        let mut sent = 0;
        for data in program.chunks(MAX_CHUNK) {
            self.command(Request::Chunk { offset: sent as u32, data }).await?;
            sent += data.len();
            progress(sent);
        }
        self.command(Request::Commit).await
    }

    /// Plays a pattern from its start, or with [`NO_PATTERN`](crate::link::NO_PATTERN) only the
    /// layers. The other inputs keep their values.
    pub async fn play(&mut self, pattern: u16) -> Result<(), LinkError> {
        self.command(Request::Play { pattern }).await
    }

    /// Makes every LED dark.
    pub async fn stop(&mut self) -> Result<(), LinkError> {
        self.command(Request::Stop).await
    }

    /// Holds the pattern's time, or lets it go on.
    pub async fn set_paused(&mut self, paused: bool) -> Result<(), LinkError> {
        self.command(if paused { Request::Pause } else { Request::Resume }).await
    }

    /// Moves to a time after the pattern's start.
    pub async fn seek(&mut self, to_ms: u32) -> Result<(), LinkError> {
        self.command(Request::Seek(to_ms)).await
    }

    /// Leaves an endless loop at the end of its pass.
    pub async fn finish(&mut self) -> Result<(), LinkError> {
        self.command(Request::Finish).await
    }

    /// Shows a duty on each channel of one chip of the bridge's program.
    pub async fn live(&mut self, address: u8, duties: &[u8]) -> Result<(), LinkError> {
        self.command(Request::Live { address, duties }).await
    }

    /// Has the chips that cannot be read written again at this many seconds, or with 0 never. An
    /// upload sets it to 0, and a save keeps it.
    pub async fn refresh(&mut self, seconds: u16) -> Result<(), LinkError> {
        self.command(Request::Refresh(seconds)).await.map_err(blame_old_firmware)
    }

    /// What the bridge is doing.
    pub async fn status(&mut self) -> Result<Status, LinkError> {
        self.call(Request::Status, |reply| {
            if let Reply::Status(status) = reply { Some(status) } else { None }
        })
        .await
    }

    /// Saves the bridge's program, to play `pattern` at power-up, which may be
    /// [`NO_PATTERN`](crate::link::NO_PATTERN). `progress` hears how many bytes are written.
    pub async fn save(
        &mut self,
        pattern: u16,
        mut progress: impl FnMut(usize),
    ) -> Result<(), LinkError> {
        for _ in 0..MOST_BYTES / MAX_CHUNK {
            let step = self.call(Request::Save { pattern }, |reply| match reply {
                Reply::Saving { done, .. } => Some(Some(done)),
                Reply::Done => Some(None),
                _ => None,
            });
            let Some(done) = step.await? else { return Ok(()) };
            progress(done as usize);
        }
        Err(LinkError::NotABridge)
    }

    /// The saved program. `progress` hears how many of how many bytes have arrived.
    pub async fn pull(
        &mut self,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<Vec<u8>, LinkError> {
        let mut program = Vec::new();
        loop {
            let part = self.call(Request::Pull(program.len() as u32), |reply| match reply {
                Reply::Data { length, data } => Some((length as usize, data.to_vec())),
                _ => None,
            });
            let (length, data) = part.await?;
            if data.is_empty() || length > MOST_BYTES {
                return Err(LinkError::NotABridge);
            }
            program.extend(data);
            progress(program.len(), length);
            if program.len() >= length {
                return Ok(program);
            }
        }
    }

    /// Erases the saved program.
    pub async fn forget(&mut self) -> Result<(), LinkError> {
        self.command(Request::Forget).await
    }

    /// Which addresses answer.
    pub async fn scan(&mut self) -> Result<Scan, LinkError> {
        self.call(Request::Scan, |reply| match reply {
            Reply::Chips { present, declared } => {
                Some(Scan { present: present.into(), declared: declared.into() })
            }
            _ => None,
        })
        .await
    }

    /// The open and shorted LEDs of an IS31FL3723. An EEPROM at its address would be overwritten.
    pub async fn diagnose(&mut self, address: u8) -> Result<Faults, LinkError> {
        self.call(Request::Diagnose(address), |reply| match reply {
            Reply::Faults { open, short } => Some(Faults { open, short }),
            _ => None,
        })
        .await
    }

    /// The levels of an IS31FL3216's inputs, with OUT9 in bit 0, after any new set-up of its pins.
    pub async fn gpio(&mut self, address: u8, set: Option<Pins>) -> Result<u8, LinkError> {
        let request = Request::Gpio { address, set };
        self.call(
            request,
            |reply| if let Reply::Inputs(levels) = reply { Some(levels) } else { None },
        )
        .await
    }

    /// Restarts the bridge into its UF2 boot loader.
    pub async fn enter_boot_loader(mut self) -> Result<(), LinkError> {
        self.command(Request::BootLoader).await
    }
}
