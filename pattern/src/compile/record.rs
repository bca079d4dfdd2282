//! Takes register sequences from the driver, by running it on a bus that only listens.

use std::cell::RefCell;
use std::convert::Infallible;

use embedded_hal::i2c::{ErrorType, I2c, Operation};
use glowline_driver::blocking::{Is31fl3196a, Is31fl3216, Is31fl3723};
use glowline_driver::is31fl3723::register::{COMMAND, WRITE_LOCK};
use glowline_driver::{Chip, Error, Strap};
use glowline_protocol::program::{Op, Target};

use super::script::Script;
use crate::project::{Part, Settings3196a, Settings3216, Settings3723};

pub(super) type Outcome = Result<(), Error<Infallible>>;

/// What a driver has sent to the chip at `place` in the program.
pub(super) struct Tape {
    chip: Chip,
    place: u8,
    /// The selected page, and the operations so far.
    heard: RefCell<(u8, Script)>,
}

impl ErrorType for &Tape {
    type Error = Infallible;
}

impl I2c for &Tape {
    fn transaction(&mut self, _: u8, operations: &mut [Operation]) -> Result<(), Infallible> {
        let (page, script) = &mut *self.heard.borrow_mut();
        let paged = self.chip == Chip::Is31fl3723;
        match operations {
            // The player selects pages by itself.
            [Operation::Write([WRITE_LOCK, _])] if paged => {}
            [Operation::Write([COMMAND, selected])] if paged => *page = *selected,
            [Operation::Write([first, values @ ..])] => {
                script.write(Target::new(self.place, *page), *first, values);
            }
            // The only read in any sequence that is recorded.
            _ => script.push(Op::Reset(self.place)),
        }
        Ok(())
    }
}

impl Tape {
    fn new(chip: Chip, place: usize) -> Self {
        Self { chip, place: place as u8, heard: RefCell::default() }
    }

    /// What was sent since the last call. The outcome is that of the driver.
    pub fn take(&self, outcome: Outcome) -> Script {
        outcome.expect("a tape never fails, and the compiler asks only for what a chip has");
        std::mem::take(&mut self.heard.borrow_mut().1)
    }

    fn driver_3196a(&self, settings: Settings3196a) -> Is31fl3196a<&Self> {
        // The player splits runs for a chip that takes no bursts.
        let config = Settings3196a { bursts: true, ..settings }.config();
        Is31fl3196a::new(self, Strap::Gnd, config)
    }

    fn driver_3216(&self, settings: Settings3216) -> Is31fl3216<&Self> {
        Is31fl3216::new(self, Strap::Gnd, settings.config())
    }

    fn driver_3723(&self, settings: Settings3723) -> Is31fl3723<&Self> {
        Is31fl3723::new(self, Strap::Gnd, Strap::Gnd, settings.config())
    }
}

/// Brings the chip at `place` from any state to running and dark.
pub(super) fn init(part: Part, place: usize) -> Script {
    let tape = Tape::new(part.chip(), place);
    tape.take(match part {
        Part::Is31fl3196a(settings) => tape.driver_3196a(settings).init(),
        Part::Is31fl3216(settings) => tape.driver_3216(settings).init(),
        Part::Is31fl3723(settings) => tape.driver_3723(settings).init(),
    })
}
