use std::time::Duration;

/// A use of a chip that its datasheet forbids or does not define.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("chip {address:#04x} at {at:?}: {rule}")]
pub struct Violation {
    /// When it happened.
    pub at: Duration,
    /// The chip's address.
    pub address: u8,
    /// What was wrong.
    pub rule: Rule,
}

/// The ways to misuse a chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rule {
    /// A read of a register that cannot be read. That is every register of the IS31FL3196A.
    #[error("register {0:02X}h cannot be read")]
    Unreadable(u8),
    /// A write to a register that is absent or read-only. The chip acknowledges and ignores it.
    #[error("register {0:02X}h cannot be written")]
    Unwritable(u8),
    /// A page select without the unlock before it. The page stays.
    #[error("the page select is locked")]
    LockedPageSelect,
    /// A value that the datasheet reserves or forbids.
    #[error("{value:02X}h is not allowed in register {register:02X}h")]
    ReservedCode {
        /// Where it was written.
        register: u8,
        /// What was written.
        value: u8,
    },
    /// The bus runs faster than this chip allows, whichever chip is addressed.
    #[error("a clock of {0} kHz is too fast")]
    ClockTooFast(u32),
}
