//! What a cursor tells its caller to do.

use crate::program::{Runs, Target};

/// When a player next needs to run. Times are milliseconds on the caller's clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wake {
    /// At this time, which is already past if the player is late.
    At(u64),
    /// When the V_BM pin has this level, or at the time-out.
    Mark {
        /// The level.
        high: bool,
        /// The time-out.
        until: u64,
    },
    /// Not before it is started again, or an input is set. A chip's engine may still be playing.
    Never,
}

/// What to do now.
#[derive(Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "there is no heap to box a write in")]
pub enum Step<'a> {
    /// Write each run.
    Write {
        /// Where.
        target: Target,
        /// What.
        runs: Runs<'a>,
        /// Whether to latch afterwards.
        latch: bool,
    },
    /// Reset the IS31FL3723 at this place in the program's list.
    Reset(u8),
    /// Nothing.
    Sleep(Wake),
}
