//! One-shot breathing. A group waits T0 once, then cycles through T1 (rise), T2 (hold), T3 (fall)
//! and T4 (rest). All times are typical values.

use crate::Millis;

const TAU_MS: u32 = 260;

/// What a group of three outputs does. Each output peaks at its PWM value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Breath {
    /// T0 of each output.
    pub delays: [Pause; 3],
    /// T1, and also T3.
    pub ramp: Ramp,
    /// T2.
    pub hold: Hold,
    /// Whether T3 is twice T1.
    pub slow_fall: bool,
    /// T4 of each output.
    pub rests: [Pause; 3],
    /// Where it stops.
    pub run: Run,
}

/// How far a breath runs (Table 7).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Run {
    /// It cycles for ever.
    #[default]
    Forever,
    /// It rises, and stays lit.
    RiseAndHold,
    /// It rises, holds, falls, and stays dark.
    Once,
}

/// A rise of 260 ms to 4.16 s in powers of two, or a jump (Table 11).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Ramp(u8);

/// A hold of nothing, or of 260 ms to 16.64 s in powers of two (Table 11).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Hold(u8);

/// A dark time of up to 31.2 s: 260 ms, times 0 to 15, times 1, 2, 4 or 8 (Tables 10 and 12).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Pause(pub(crate) u8);

impl Ramp {
    /// 0.1 ms, which makes a square blink.
    pub const JUMP: Self = Self(7);

    /// The nearest time that the chip has.
    pub fn nearest(wanted: Millis) -> Self {
        Self(wanted.nearest_code((0..=4).chain([Self::JUMP.0]), |code| Self(code).millis()))
    }

    /// Its time. A jump counts as none.
    pub fn millis(self) -> Millis {
        Millis(if self == Self::JUMP { 0 } else { TAU_MS << self.0 })
    }
}

impl Hold {
    /// The nearest time that the chip has.
    pub fn nearest(wanted: Millis) -> Self {
        Self(wanted.nearest_code(0..=7, |code| Self(code).millis()))
    }

    /// Its time.
    pub fn millis(self) -> Millis {
        Millis(TAU_MS * ((1 << self.0) >> 1))
    }
}

impl Pause {
    /// The nearest time that the chip has.
    pub fn nearest(wanted: Millis) -> Self {
        Self(wanted.nearest_code(0..=0x3F, |code| Self(code).millis()))
    }

    /// Its time.
    pub fn millis(self) -> Millis {
        Millis((TAU_MS * u32::from(self.0 & 15)) << (self.0 >> 4))
    }
}

impl Breath {
    /// Its T1~T3 register.
    pub(crate) fn shape_bits(&self) -> u8 {
        u8::from(self.slow_fall) << 7 | self.hold.0 << 4 | self.ramp.0
    }

    /// Its RM and HT bits, as for the first group.
    pub(crate) const fn ramping_bits(&self) -> u8 {
        match self.run {
            Run::Forever => 0x00,
            Run::RiseAndHold => 0x10,
            Run::Once => 0x11,
        }
    }
}
