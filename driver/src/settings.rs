//! Settings that more than one chip has.

/// What an address pin is tied to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Strap {
    /// Ground.
    #[default]
    Gnd = 0,
    /// The clock line.
    Scl = 1,
    /// The data line.
    Sda = 2,
    /// The supply.
    Vcc = 3,
}

/// Whether an IS31FL3196A or IS31FL3216 drives the CLK pin or follows it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Cascade {
    /// Runs on its own clock and offers it. Right for a chip that works alone.
    #[default]
    Master = 0,
    /// Takes its clock from a master.
    Slave = 1,
}

/// The gain of the audio input: 0 to 21 dB in steps of 3.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Gain(pub(crate) u8);

impl Gain {
    /// The nearest gain that the chips have.
    pub fn nearest(decibels: f32) -> Self {
        Self(((decibels / 3.0 + 0.5) as u8).min(7))
    }

    /// The gain in dB.
    pub const fn decibels(self) -> u8 {
        3 * self.0
    }
}

/// The CS field of both small chips: 1 to 8 quarters of the nominal current.
pub(crate) const fn current_code(quarters: u8) -> u8 {
    if quarters <= 4 { 4 - quarters } else { 12 - quarters }
}

/// The number of quarters, 1 to 8, that is nearest to `ratio`.
pub(crate) fn nearest_quarters(ratio: f32) -> u8 {
    ((ratio * 4.0 + 0.5) as u8).clamp(1, 8)
}
