//! Auto-breath. An engine cycles through T1 (rise), T2 (hold), T3 (fall) and T4 (rest), and its
//! dots peak at the global current, whatever their PWM values. Every time is a power of two of a
//! base that the PWM frequency sets, and is a typical value.

use super::Frequency;
use crate::{Invalid, Millis};

/// How many engines the chip has.
pub const ENGINES: usize = 3;

/// What one engine does (Tables 15 to 18).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Breath {
    /// T1.
    pub rise: Ramp,
    /// T2.
    pub hold: Hold,
    /// T3.
    pub fall: Ramp,
    /// T4.
    pub rest: Rest,
    /// Where in the cycle it begins.
    pub begin: Phase,
    /// Where it ends.
    pub loops: Loops,
}

/// A part of the cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Phase {
    /// T1.
    Rise = 0,
    /// T2.
    Hold = 1,
    /// T3.
    Fall = 2,
    /// T4.
    Rest = 3,
}

/// What drives a dot (Table 11). The discriminant is the dot's byte on page 2.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Mode {
    /// Its PWM value.
    #[default]
    Pwm = 0,
    /// The first engine.
    Engine1 = 1,
    /// The second engine.
    Engine2 = 2,
    /// The third engine.
    Engine3 = 3,
}

/// How many falls an engine makes, and how it ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Loops {
    count: u16,
    ends_lit: bool,
}

impl Loops {
    /// It never ends.
    pub const ENDLESS: Self = Self { count: 0, ends_lit: false };

    /// It ends after 1 to 4095 falls: dark, or lit after one more rest and rise.
    pub const fn times(count: u32, ends_lit: bool) -> Result<Self, Invalid> {
        match count {
            1..=4095 => Ok(Self { count: count as u16, ends_lit }),
            _ => Err(Invalid::Loops(count)),
        }
    }
}

/// A rise or fall: 1 to 128 times the base.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Ramp(u8);

/// A hold: nothing, or 1 to 128 times the base.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Hold(u8);

/// A rest: 1 to 512 times the base, or nothing at any frequency but 26.7 kHz.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Rest(u8);

impl Ramp {
    /// The nearest time that the chip has at this frequency.
    pub fn nearest(wanted: Millis, frequency: Frequency) -> Self {
        Self(wanted.nearest_code(0..=7, |code| Self(code).millis(frequency)))
    }

    /// Its time at this frequency.
    pub const fn millis(self, frequency: Frequency) -> Millis {
        Millis(base_ms(frequency) << self.0)
    }
}

impl Hold {
    /// The nearest time that the chip has at this frequency.
    pub fn nearest(wanted: Millis, frequency: Frequency) -> Self {
        Self(wanted.nearest_code(0..=8, |code| Self(code).millis(frequency)))
    }

    /// Its time at this frequency.
    pub const fn millis(self, frequency: Frequency) -> Millis {
        Millis(base_ms(frequency) * ((1 << self.0) >> 1))
    }
}

impl Rest {
    /// The nearest time that the chip allows at this frequency.
    pub fn nearest(wanted: Millis, frequency: Frequency) -> Self {
        let shortest = u8::from(frequency == Frequency::Hz26700);
        Self(wanted.nearest_code(shortest..=10, |code| Self(code).millis(frequency)))
    }

    /// Its time at this frequency.
    pub const fn millis(self, frequency: Frequency) -> Millis {
        Hold(self.0).millis(frequency)
    }
}

const fn base_ms(frequency: Frequency) -> u32 {
    match frequency {
        Frequency::Hz1050 => 1680,
        Frequency::Hz2100 => 840,
        Frequency::Hz4200 => 420,
        Frequency::Hz8400 => 210,
        Frequency::Hz26700 => 70,
    }
}

impl Breath {
    /// For an engine that no dot uses: allowed at every frequency, and raises no interrupt.
    pub(crate) const IDLE: Self = Self {
        rise: Ramp(0),
        hold: Hold(0),
        fall: Ramp(0),
        rest: Rest(1),
        begin: Phase::Rise,
        loops: Loops::ENDLESS,
    };

    /// The typical time until it ends, if it does. Use it where INTB is not wired.
    pub fn duration(&self, frequency: Frequency) -> Option<Millis> {
        let (rise, fall) = (self.rise.millis(frequency), self.fall.millis(frequency));
        let phases = [rise, self.hold.millis(frequency), fall, self.rest.millis(frequency)];
        let until =
            |phase: usize| phases[..phase].iter().map(|time| u64::from(time.0)).sum::<u64>();
        let cycles =
            u64::from(self.loops.count.checked_sub(1)?) + u64::from(self.begin == Phase::Rest);
        let last = if self.loops.ends_lit { until(4) + until(1) } else { until(3) };
        Some(Millis((cycles * until(4) + last - until(self.begin as usize)).try_into().ok()?))
    }

    pub(crate) fn registers(&self, frequency: Frequency) -> Result<[u8; 4], Invalid> {
        if self.rest.0 == 0 && frequency == Frequency::Hz26700 {
            return Err(Invalid::NoRest);
        }
        let [high, low] = self.loops.count.to_be_bytes();
        let control = u8::from(self.loops.ends_lit) << 6 | (self.begin as u8) << 4 | high;
        Ok([self.rise.0 << 5 | self.hold.0 << 1, self.fall.0 << 5 | self.rest.0 << 1, control, low])
    }
}
