//! The IS31FL3196A, from revision F of its datasheet, and its relatives.

use std::time::Duration;

use fastrand::Rng;

use crate::audio::{self, Amplifier};
use crate::breath::{self, Cycle};
use crate::facts::Breathing;
use crate::latch::Pending;
use crate::model::{Access, Model, Moment, Role};
use crate::{Pin, Rule};

/// I_MAX for each CS code (Table 6).
const MILLIAMPS: [f32; 8] = [20.0, 15.0, 10.0, 5.0, 40.0, 35.0, 30.0, 25.0];
const TAU_MS: f64 = 260.0;
/// 0.8 V at 12 dB gives 18 mA of 20.
const FULL_SCALE_VOLTS: f32 = 0.8 * 3.981 / 0.9;
/// The period of CLK, which the datasheet does not give. It is low at each whole microsecond, where
/// V_BM would start high, so code that takes the one for the other goes wrong at once.
const CLOCK_NS: u128 = 1000;

type Registers = [u8; 0x27];

pub(crate) struct Is31fl3196a {
    facts: Breathing,
    /// As written.
    registers: Registers,
    /// As they were at the last write to 10h.
    data: Registers,
    /// As they were at the last write to 26h.
    times: Registers,
    pending_data: Pending,
    pending_times: Pending,
    /// When 26h was written, unless the chip has been shut down since.
    started: Option<Duration>,
}

/// The bits that a register has, if it exists on a part with this many groups.
fn bits(groups: u8, register: u8) -> Option<u8> {
    Some(match register {
        // These belong to the third group.
        0x02 | 0x0D..=0x0F | 0x17..=0x19 | 0x1C | 0x23..=0x25 if groups < 3 => return None,
        0x00 => 0x01,
        0x01 => 0x77,
        0x02 => 0x07,
        0x03 => 0x37,
        0x04 | 0x1A..=0x1C => 0xF7,
        0x05 => 0x33,
        0x06 => 0x17,
        0x07..=0x0F => 0xFF,
        0x11..=0x19 | 0x1D..=0x25 => 0x3F,
        0x10 | 0x26 | 0xFF => 0x00,
        _ => return None,
    })
}

impl Is31fl3196a {
    pub fn new(facts: Breathing) -> Self {
        let mut registers = [0; 0x27];
        registers[0x01..=0x02].copy_from_slice(&[0x77, 0x07]);
        let (pending_data, pending_times) = Default::default();
        Self {
            facts,
            registers,
            data: registers,
            times: registers,
            pending_data,
            pending_times,
            started: None,
        }
    }

    fn bit(&self, register: usize, bit: usize) -> bool {
        self.registers[register] >> bit & 1 == 1
    }

    /// An output's T0 and its cycle, if its engine runs (Tables 10 to 12).
    fn timing(&self, out: usize) -> Option<(f64, Cycle)> {
        let pause = |code: u8| TAU_MS * f64::from((code & 15) << (code >> 4 & 3));
        let code = self.times[0x1A + out / 3];
        let rise = match code & 7 {
            5 | 6 => return None,
            7 => 0.1,
            power => TAU_MS * f64::from(1_u8 << power),
        };
        let hold = TAU_MS * f64::from((1_u8 << (code >> 4 & 7)) / 2);
        let fall = rise * f64::from(1 + (code >> 7));
        let cycle = Cycle([rise, hold, fall, pause(self.times[0x1D + out])]);
        self.bit(0x03, 4 + out / 3).then_some((pause(self.times[0x11 + out]), cycle))
    }

    /// The time after T0 at which ramping mode holds an output for ever (Table 7).
    fn held_at(&self, out: usize, cycle: &Cycle) -> f64 {
        match (self.bit(0x05, 4 + out / 3), self.bit(0x05, out / 3)) {
            (false, _) => f64::INFINITY,
            (true, on_t4) => cycle.start_of(if on_t4 { 3 } else { 1 }),
        }
    }

    /// The share of its PWM value that an output shows.
    fn share(&self, moment: &Moment, out: usize) -> f32 {
        if !self.bit(0x03, 4 + out / 3) {
            return 1.0;
        }
        let Some((start, (delay, cycle))) = self.started.zip(self.timing(out)) else { return 0.0 };
        let ms = (moment.since(start) - delay).clamp(0.0, self.held_at(out, &cycle));
        breath::light(cycle.height(ms))
    }

