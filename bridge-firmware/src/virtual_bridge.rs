//! The bridge's own code, on simulated chips.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::time::Duration;

use futures_lite::future::block_on;
use glowline_protocol::client::{LinkError, Transport};
use glowline_protocol::link::{FrameReader, MAX_FRAME};
use glowline_sim::{Bus, Part};

use crate::{Bridge, Hardware, Memory, RAM_BYTES};

/// A bridge in virtual time. It is a [`Transport`], and clones are the same bridge.
#[derive(Clone)]
pub struct VirtualBridge {
    bus: Bus,
    dongle: Rc<RefCell<Dongle>>,
}

struct Dongle {
    bridge: Bridge<Bus, Vec<u8>>,
    reader: FrameReader,
    replies: Vec<u8>,
}

impl VirtualBridge {
    /// A bridge with the LED driver that belongs at each of these addresses.
    pub fn new(addresses: impl IntoIterator<Item = u8>) -> Self {
        let bus = Bus::new(100);
        for address in addresses {
            // An address that no chip has, or that comes twice, adds nothing.
            let _ = Part::at(address).map(|part| bus.attach(part, address));
        }
        let bridge = Bridge::new(bus.clone(), alloc::vec![0; RAM_BYTES]);
        let dongle = Dongle { bridge, reader: FrameReader::new(), replies: Vec::new() };
        Self { bus, dongle: Rc::new(RefCell::new(dongle)) }
    }

    /// The simulated bus, with its chips and its clock.
    pub fn bus(&self) -> &Bus {
        &self.bus
    }

    /// Lets the bridge play until a time on the bus's clock.
    pub fn run_until(&self, until: Duration) {
        let bridge = &mut self.dongle.borrow_mut().bridge;
        while let Some(due) = block_on(bridge.run()).map(Duration::from_micros) {
            if due.max(self.bus.now()) > until {
                break;
            }
            self.bus.wait_until(due);
        }
        self.bus.wait_until(until);
    }
}

impl Transport for VirtualBridge {
    async fn send(&mut self, bytes: &[u8]) -> Result<(), LinkError> {
        let Dongle { bridge, reader, replies } = &mut *self.dongle.borrow_mut();
        for &byte in bytes {
            if let Some(frame) = reader.push(byte) {
                replies.extend_from_slice(block_on(bridge.answer(frame, &mut [0; MAX_FRAME])));
            }
        }
        Ok(())
    }

    async fn receive(&mut self, _: Duration) -> Result<Vec<u8>, LinkError> {
        let replies = core::mem::take(&mut self.dongle.borrow_mut().replies);
        if replies.is_empty() { Err(LinkError::Timeout) } else { Ok(replies) }
    }
}

impl Hardware for Bus {
    fn micros(&self) -> u64 {
        self.now().as_micros() as u64
    }

    fn set_bus_khz(&mut self, khz: u16) {
        self.set_khz(khz.into());
    }
}

impl Memory for Vec<u8> {
    fn ram(&self) -> &[u8] {
        self
    }

    fn ram_mut(&mut self) -> &mut [u8] {
        self
    }
}
