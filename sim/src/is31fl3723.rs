//! The IS31FL3723, from revision B of its datasheet.

use crate::Rule;
use crate::model::{Access, Model, Wiring};

pub(crate) struct Is31fl3723 {
    pages: [[u8; 0xC0]; 4],
    page: usize,
    lock: u8,
}

impl Is31fl3723 {
    pub fn new() -> Self {
        Self { pages: [[0; 0xC0]; 4], page: 0, lock: 0 }
    }
}

impl Model for Is31fl3723 {
    fn write(&mut self, access: &mut Access, register: u8, value: u8) {
        match (self.page, register) {
            (_, 0xFE) => self.lock = value,
            (_, 0xFD) if self.lock != 0xC5 => access.flag(Rule::LockedPageSelect),
            (_, 0xFD) => {
                access.require(value < 4, register, value);
                (self.page, self.lock) = (usize::from(value & 3), 0);
            }
            (0, 0x00..=0x17) | (1 | 2, 0x00..=0xBF) | (3, 0x00..=0x10) => {
                self.pages[self.page][usize::from(register)] = value;
            }
            _ => access.flag(Rule::Unwritable(register)),
        }
    }

    fn read(&mut self, access: &mut Access, register: u8) -> u8 {
        match (self.page, register) {
            (_, 0xFE) => return self.lock,
            (3, 0x11) => *self = Self { page: self.page, ..Self::new() },
            _ => access.flag(Rule::Unreadable(register)),
        }
        0
    }

    fn currents(&self, wiring: &Wiring) -> Vec<f32> {
        let [on_off, pwm, _, function] = &self.pages;
        let full = 840.0 / wiring.kilohms * f32::from(function[0x01]) / 256.0 / 12.75;
        let current = |dot: usize| {
            let on = function[0x00] & on_off[dot / 8] >> (dot % 8) & 1;
            full * f32::from(on * pwm[dot]) / 256.0
        };
        (0..192).map(current).collect()
    }
}
