//! The table of models. The first of a family states every fact, and the others state how they
//! differ. The chip's page in the manual says where each fact comes from, and which are assumed.

use crate::{Celsius, Chip, Milliamps, Ohms, Ratings, Volts};

/// A part number: one member of a family of chips that share a register map.
///
/// The drivers start as the model that they are named after. `with_model` makes them another.
#[derive(Clone, Copy)]
pub struct Model(pub(crate) &'static Facts);

/// What tells one model of a family from another.
pub(crate) struct Facts {
    pub name: &'static str,
    pub family: Chip,
    /// The SW lines of a matrix, or 1.
    pub rows: u8,
    /// Which of the 16 PWM registers of a row have an output. Bit 0 is the first.
    pub columns: u16,
    /// The distance between two of its addresses.
    pub address_step: u8,
    pub max_khz: u16,
    /// Whether the register address is known to advance within a transfer.
    pub bursts: bool,
    /// Whether every fact that its engines and audio modes need is known.
    pub engines: bool,
    /// Whether a read of a register is known to reset it.
    pub resets_on_read: bool,
    /// The output current times the resistor that sets it, in mA x kΩ. 0 if the current is fixed.
    pub current_constant: f32,
    /// Whether it has the PFS field, which chooses the PWM frequency.
    pub selects_frequency: bool,
    /// The de-ghost resistor for each code, in ohms. 0 is none.
    pub pull_ohms: &'static [u32],
    /// The time of a stored frame for each code, in microseconds.
    pub frame_micros: &'static [u32],
    /// The clock that the audio sample rate is divided from, in Hz.
    pub sample_clock_hz: u32,
    pub ratings: Ratings,
}

const IS31FL3196A: Facts = Facts {
    name: "IS31FL3196A",
    family: Chip::Is31fl3196a,
    rows: 1,
    columns: 0x003F,
    address_step: 1,
    max_khz: 400,
    bursts: false,
    engines: true,
    resets_on_read: false,
    current_constant: 0.0,
    selects_frequency: false,
    pull_ohms: &[],
    frame_micros: &[],
    sample_clock_hz: 0,
    ratings: Ratings {
        datasheet: "IS31FL3196A",
        supply: Volts(2.7)..=Volts(5.5),
        ambient: Celsius(-40.0)..=Celsius(85.0),
        headroom: Volts(0.4),
        least_resistor: None,
        max_output_current: Milliamps(40.0),
        max_ground_current: Some(Milliamps(400.0)),
        quiescent_current: Milliamps(3.0),
        kelvin_per_watt: Some(58.1),
    },
};

const IS31FL3196: Facts = Facts {
    name: "IS31FL3196",
    engines: false,
    ratings: Ratings { kelvin_per_watt: None, ..IS31FL3196A.ratings },
    ..IS31FL3196A
};

const IS31FL3199: Facts = Facts { name: "IS31FL3199", columns: 0x01FF, bursts: true, ..IS31FL3196 };

const IS31FL3216: Facts = Facts {
    name: "IS31FL3216",
    family: Chip::Is31fl3216,
    rows: 1,
    columns: 0xFFFF,
    address_step: 1,
    max_khz: 400,
    bursts: true,
    engines: true,
    resets_on_read: false,
    current_constant: 1.25 * 1600.0,
    selects_frequency: false,
    pull_ohms: &[],
    frame_micros: &[32_000, 64_000, 128_000, 256_000, 512_000, 1_024_000, 2_048_000, 4_096_000],
    sample_clock_hz: 15_625,
    ratings: Ratings {
        datasheet: "IS31FL3216",
        supply: Volts(2.7)..=Volts(5.5),
        ambient: Celsius(-40.0)..=Celsius(85.0),
        headroom: Volts(0.6),
        least_resistor: Some(Ohms(100_000)),
        max_output_current: Milliamps(40.0),
        max_ground_current: Some(Milliamps(1000.0)),
        quiescent_current: Milliamps(5.2),
        kelvin_per_watt: None,
    },
};

const IS31FL3216A: Facts = Facts {
    name: "IS31FL3216A",
    current_constant: 1.2 * 1400.0,
    frame_micros: &[4_870, 9_500, 19_000, 38_000, 76_000, 152_000, 304_000, 608_000],
    sample_clock_hz: 100_000,
    ratings: Ratings {
        datasheet: "IS31FL3216A",
        ambient: Celsius(-40.0)..=Celsius(105.0),
        max_output_current: Milliamps(33.6),
        kelvin_per_watt: Some(51.4),
        ..IS31FL3216.ratings
    },
    ..IS31FL3216
};

const IS31FL3723: Facts = Facts {
    name: "IS31FL3723",
    family: Chip::Is31fl3723,
    rows: 12,
    columns: 0xFFFF,
    address_step: 1,
    max_khz: 1000,
    bursts: true,
    engines: true,
    resets_on_read: true,
    current_constant: 840.0,
    selects_frequency: true,
    pull_ohms: &[0, 500, 500, 3_000, 4_000, 8_000, 16_000, 32_000],
    frame_micros: &[],
    sample_clock_hz: 0,
    ratings: Ratings {
        datasheet: "IS31FL3723",
        supply: Volts(2.7)..=Volts(5.5),
        ambient: Celsius(-40.0)..=Celsius(125.0),
        // The most that an SW line and a CS line need: 0.4 V and 0.2 V.
        headroom: Volts(0.6),
        least_resistor: None,
        max_output_current: Milliamps(42.0),
        max_ground_current: None,
        quiescent_current: Milliamps(2.0),
        kelvin_per_watt: Some(37.2),
    },
};

// Where a model comes in two packages, the thermal resistance is that of the worse.
const IS31FL3733B: Facts = Facts {
    name: "IS31FL3733B",
    ratings: Ratings {
        datasheet: "IS31FL3733B",
        kelvin_per_watt: Some(39.0),
        ..IS31FL3723.ratings
    },
    ..IS31FL3723
};

const IS31FL3733: Facts = Facts {
    name: "IS31FL3733",
    selects_frequency: false,
    pull_ohms: &[0, 500, 1_000, 2_000, 4_000, 8_000, 16_000, 32_000],
    ratings: Ratings { datasheet: "IS31FL3733", kelvin_per_watt: Some(30.0), ..IS31FL3723.ratings },
    ..IS31FL3723
};

const IS31FL3736: Facts = Facts {
    name: "IS31FL3736",
    columns: 0x5555,
    ratings: Ratings {
        datasheet: "IS31FL3736",
        headroom: Volts(0.5),
        quiescent_current: Milliamps(1.3),
        kelvin_per_watt: Some(24.96),
        ..IS31FL3733.ratings
    },
    ..IS31FL3733
};

const IS31FL3737: Facts = Facts {
    name: "IS31FL3737",
    columns: 0x3F3F,
    address_step: 5,
    max_khz: 400,
    engines: false,
    resets_on_read: false,
    ratings: Ratings { kelvin_per_watt: None, ..IS31FL3733.ratings },
    ..IS31FL3733
};

impl Model {
    /// Six outputs with a breathing engine.
    pub const IS31FL3196A: Self = Self(&IS31FL3196A);
    /// Six outputs.
    pub const IS31FL3196: Self = Self(&IS31FL3196);
    /// The IS31FL3196 under another name.
    pub const SN3196: Self = Self(&Facts { name: "SN3196", ..IS31FL3196 });
    /// Nine outputs.
    pub const IS31FL3199: Self = Self(&IS31FL3199);
    /// The IS31FL3199 under another name.
    pub const SN3199: Self = Self(&Facts { name: "SN3199", ..IS31FL3199 });
    /// Sixteen outputs with eight stored frames.
    pub const IS31FL3216: Self = Self(&IS31FL3216);
    /// The IS31FL3216 with a faster clock and less current.
    pub const IS31FL3216A: Self = Self(&IS31FL3216A);
    /// 12 x 16 dots with three breathing engines.
    pub const IS31FL3723: Self = Self(&IS31FL3723);
    /// 12 x 16 dots at one PWM frequency.
    pub const IS31FL3733: Self = Self(&IS31FL3733);
    /// 12 x 16 dots, with the registers of the IS31FL3723.
    pub const IS31FL3733B: Self = Self(&IS31FL3733B);
    /// 12 x 8 dots, on the even registers.
    pub const IS31FL3736: Self = Self(&IS31FL3736);
    /// 12 x 12 dots, with two registers skipped after CS6 and after CS12.
    pub const IS31FL3737: Self = Self(&IS31FL3737);

    /// Every model, family by family.
    pub const ALL: &[Self] = &[
        Self::IS31FL3196A,
        Self::IS31FL3196,
        Self::SN3196,
        Self::IS31FL3199,
        Self::SN3199,
        Self::IS31FL3216,
        Self::IS31FL3216A,
        Self::IS31FL3723,
        Self::IS31FL3733,
        Self::IS31FL3733B,
        Self::IS31FL3736,
        Self::IS31FL3737,
    ];
}
