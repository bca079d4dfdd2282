//! A 24C02, which shares its addresses with the IS31FL3723.

use fastrand::Rng;

use crate::model::{Access, Model};

pub(crate) struct Eeprom(pub [u8; 256]);

impl Model for Eeprom {
    fn write(&mut self, _: &mut Access, register: u8, value: u8) {
        self.0[usize::from(register)] = value;
    }

    fn read(&mut self, _: &mut Access, register: u8) -> u8 {
        self.0[usize::from(register)]
    }

    fn peek(&self, _: u8, register: u8) -> Option<u8> {
        Some(self.0[usize::from(register)])
    }

    fn scramble(&mut self, noise: &mut Rng) {
        noise.fill(&mut self.0);
    }
}