    /// The level of V_BM, and the time of its next edge, while it marks a running engine.
    fn mark(&self, moment: &Moment) -> Option<(bool, Option<Duration>)> {
        let out = usize::from(self.registers[0x06] & 7).min(5);
        let (start, (delay, cycle)) = self.started.zip(self.timing(out))?;
        let held_at = self.held_at(out, &cycle);
        let ms = (moment.since(start) - delay).clamp(0.0, held_at);
        let base = ms - ms % cycle.period();
        let edges = [cycle.start_of(1), cycle.start_of(3), cycle.period() + cycle.start_of(1)];
        let next = edges.iter().position(|edge| base + edge > ms)?;
        let at = Some(base + edges[next]).filter(|at| *at <= held_at);
        Some((next != 1, at.and_then(|at| moment.when(start, delay + at))))
    }
}

impl Model for Is31fl3196a {
    fn write(&mut self, access: &mut Access, register: u8, value: u8) {
        let Some(bits) = bits(self.facts.groups, register) else {
            return access.flag(Rule::Unwritable(register));
        };
        if matches!(register, 0x03 | 0x05 | 0x06) && value != 0 && !self.facts.engines {
            return access.flag(Rule::UnknownFunction(register));
        }
        let reserved = match register {
            0x06 => value & 7 > 5 || (value & 0x10 != 0 && self.role() == Role::Slave),
            0x1A..=0x1C => matches!(value & 7, 5 | 6),
            _ => false,
        };
        access.require(value & !bits == 0 && !reserved, register, value);
        let now = access.moment.now;
        match register {
            0x10 | 0x26 | 0xFF if value != 0 => return,
            0xFF => return *self = Self::new(self.facts),
            0x10 => {
                self.pending_data.latch(access, register);
                self.data = self.registers;
            }
            0x26 => {
                self.pending_times.latch(access, register);
                self.times = self.registers;
                self.started = (self.bit(0x00, 0) && access.moment.enabled).then_some(now);
            }
            0x00 if value & 1 == 0 => self.started = None,
            // With the breathing mark, a colour is meant to wait for the end of T3.
            0x01 | 0x02 | 0x07..=0x0F if !self.marks() => self.pending_data.stage(now),
            0x11.. => self.pending_times.stage(now),
            _ => {}
        }
        self.registers[usize::from(register)] = value & bits;
    }

    fn peek(&self, page: u8, register: u8) -> Option<u8> {
        bits(self.facts.groups, register)
            .filter(|_| page == 0)
            .and(self.registers.get(usize::from(register)).copied())
    }

    fn scramble(&mut self, noise: &mut Rng) {
        for registers in [&mut self.registers, &mut self.data, &mut self.times] {
            noise.fill(&mut registers[1..]);
        }
    }

    fn currents(&self, moment: &Moment) -> Vec<f32> {
        let mut full = MILLIAMPS[usize::from(self.registers[0x04] >> 4 & 7)];
        if self.bit(0x03, 2) {
            let memory = if self.bit(0x03, 0) { audio::SLOW } else { audio::FAST };
            let amplifier = Amplifier {
                full_scale: FULL_SCALE_VOLTS,
                code: self.registers[0x04] & 7,
                memory: (!self.bit(0x03, 1)).then_some(memory),
            };
            // A slave hears its master, through I_AUD.
            full *=
                amplifier.level(moment.clock.and_then(|clock| clock.audio.as_ref()), moment.now);
        }
        let current = |out: usize| {
            // Each group has its three enable bits in half a register.
            let enables = u16::from_le_bytes([self.data[0x01], self.data[0x02]]);
            let on = self.registers[0x00] & (enables >> (out + out / 3)) as u8 & 1;
            full * f32::from(on * self.data[0x07 + out]) / 256.0 * self.share(moment, out)
        };
        (0..3 * usize::from(self.facts.groups)).map(current).collect()
    }

    fn role(&self) -> Role {
        match (self.bit(0x04, 7), self.bit(0x06, 4)) {
            (true, _) => Role::Slave,
            // Its CLK pin is V_BM, so it offers no clock.
            (false, true) => Role::Alone,
            (false, false) => Role::Master,
        }
    }

    fn marks(&self) -> bool {
        self.role() == Role::Alone
    }

    fn output(&self, moment: &Moment, pin: Pin) -> Option<bool> {
        match (pin, self.role()) {
            (Pin::Mark, Role::Alone) => Some(self.mark(moment).is_none_or(|(high, _)| high)),
            (Pin::Mark, Role::Master) => Some(moment.now.as_nanos() % CLOCK_NS >= CLOCK_NS / 2),
            _ => None,
        }
    }

    fn input(&mut self, _: &Moment, pin: Pin, high: bool) {
        if pin == Pin::Sdb && !high {
            self.started = None;
        }
    }

    fn next_mark(&self, moment: &Moment) -> Option<Duration> {
        self.mark(moment).filter(|_| self.marks())?.1
    }

    fn missed_latches(&self, now: Duration) -> Vec<Rule> {
        let overdue = [self.pending_data.overdue(now, 0x10), self.pending_times.overdue(now, 0x26)];
        overdue.into_iter().flatten().collect()
    }
}
