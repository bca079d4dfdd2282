//! What the simulator knows of each part, restated from the datasheets. The first of a family
//! states every fact, and the others state how they differ.

/// The register map that a part has, with what varies among the parts that share it.
#[derive(Clone, Copy)]
pub(crate) enum Family {
    Breathing(Breathing),
    Frames(Frames),
    Matrix(Matrix),
    Eeprom,
}

/// The IS31FL3196A and its relatives.
#[derive(Clone, Copy)]
pub(crate) struct Breathing {
    /// Groups of three outputs.
    pub groups: u8,
    /// Whether the mode bits of 03h, 05h and 06h are known.
    pub engines: bool,
}

/// The IS31FL3216 and its relatives.
#[derive(Clone, Copy)]
pub(crate) struct Frames {
    /// The voltage across R_EXT, and the multiple of that current that an output takes.
    pub reference_volts: f32,
    pub current_gain: f32,
    /// The time of a frame for each FDT code.
    pub delay_ms: [f64; 8],
    /// The clock that the sample rate is divided from.
    pub sample_khz: f64,
    /// The amplified volts that give full light.
    pub full_scale_volts: f32,
}

/// The IS31FL3723 and its relatives.
#[derive(Clone, Copy)]
pub(crate) struct Matrix {
    /// Where CS1, CS2 and so on are among the 16 registers of a row.
    pub columns: &'static [usize],
    /// Whether it has the PFS field.
    pub pfs: bool,
    /// Whether its breathing, and its reset by a read, are known.
    pub engines: bool,
    pub reset: bool,
}

pub(crate) struct Facts {
    pub name: &'static str,
    pub family: Family,
    pub addresses: &'static [u8],
    pub max_khz: u32,
    /// Whether its register address is known to advance within a transfer.
    pub bursts: bool,
    /// The resistor of the datasheet's typical circuit.
    pub kilohms: f32,
    pub quiescent_ma: f32,
    /// Junction to ambient, in kelvin per watt, where it is known.
    pub thermal_resistance: Option<f32>,
}

impl Facts {
    pub fn is_breathing(&self) -> bool {
        matches!(self.family, Family::Breathing(_))
    }

    pub fn is_matrix(&self) -> bool {
        matches!(self.family, Family::Matrix(_))
    }

    pub fn is_related_to(&self, other: &Self) -> bool {
        std::mem::discriminant(&self.family) == std::mem::discriminant(&other.family)
    }
}

pub(crate) const IS31FL3196A: Facts = Facts {
    name: "IS31FL3196A",
    family: Family::Breathing(Breathing { groups: 2, engines: true }),
    addresses: &[0x64, 0x65, 0x66, 0x67],
    max_khz: 400,
    bursts: false,
    kilohms: 100.0,
    quiescent_ma: 3.0,
    thermal_resistance: Some(58.1),
};

pub(crate) const IS31FL3196: Facts = Facts {
    name: "IS31FL3196",
    family: Family::Breathing(Breathing { groups: 2, engines: false }),
    thermal_resistance: None,
    ..IS31FL3196A
};

pub(crate) const SN3196: Facts = Facts { name: "SN3196", ..IS31FL3196 };

pub(crate) const IS31FL3199: Facts = Facts {
    name: "IS31FL3199",
    family: Family::Breathing(Breathing { groups: 3, engines: false }),
    bursts: true,
    ..IS31FL3196
};

pub(crate) const SN3199: Facts = Facts { name: "SN3199", ..IS31FL3199 };

pub(crate) const IS31FL3216: Facts = Facts {
    name: "IS31FL3216",
    family: Family::Frames(Frames {
        reference_volts: 1.25,
        current_gain: 1600.0,
        delay_ms: [32.0, 64.0, 128.0, 256.0, 512.0, 1024.0, 2048.0, 4096.0],
        sample_khz: 15.625,
        // 3 V at 0 dB gives the full current.
        full_scale_volts: 3.0,
    }),
    addresses: &[0x74, 0x75, 0x76, 0x77],
    max_khz: 400,
    bursts: true,
    kilohms: 100.0,
    quiescent_ma: 5.2,
    thermal_resistance: None,
};

pub(crate) const IS31FL3216A: Facts = Facts {
    name: "IS31FL3216A",
    family: Family::Frames(Frames {
        reference_volts: 1.2,
        current_gain: 1400.0,
        delay_ms: [4.87, 9.5, 19.0, 38.0, 76.0, 152.0, 304.0, 608.0],
        sample_khz: 100.0,
        // 3 V at 0 dB gives 18 mA of 21.
        full_scale_volts: 3.0 * 21.0 / 18.0,
    }),
    thermal_resistance: Some(51.4),
    ..IS31FL3216
};

const SIXTEEN_COLUMNS: Matrix = Matrix {
    columns: &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
    pfs: true,
    engines: true,
    reset: true,
};

pub(crate) const IS31FL3723: Facts = Facts {
    name: "IS31FL3723",
    family: Family::Matrix(SIXTEEN_COLUMNS),
    addresses: &[
        0x50, 0x51, 0x52, 0x53, 0x54, 0x55, 0x56, 0x57, 0x58, 0x59, 0x5A, 0x5B, 0x5C, 0x5D, 0x5E,
        0x5F,
    ],
    max_khz: 1000,
    bursts: true,
    kilohms: 20.0,
    quiescent_ma: 2.0,
    thermal_resistance: Some(37.2),
};

pub(crate) const IS31FL3733: Facts = Facts {
    name: "IS31FL3733",
    family: Family::Matrix(Matrix { pfs: false, ..SIXTEEN_COLUMNS }),
    thermal_resistance: Some(30.0),
    ..IS31FL3723
};

pub(crate) const IS31FL3733B: Facts =
    Facts { name: "IS31FL3733B", thermal_resistance: Some(39.0), ..IS31FL3723 };

pub(crate) const IS31FL3736: Facts = Facts {
    name: "IS31FL3736",
    family: Family::Matrix(Matrix {
        columns: &[0, 2, 4, 6, 8, 10, 12, 14],
        pfs: false,
        ..SIXTEEN_COLUMNS
    }),
    quiescent_ma: 1.3,
    thermal_resistance: Some(24.96),
    ..IS31FL3723
};

pub(crate) const IS31FL3737: Facts = Facts {
    name: "IS31FL3737",
    family: Family::Matrix(Matrix {
        columns: &[0, 1, 2, 3, 4, 5, 8, 9, 10, 11, 12, 13],
        pfs: false,
        engines: false,
        reset: false,
    }),
    addresses: &[0x50, 0x55, 0x5A, 0x5F],
    thermal_resistance: None,
    ..IS31FL3723
};

pub(crate) const EEPROM: Facts = Facts {
    name: "24C02",
    family: Family::Eeprom,
    addresses: &[0x50, 0x51, 0x52, 0x53, 0x54, 0x55, 0x56, 0x57],
    max_khz: 400,
    bursts: true,
    kilohms: 0.0,
    quiescent_ma: 0.0,
    thermal_resistance: None,
};
