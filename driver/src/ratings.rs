//! The limits that a datasheet sets, and the heat that follows from a current.

use core::ops::RangeInclusive;

use crate::{Celsius, Milliamps, Ohms, Volts, Watts};

/// The junction temperature that the IS31FL3723's datasheet derates to.
const JUNCTION: Celsius = Celsius(125.0);

/// The limits of a [`Model`](crate::Model).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ratings {
    /// The part whose datasheet gives them: a relative, where the model's own was not at hand.
    pub datasheet: &'static str,
    /// VCC.
    pub supply: RangeInclusive<Volts>,
    /// The air around it.
    pub ambient: RangeInclusive<Celsius>,
    /// What the supply must exceed an LED's drop by, for the LED to get its full current.
    pub headroom: Volts,
    /// The smallest resistor that may set the current, where the datasheet names one.
    pub least_resistor: Option<Ohms>,
    /// The most that an output or CS line may carry while it is on.
    pub max_output_current: Milliamps,
    /// The absolute maximum through GND, where the datasheet gives one.
    pub max_ground_current: Option<Milliamps>,
    /// The typical supply current with every LED dark.
    pub quiescent_current: Milliamps,
    /// From junction to air on a four-layer board, where it is known.
    pub kelvin_per_watt: Option<f32>,
}

impl Ratings {
    /// The heat in the package while its LEDs take `leds` in all (IS31FL3723, Formula 4).
    pub fn dissipation(&self, leds: Milliamps, supply: Volts, forward: Volts) -> Watts {
        let across_chip = (supply.0 - forward.0).max(0.0);
        Watts((leds.0 * across_chip + self.quiescent_current.0 * supply.0) / 1000.0)
    }

    /// The most heat that the package sheds (IS31FL3723, Formula 5), where that is known.
    pub fn max_dissipation(&self, ambient: Celsius) -> Option<Watts> {
        Some(Watts((JUNCTION.0 - ambient.0).max(0.0) / self.kelvin_per_watt?))
    }
}
