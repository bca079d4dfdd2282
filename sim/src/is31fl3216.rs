//! The IS31FL3216, from the January 2015 datasheet, and the IS31FL3216A.

use std::time::Duration;

use fastrand::Rng;

use crate::audio::{self, Amplifier};
use crate::facts::Frames;
use crate::latch::Pending;
use crate::model::{Access, Model, Moment, Role};
use crate::{Pin, Rule};

/// The multiple of I_LED for each CS code (Table 6).
const SCALES: [f32; 8] = [1.0, 0.75, 0.5, 0.25, 2.0, 1.75, 1.5, 1.25];
const AUTO_FRAMES: u8 = 1;
const AUDIO_FRAMES: u8 = 2;

pub(crate) struct Is31fl3216 {
    facts: Frames,
    registers: [u8; 0xB8],
    /// 10h to 1Fh as they were at the last write to B0h.
    pwm: [u8; 16],
    pending: Pending,
    /// Which bytes of frame memory have been written. The rest are undefined.
    written: [bool; 0x90],
    /// When the mode last changed, or the chip woke.
    started: Duration,
    /// What the board drives OUT9 to OUT16 to.
    inputs: u8,
    interrupt: bool,
}

impl Is31fl3216 {
    pub fn new(facts: Frames) -> Self {
        let mut registers = [0; 0xB8];
        registers[..3].copy_from_slice(&[0x80, 0xFF, 0xFF]);
        Rng::with_seed(0).fill(&mut registers[0x20..0xB0]);
        Self {
            facts,
            registers,
            pwm: [0; 16],
            pending: Pending::default(),
            written: [false; 0x90],
            started: Duration::ZERO,
            inputs: 0,
            interrupt: false,
        }
    }

    fn mode(&self) -> u8 {
        self.registers[0x00] >> 5 & 3
    }

    fn audio(&self, moment: &Moment, at: Duration) -> f32 {
        let effect = self.registers[0x03];
        let memory = (effect & 0x08 == 0).then_some(audio::FAST);
        let amplifier =
            Amplifier { full_scale: self.facts.full_scale_volts, code: effect & 7, memory };
        amplifier.level(moment.wiring.audio.as_ref(), at)
    }

    /// The stored frame that shows, unless the chip is in PWM mode.
    fn frame(&self, moment: &Moment) -> Option<usize> {
        let ms = moment.since(self.started);
        match self.mode() {
            AUTO_FRAMES => {
                let delay = self.facts.delay_ms[usize::from(self.registers[0xB6] >> 5)];
                Some((usize::from(self.registers[0xB7] >> 5) + (ms / delay % 8.0) as usize) % 8)
            }
            AUDIO_FRAMES => {
                let interval = f64::from(self.registers[0x09].max(1)) / self.facts.sample_khz;
                let sampled = moment.when(self.started, ms - ms % interval);
                Some(((self.audio(moment, sampled.unwrap_or(self.started)) * 8.0) as usize).min(7))
            }
            _ => None,
        }
    }

    /// The pins that are GPIO inputs.
    fn input_pins(&self) -> u8 {
        self.registers[0x04] & self.registers[0x05]
    }
}

impl Model for Is31fl3216 {
    fn write(&mut self, access: &mut Access, register: u8, value: u8) {
        match register {
            0x00 => {
                let mode = value >> 5 & 3;
                access.require(mode != 3 && value & 0x0F == 0, register, value);
                access.require(mode != AUDIO_FRAMES || self.registers[0x09] != 0, 0x09, 0);
                if mode != 0 && value & 0x80 == 0 && self.written.contains(&false) {
                    access.flag(Rule::UnwrittenFrames);
                }
                if (value ^ self.registers[0x00]) & 0xE0 != 0 {
                    self.started = access.moment.now;
                }
            }
            0x01..=0x07 => {}
            0x09 => access.require(value != 0 || self.mode() != AUDIO_FRAMES, register, value),
            0x10..=0x1F => self.pending.stage(access.moment.now),
            0x20..=0xAF => self.written[usize::from(register) - 0x20] = true,
            0xB0 if value != 0 => access.require(false, register, value),
            0xB0 => {
                self.pending.latch(access, register);
                self.pwm.copy_from_slice(&self.registers[0x10..0x20]);
            }
            0xB6 | 0xB7 => access.require(value & 0x1F == 0, register, value),
            _ => return access.flag(Rule::Unwritable(register)),
        }
        self.registers[usize::from(register)] = value;
    }

    fn read(&mut self, access: &mut Access, register: u8) -> u8 {
        if register != 0x08 {
            access.flag(Rule::Unreadable(register));
            return 0xFF;
        }
        self.interrupt = false;
        self.inputs & self.input_pins()
    }

    fn peek(&self, page: u8, register: u8) -> Option<u8> {
        self.registers.get(usize::from(register)).copied().filter(|_| page == 0)
    }

    fn scramble(&mut self, noise: &mut Rng) {
        noise.fill(&mut self.registers);
        noise.fill(&mut self.pwm);
        self.registers[0x00] |= 0x80;
    }

    fn currents(&self, moment: &Moment) -> Vec<f32> {
        let scale = SCALES[usize::from(self.registers[0x03] >> 4 & 7)];
        let mut full =
            self.facts.reference_volts / moment.wiring.kilohms * self.facts.current_gain * scale;
        if self.registers[0x00] & 0x10 != 0 {
            full *= self.audio(moment, moment.now);
        }
        let (enables, pwm) = match self.frame(moment) {
            Some(frame) => self.registers[0x20 + 18 * frame..].split_at(2),
            None => (&self.registers[0x01..], &self.pwm[..]),
        };
        let enabled = u16::from_be_bytes([enables[0] & !self.registers[0x04], enables[1]]);
        let current = |out: usize| {
            let on = self.registers[0x00] & 0x80 == 0 && enabled >> out & 1 == 1;
            if on { full * f32::from(pwm[15 - out]) / 256.0 } else { 0.0 }
        };
        (0..16).map(current).collect()
    }

    fn role(&self) -> Role {
        if self.registers[0x03] & 0x80 == 0 { Role::Master } else { Role::Slave }
    }

    fn output(&self, _: &Moment, pin: Pin) -> Option<bool> {
        match pin {
            Pin::Intb => Some(!self.interrupt),
            Pin::Out(out @ 9..=16) => {
                let driven = self.registers[0x04] & !self.registers[0x05];
                (driven >> (out - 9) & 1 == 1).then(|| self.registers[0x06] >> (out - 9) & 1 == 1)
            }
            _ => None,
        }
    }

    fn input(&mut self, moment: &Moment, pin: Pin, high: bool) {
        match pin {
            Pin::Out(out @ 9..=16) => {
                let changed = (self.inputs ^ if high { 0xFF } else { 0 }) & 1 << (out - 9);
                self.inputs ^= changed;
                self.interrupt |= changed & self.input_pins() & !self.registers[0x07] != 0;
            }
            Pin::Sdb if high && !moment.enabled => self.started = moment.now,
            _ => {}
        }
    }

    fn missed_latches(&self, now: Duration) -> Vec<Rule> {
        self.pending.overdue(now, 0xB0).into_iter().collect()
    }
}
