//! Simulated hardware for a bridge.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use embedded_hal_async::delay::DelayNs;
use embedded_hal_async::i2c::{ErrorType, I2c, Operation};
use glowline_sim::{Bus, BusError, Pin};

use crate::{Hardware, Inputs, Memory, SECTOR_BYTES};

/// What outlasts a power cycle, and what the outside can reach.
pub(super) struct Bench {
    pub bus: Bus,
    pub triggers: Cell<u8>,
    pub flash: RefCell<Vec<u8>>,
    /// The erases and writes that succeed before the power fails.
    pub flash_steps: Cell<Option<usize>>,
}

pub(super) struct Board(pub Rc<Bench>);

pub(super) struct Storage {
    pub bench: Rc<Bench>,
    pub ram: Vec<u8>,
    /// The bench's flash, where it can be borrowed for long.
    pub flash: Vec<u8>,
    pub dead: bool,
}

impl ErrorType for Board {
    type Error = BusError;
}

impl I2c for Board {
    async fn transaction(
        &mut self,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        self.0.bus.clone().transaction(address, operations).await
    }
}

impl DelayNs for Board {
    async fn delay_ns(&mut self, ns: u32) {
        self.0.bus.clone().delay_ns(ns).await;
    }
}

impl Hardware for Board {
    fn micros(&self) -> u64 {
        self.0.bus.now().as_micros() as u64
    }

    fn set_bus_khz(&mut self, khz: u16) {
        self.0.bus.set_khz(khz.into());
    }

    async fn recover(&mut self) {
        self.0.bus.clear();
    }

    fn enable_chips(&mut self) {
        self.0.bus.chips().iter().for_each(|chip| chip.drive(Pin::Sdb, true));
    }

    fn inputs(&self) -> Inputs {
        let Bench { bus, triggers, .. } = &*self.0;
        Inputs {
            mark: bus.is_high(Pin::Mark),
            interrupt: !bus.is_high(Pin::Intb),
            triggers: triggers.get(),
        }
    }
}

impl Storage {
    /// Changes bytes of flash. The step in which the power fails gets half-way, and later ones nowhere.
    fn change(&mut self, offset: usize, length: usize, new: impl Fn(usize, u8) -> u8) {
        let steps = self.bench.flash_steps.get();
        let cut = steps == Some(0);
        self.bench.flash_steps.set(steps.map(|steps| steps.saturating_sub(1)));
        let place = offset..offset + if self.dead { 0 } else { length >> u8::from(cut) };
        self.dead |= cut;
        self.flash[place.clone()]
            .iter_mut()
            .enumerate()
            .for_each(|(index, byte)| *byte = new(index, *byte));
        self.bench.flash.borrow_mut()[place.clone()].copy_from_slice(&self.flash[place]);
    }
}

impl Memory for Storage {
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
        self.change(offset, SECTOR_BYTES, |_, _| 0xFF);
    }

    fn write(&mut self, offset: usize, bytes: &[u8]) {
        self.change(offset, bytes.len(), |index, old| old & bytes[index]);
    }
}
