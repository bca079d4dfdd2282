//! The parts that can be attached, each joined to its facts and to the model of its family.

use crate::eeprom::Eeprom;
use crate::facts::{self, Facts, Family};
use crate::is31fl3196a::Is31fl3196a;
use crate::is31fl3216::Is31fl3216;
use crate::is31fl3723::Is31fl3723;
use crate::model::Model;

/// Defines [`Part`] from one line for each, so that no list of parts can miss one.
macro_rules! parts {
    ($($(#[$doc:meta])* $part:ident => $facts:ident,)*) => {
        /// What can be attached to a bus.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Part {
            $($(#[$doc])* $part,)*
        }

        impl Part {
            const ALL: &[Self] = &[$(Self::$part),*];

            pub(crate) fn facts(self) -> &'static Facts {
                match self {
                    $(Self::$part => &facts::$facts,)*
                }
            }
        }
    };
}

parts! {
    /// Six outputs, at 64h to 67h.
    Is31fl3196a => IS31FL3196A,
    /// Sixteen outputs, at 74h to 77h. R_EXT starts as 100 kΩ.
    Is31fl3216 => IS31FL3216,
    /// 192 dots, at 50h to 5Fh. R_ISET starts as 20 kΩ.
    Is31fl3723 => IS31FL3723,
    /// A 256-byte EEPROM at 50h to 57h: what a careless scan for an IS31FL3723 would corrupt.
    Eeprom => EEPROM,
    /// The IS31FL3196A without breathing or audio, whose bits are not known.
    Is31fl3196 => IS31FL3196,
    /// The same under another name.
    Sn3196 => SN3196,
    /// The IS31FL3196 with nine outputs.
    Is31fl3199 => IS31FL3199,
    /// The same under another name.
    Sn3199 => SN3199,
    /// The IS31FL3216 with a faster clock and less current.
    Is31fl3216a => IS31FL3216A,
    /// The IS31FL3723 with one PWM frequency.
    Is31fl3733 => IS31FL3733,
    /// The IS31FL3723 in all that the bus can tell.
    Is31fl3733b => IS31FL3733B,
    /// The IS31FL3733 with 96 dots, on the even registers.
    Is31fl3736 => IS31FL3736,
    /// 144 dots, at 50h, 55h, 5Ah or 5Fh. Its breathing and its reset are not known.
    Is31fl3737 => IS31FL3737,
}

impl Part {
    /// The LED driver that names the family which can have this address.
    pub fn at(address: u8) -> Option<Self> {
        let drivers = [Self::Is31fl3196a, Self::Is31fl3216, Self::Is31fl3723];
        drivers.into_iter().find(|part| part.facts().addresses.contains(&address))
    }

    /// The part with this number, such as "IS31FL3737", in any case.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|part| part.facts().name.eq_ignore_ascii_case(name))
    }

    /// The part as it powers up.
    pub(crate) fn model(self) -> Box<dyn Model> {
        match self.facts().family {
            Family::Breathing(facts) => Box::new(Is31fl3196a::new(facts)),
            Family::Frames(facts) => Box::new(Is31fl3216::new(facts)),
            Family::Matrix(facts) => Box::new(Is31fl3723::new(facts)),
            Family::Eeprom => Box::new(Eeprom([0xFF; 256])),
        }
    }
}
