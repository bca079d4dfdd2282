//! One of the three auto-breath engines (Tables 15 to 18).

use crate::breath::{self, Cycle};

pub(super) struct Engine {
    cycle: Cycle,
    /// Where in its cycle it begins.
    begin: f64,
    /// Where it stops, counted from the rise of its first cycle.
    end: f64,
}

impl Engine {
    /// From its four registers, and the shortest time at the PWM frequency.
    pub fn new(registers: &[u8], base_ms: f64) -> Self {
        let ramp = |register: u8| base_ms * f64::from(1_u32 << (register >> 5));
        let level = |register: u8| base_ms * f64::from((1_u32 << (register >> 1 & 15)) / 2);
        let (up, down, control) = (registers[0], registers[1], registers[2]);
        let cycle = Cycle([ramp(up), level(up), ramp(down), level(down)]);
        let first_phase = usize::from(control >> 4 & 3);
        // A loop is counted at the end of T3, which a start from T4 has already passed.
        let end = match u16::from_be_bytes([control & 15, registers[3]]) {
            0 => f64::INFINITY,
            loops => {
                let whole = f64::from(loops - u16::from(first_phase != 3)) * cycle.period();
                let ends_lit = control >> 6 == 1;
                whole
                    + if ends_lit { cycle.period() + cycle.start_of(1) } else { cycle.start_of(3) }
            }
        };
        Self { begin: cycle.start_of(first_phase), cycle, end }
    }

    /// The time from its start to its end.
    pub fn length_ms(&self) -> f64 {
        self.end - self.begin
    }

    /// Its duty, on a ramp of 128 steps, at a time since its start.
    pub fn duty(&self, ms: f64) -> u8 {
        let height = self.cycle.height((self.begin + ms).min(self.end));
        (breath::light(libm::round(height * 127.0) / 127.0) * 255.0 + 0.5) as u8
    }
}
