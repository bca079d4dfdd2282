//! Register writes, before either format encodes them.

use glowline_protocol::program::Target;

/// One transfer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Write {
    pub target: Target,
    pub first: u8,
    /// With none, it resets an IS31FL3723.
    pub values: Vec<u8>,
}

/// What some writes to one page leave in a register.
pub fn last_value(writes: &[Write], register: u8) -> u8 {
    let value =
        |write: &Write| write.values.get(usize::from(register.checked_sub(write.first)?)).copied();
    writes.iter().rev().find_map(value).unwrap_or(0)
}
