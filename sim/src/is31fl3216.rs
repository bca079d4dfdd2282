//! The IS31FL3216, from the January 2015 datasheet.

use crate::Rule;
use crate::model::{Access, Model, Wiring};

/// The multiple of I_LED for each CS code (Table 6).
const SCALES: [f32; 8] = [1.0, 0.75, 0.5, 0.25, 2.0, 1.75, 1.5, 1.25];

pub(crate) struct Is31fl3216 {
    registers: [u8; 0xB8],
    /// 10h to 1Fh as they were at the last write to B0h.
    pwm: [u8; 16],
}

impl Is31fl3216 {
    pub fn new() -> Self {
        let mut registers = [0; 0xB8];
        registers[..3].copy_from_slice(&[0x80, 0xFF, 0xFF]);
        Self { registers, pwm: [0; 16] }
    }
}

impl Model for Is31fl3216 {
    fn write(&mut self, access: &mut Access, register: u8, value: u8) {
        match register {
            0x00..=0x07 | 0x09 | 0x10..=0xAF | 0xB6 | 0xB7 => {
                self.registers[usize::from(register)] = value;
            }
            0xB0 if value != 0 => access.require(false, register, value),
            0xB0 => self.pwm.copy_from_slice(&self.registers[0x10..0x20]),
            _ => access.flag(Rule::Unwritable(register)),
        }
    }

    fn read(&mut self, access: &mut Access, register: u8) -> u8 {
        access.flag(Rule::Unreadable(register));
        0xFF
    }

    fn currents(&self, wiring: &Wiring) -> Vec<f32> {
        let full = 2000.0 / wiring.kilohms * SCALES[usize::from(self.registers[0x03] >> 4 & 7)];
        let enabled = u16::from_be_bytes([self.registers[0x01], self.registers[0x02]]);
        let current = |out: usize| {
            let on = self.registers[0x00] & 0x80 == 0 && enabled >> out & 1 == 1;
            if on { full * f32::from(self.pwm[15 - out]) / 256.0 } else { 0.0 }
        };
        (0..16).map(current).collect()
    }
}
