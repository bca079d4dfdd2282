use std::ops::RangeInclusive;

use crate::eeprom::Eeprom;
use crate::is31fl3196a::Is31fl3196a;
use crate::is31fl3216::Is31fl3216;
use crate::is31fl3723::Is31fl3723;
use crate::model::Model;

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
    /// A 256-byte EEPROM at 50h to 57h: what a careless scan for an IS31FL3723 would corrupt.
    Eeprom,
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
            Self::Eeprom => 0x50..=0x57,
        }
    }

    pub(crate) fn max_khz(self) -> u32 {
        if self == Self::Is31fl3723 { 1000 } else { 400 }
    }

    /// The resistor of the datasheet's typical circuit.
    pub(crate) fn kilohms(self) -> f32 {
        if self == Self::Is31fl3723 { 20.0 } else { 100.0 }
    }

    pub(crate) fn quiescent_ma(self) -> f32 {
        match self {
            Self::Is31fl3196a => 3.0,
            Self::Is31fl3216 => 5.2,
            Self::Is31fl3723 => 2.0,
            Self::Eeprom => 0.0,
        }
    }

    /// Junction to ambient, in kelvin per watt, where the datasheet gives it.
    pub(crate) fn thermal_resistance(self) -> Option<f32> {
        match self {
            Self::Is31fl3196a => Some(58.1),
            Self::Is31fl3723 => Some(37.2),
            Self::Is31fl3216 | Self::Eeprom => None,
        }
    }

    /// The part as it powers up.
    pub(crate) fn model(self) -> Box<dyn Model> {
        match self {
            Self::Is31fl3196a => Box::new(Is31fl3196a::new()),
            Self::Is31fl3216 => Box::new(Is31fl3216::new()),
            Self::Is31fl3723 => Box::new(Is31fl3723::new()),
            Self::Eeprom => Box::new(Eeprom([0xFF; 256])),
        }
    }
}
