//! What the bus needs from a model of a chip.

use std::time::Duration;

use crate::{Rule, Violation};

/// One byte's access to a chip.
pub(crate) struct Access<'a> {
    pub at: Duration,
    pub address: u8,
    pub violations: &'a mut Vec<Violation>,
}

impl Access<'_> {
    pub fn flag(&mut self, rule: Rule) {
        self.violations.push(Violation { at: self.at, address: self.address, rule });
    }

    /// Flags the write unless it is `allowed`.
    pub fn require(&mut self, allowed: bool, register: u8, value: u8) {
        if !allowed {
            self.flag(Rule::ReservedCode { register, value });
        }
    }
}

/// What surrounds a chip on its board.
pub(crate) struct Wiring {
    /// R_EXT or R_ISET.
    pub kilohms: f32,
}

pub(crate) trait Model {
    fn write(&mut self, access: &mut Access, register: u8, value: u8);

    fn read(&mut self, access: &mut Access, register: u8) -> u8;

    /// Each channel's average current in mA.
    fn currents(&self, wiring: &Wiring) -> Vec<f32>;
}
