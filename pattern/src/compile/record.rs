//! Takes register sequences from the driver, by running it on a bus that only listens.

use std::cell::RefCell;
use std::convert::Infallible;

use embedded_hal::i2c::{ErrorType, I2c, Operation};
use glowline_driver::blocking::{Is31fl3196a, Is31fl3216, Is31fl3723};
use glowline_driver::is31fl3723::register::{COMMAND, WRITE_LOCK};
use glowline_driver::{Chip, Error, Strap};
use glowline_protocol::program::{Op, Target};

use super::script::Script;
use crate::project::{Board, Part, Settings3196a, Settings3216, Settings3723, SyncRole};

type Outcome = Result<(), Error<Infallible>>;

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
    fn take(&self, outcome: Outcome) -> Script {
        outcome.expect("a tape never fails, and the compiler asks only for what a chip has");
        std::mem::take(&mut self.heard.borrow_mut().1)
    }
}

/// Defines a function that gives what `calls` send, on a driver whose `init` has run.
macro_rules! recorder {
    ($name:ident, $driver:ident, $settings:ident: $kind:ty, $($argument:expr),*) => {
        pub(super) fn $name(
            $settings: $kind,
            place: usize,
            calls: impl FnOnce(&mut $driver<&Tape>) -> Outcome,
        ) -> Script {
            let tape = Tape::new(Chip::$driver, place);
            let mut driver = $driver::new(&tape, $($argument),*);
            tape.take(driver.init());
            tape.take(calls(&mut driver))
        }
    };
}

// The player splits runs for a chip that takes no bursts.
recorder!(on_3196a, Is31fl3196a, settings: Settings3196a, Strap::Gnd, Settings3196a { bursts: true, ..settings }.config());
recorder!(on_3216, Is31fl3216, settings: Settings3216, Strap::Gnd, settings.config());
recorder!(on_3723, Is31fl3723, settings: Settings3723, Strap::Gnd, Strap::Gnd, settings.config());

/// Brings every chip from any state to running and dark.
pub(super) fn setup(board: &Board) -> Script {
    let is_master =
        |part: &Part| matches!(part, Part::Is31fl3723(chip) if chip.sync == SyncRole::Master);
    let mut parts: Vec<(usize, Part)> =
        board.chips.iter().map(|chip| chip.part).enumerate().collect();
    parts.sort_by_key(|(_, part)| is_master(part));
    let mut script = Script::default();
    // Slaves join the SYNC line before their master does, so a master that runs leaves it first.
    if let [_, .., (place, part)] = parts[..]
        && is_master(&part)
    {
        script.push(Op::Reset(place as u8));
    }
    for (place, part) in parts {
        script.append(&match part {
            Part::Is31fl3196a(settings) => on_3196a(settings, place, |chip| chip.init()),
            Part::Is31fl3216(settings) => on_3216(settings, place, |chip| chip.init()),
            Part::Is31fl3723(settings) => on_3723(settings, place, |chip| chip.init()),
        });
    }
    script
}

/// Stops the engine or audio mode of a chip, so that it shows its PWM values.
pub(super) fn halt(part: Part, place: usize) -> Script {
    match part {
        // The same register holds the breathing bits, which are clear after `init`.
        Part::Is31fl3196a(settings) => on_3196a(settings, place, |chip| {
            chip.set_audio(None)?;
            if settings.mark_wired { chip.set_mark(None) } else { Ok(()) }
        }),
        Part::Is31fl3216(settings) => on_3216(settings, place, |chip| chip.stop_frames()),
        Part::Is31fl3723(settings) => on_3723(settings, place, |chip| chip.stop_breathing()),
    }
}
