//! `--i2c`: the bridge's own library on a thread of this process, over a Linux I2C adapter. A path
//! goes in, and out comes a [`Transport`] like that of a Pico, or an error with its remedy.

mod adapter;

use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use adapter::Adapter;
use anyhow::Result;
use futures_lite::future::block_on;
use glowline_bridge::{Bridge, FLASH_BYTES, Memory, RAM_BYTES, SECTOR_BYTES};
use glowline_protocol::client::{LinkError, Transport};
use glowline_protocol::link::{FrameReader, MAX_FRAME};

/// A bridge that plays for as long as this is kept.
pub struct I2c {
    requests: Sender<Vec<u8>>,
    replies: Receiver<Vec<u8>>,
}

impl I2c {
    /// Opens a bus for the chips at `needed`, or with none for a scan. `khz` is the clock that a
    /// program was compiled for.
    pub fn open(path: &Path, needed: &[u8], khz: Option<u16>) -> Result<Self> {
        let adapter = Adapter::open(path, needed, khz)?;
        let ((requests, from_host), (to_host, replies)) = (mpsc::channel(), mpsc::channel());
        thread::Builder::new().spawn(move || block_on(serve(adapter, &from_host, &to_host)))?;
        Ok(Self { requests, replies })
    }
}

impl Transport for I2c {
    async fn send(&mut self, bytes: &[u8]) -> Result<(), LinkError> {
        self.requests.send(bytes.into()).or(Err(LinkError::Unplugged))
    }

    async fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, LinkError> {
        self.replies.recv_timeout(timeout).map_err(|error| match error {
            RecvTimeoutError::Timeout => LinkError::Timeout,
            RecvTimeoutError::Disconnected => LinkError::Unplugged,
        })
    }
}

/// Plays, and answers requests between frames, until the host has gone.
async fn serve(adapter: Adapter, requests: &Receiver<Vec<u8>>, replies: &Sender<Vec<u8>>) {
    let started = adapter.started();
    let memory = Heap { ram: vec![0; RAM_BYTES], flash: vec![0xFF; FLASH_BYTES] };
    let (mut bridge, mut reader) = (Bridge::new(adapter, memory), FrameReader::new());
    loop {
        let due = started + Duration::from_micros(bridge.run().await);
        let bytes = match requests.recv_timeout(due.saturating_duration_since(Instant::now())) {
            Ok(bytes) => bytes,
            Err(RecvTimeoutError::Timeout) => continue,
            Err(RecvTimeoutError::Disconnected) => return,
        };
        for byte in bytes {
            if let Some(frame) = reader.push(byte) {
                // A host that has gone is noticed above.
                let _ = replies.send(bridge.answer(frame, &mut [0; MAX_FRAME]).await.to_vec());
            }
        }
    }
}

/// Where an upload is kept. Nothing outlasts the process.
struct Heap {
    ram: Vec<u8>,
    flash: Vec<u8>,
}

impl Memory for Heap {
    fn ram(&self) -> &[u8] {
        &self.ram
    }

    fn ram_mut(&mut self) -> &mut [u8] {
        &mut self.ram
    }

    fn flash(&self) -> &[u8] {
        &self.flash
    }

    fn erase(&mut self, offset: usize) {
        self.flash[offset..][..SECTOR_BYTES].fill(0xFF);
    }

    fn write(&mut self, offset: usize, bytes: &[u8]) {
        self.flash[offset..][..bytes.len()].copy_from_slice(bytes);
    }
}
