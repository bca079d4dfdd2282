use std::cell::RefCell;
use std::ops::RangeInclusive;
use std::rc::Rc;

use crate::is31fl3196a::Is31fl3196a;
use crate::is31fl3216::Is31fl3216;
use crate::is31fl3723::Is31fl3723;
use crate::model::{Model, Wiring};
use crate::wire::Wire;

/// What can be attached to a bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// Six outputs, at 64h to 67h.
    Is31fl3196a,
    /// Sixteen outputs, at 74h to 77h. R_EXT starts as 100 kΩ.
    Is31fl3216,
    /// 192 dots, at 50h to 5Fh. R_ISET starts as 20 kΩ.
    Is31fl3723,
}

impl Part {
    /// The LED driver that can have this address.
    pub fn at(address: u8) -> Option<Self> {
        let drivers = [Self::Is31fl3196a, Self::Is31fl3216, Self::Is31fl3723];
        drivers.into_iter().find(|part| part.addresses().contains(&address))
    }

    pub(crate) fn addresses(self) -> RangeInclusive<u8> {
        match self {
            Self::Is31fl3196a => 0x64..=0x67,
            Self::Is31fl3216 => 0x74..=0x77,
            Self::Is31fl3723 => 0x50..=0x5F,
        }
    }

    pub(crate) fn max_khz(self) -> u32 {
        if self == Self::Is31fl3723 { 1000 } else { 400 }
    }
}

/// A part in its place on the board.
pub(crate) struct Target {
    pub part: Part,
    pub address: u8,
    pub model: Box<dyn Model>,
    pub wiring: Wiring,
    /// The register that the next byte goes to or comes from.
    pub pointer: u8,
}

impl Target {
    pub fn new(part: Part, address: u8) -> Self {
        let (model, kilohms): (Box<dyn Model>, f32) = match part {
            Part::Is31fl3196a => (Box::new(Is31fl3196a::new()), 100.0),
            Part::Is31fl3216 => (Box::new(Is31fl3216::new()), 100.0),
            Part::Is31fl3723 => (Box::new(Is31fl3723::new()), 20.0),
        };
        Self { part, address, model, wiring: Wiring { kilohms }, pointer: 0 }
    }
}

/// A handle to a chip on a [`Bus`](crate::Bus): its light, and its surroundings.
#[derive(Clone)]
pub struct Chip {
    pub(crate) wire: Rc<RefCell<Wire>>,
    pub(crate) index: usize,
}

impl Chip {
    /// Each channel's average current now, in mA. OUT1, or the dot at SW1 and CS1, is first.
    pub fn currents(&self) -> Vec<f32> {
        let target = &self.wire.borrow().targets[self.index];
        target.model.currents(&target.wiring)
    }

    /// Fits R_EXT to an IS31FL3216, or R_ISET to an IS31FL3723.
    pub fn set_resistor(&self, kilohms: f32) {
        self.wire.borrow_mut().targets[self.index].wiring.kilohms = kilohms;
    }
}
