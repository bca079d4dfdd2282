use std::convert::Infallible;

use embedded_hal::digital::{ErrorType, InputPin, OutputPin};

use crate::Chip;

/// A pin of a chip, other than those of the bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pin {
    /// Input: low is hardware shutdown. It starts high.
    Sdb,
    /// Input of the IS31FL3723: high holds its bus interface in reset. It starts low.
    Iicrst,
    /// Output of the IS31FL3216 and IS31FL3723: low is an interrupt.
    Intb,
    /// CLK/V_BM of the IS31FL3196A. On a master it is the clock, until 06h makes it V_BM.
    Mark,
    /// OUT9 to OUT16 of the IS31FL3216 as a GPIO, by its number.
    Out(u8),
}

/// A wire from the MCU to a pin, for code that takes `embedded-hal` pins. It has a pull-up.
#[derive(Clone)]
pub struct Lead {
    pub(crate) chip: Chip,
    pub(crate) pin: Pin,
}

impl ErrorType for Lead {
    type Error = Infallible;
}

impl OutputPin for Lead {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.chip.drive(self.pin, false);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.chip.drive(self.pin, true);
        Ok(())
    }
}

impl InputPin for Lead {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        Ok(self.chip.level(self.pin) != Some(false))
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        Ok(self.chip.level(self.pin) == Some(false))
    }
}
