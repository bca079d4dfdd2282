//! The IS31FL3196A, from revision F of its datasheet.

use crate::Rule;
use crate::model::{Access, Model, Wiring};

/// I_MAX for each CS code (Table 6).
const MILLIAMPS: [f32; 8] = [20.0, 15.0, 10.0, 5.0, 40.0, 35.0, 30.0, 25.0];

pub(crate) struct Is31fl3196a {
    /// As written.
    registers: [u8; 0x27],
    /// As they were at the last write to 10h.
    data: [u8; 0x27],
}

impl Is31fl3196a {
    pub fn new() -> Self {
        let mut registers = [0; 0x27];
        registers[0x01] = 0x77;
        Self { registers, data: registers }
    }
}

impl Model for Is31fl3196a {
    fn write(&mut self, access: &mut Access, register: u8, value: u8) {
        match register {
            0x00 | 0x01 | 0x03..=0x0C | 0x11..=0x16 | 0x1A | 0x1B | 0x1D..=0x22 => {
                self.registers[usize::from(register)] = value;
            }
            0x10 | 0x26 | 0xFF if value != 0 => access.require(false, register, value),
            0x10 => self.data = self.registers,
            0x26 => {}
            0xFF => *self = Self::new(),
            _ => access.flag(Rule::Unwritable(register)),
        }
    }

    fn read(&mut self, access: &mut Access, register: u8) -> u8 {
        access.flag(Rule::Unreadable(register));
        0xFF
    }

    fn currents(&self, _: &Wiring) -> Vec<f32> {
        let full = MILLIAMPS[usize::from(self.registers[0x04] >> 4 & 7)];
        let current = |out: usize| {
            let on = self.registers[0x00] & self.data[0x01] >> (out + out / 3) & 1;
            full * f32::from(on * self.data[0x07 + out]) / 256.0
        };
        (0..6).map(current).collect()
    }
}
