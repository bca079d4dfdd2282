//! Takes register sequences from the driver, by running it on a bus that only listens.

use std::cell::RefCell;
use std::convert::Infallible;

use embedded_hal::i2c::{ErrorType, I2c, Operation};
use glowline_driver::blocking::{Is31fl3196a, Is31fl3216, Is31fl3723};
use glowline_driver::is31fl3723::register::{COMMAND, WRITE_LOCK};
use glowline_driver::{Chip, Error};
use glowline_protocol::program::Target;

use crate::compile::plan::{Write, last_value};
use crate::project::{Settings3196a, Settings3216, Settings3723};

type Outcome = Result<(), Error<Infallible>>;

/// What a driver has sent to the chip at `place` in the program.
pub(super) struct Tape {
    chip: Chip,
    place: u8,
    /// The selected page, and the writes so far.
    heard: RefCell<(u8, Vec<Write>)>,
}

impl ErrorType for &Tape {
    type Error = Infallible;
}

impl I2c for &Tape {
    fn transaction(&mut self, _: u8, operations: &mut [Operation]) -> Result<(), Infallible> {
        let (page, writes) = &mut *self.heard.borrow_mut();
        let paged = self.chip == Chip::Is31fl3723;
        match operations {
            // The player selects pages by itself.
            [Operation::Write([WRITE_LOCK, _])] if paged => {}
            [Operation::Write([COMMAND, selected])] if paged => *page = *selected,
            [Operation::Write([first, values @ ..])] => {
                writes.push(Write {
                    target: Target::new(self.place, *page),
                    first: *first,
                    values: values.into(),
                });
            }
            // The only read in any sequence that is recorded.
            _ => writes.push(reset(self.place.into())),
        }
        Ok(())
    }
}

impl Tape {
    fn new(chip: Chip, place: usize) -> Self {
        Self { chip, place: place as u8, heard: RefCell::default() }
    }

    /// What was sent since the last call. The outcome is that of the driver.
    fn take(&self, outcome: Outcome) -> Vec<Write> {
        outcome.expect("a tape never fails, and the compiler asks only for what a chip has");
        std::mem::take(&mut self.heard.borrow_mut().1)
    }
}

/// Defines a function that gives what `calls` send, on a driver whose `init` has run.
macro_rules! recorder {
    ($name:ident, $driver:ident, $settings:ident: $kind:ty, $recorded:expr) => {
        pub(super) fn $name(
            $settings: $kind,
            place: usize,
            calls: impl FnOnce(&mut $driver<&Tape>) -> Outcome,
        ) -> Vec<Write> {
            let tape = Tape::new(Chip::$driver, place);
            let mut driver = $recorded.driver(&tape).expect("the project's checks have passed");
            tape.take(driver.init());
            tape.take(calls(&mut driver))
        }
    };
}

// The player splits runs for a chip that takes no bursts.
recorder!(on_3196a, Is31fl3196a, settings: Settings3196a, Settings3196a { bursts: true, ..settings });
recorder!(on_3216, Is31fl3216, settings: Settings3216, settings);
recorder!(on_3723, Is31fl3723, settings: Settings3723, settings);

/// Resets the IS31FL3723 at a place.
pub(super) fn reset(place: usize) -> Write {
    Write { target: Target::new(place as u8, 0), first: 0, values: Vec::new() }
}

/// Some registers of a chip without pages, as `writes` leave them.
pub(super) fn registers(writes: &[Write], place: usize, first: u8, count: u8) -> Write {
    let values = (first..first + count).map(|register| last_value(writes, register)).collect();
    Write { target: Target::new(place as u8, 0), first, values }
}
