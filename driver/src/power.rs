//! Heat and supply current.

use crate::{Celsius, Chip, Milliamps, Volts, Watts};

/// The junction temperature that the IS31FL3723's datasheet derates to.
const JUNCTION: Celsius = Celsius(125.0);

impl Chip {
    /// The typical supply current with every LED dark.
    pub const fn quiescent_current(self) -> Milliamps {
        Milliamps(match self {
            Self::Is31fl3196a => 3.0,
            Self::Is31fl3216 => 5.2,
            Self::Is31fl3723 => 2.0,
        })
    }

    /// The heat in the package while its LEDs take `leds` in all (IS31FL3723, Formula 4).
    pub fn dissipation(self, leds: Milliamps, supply: Volts, forward: Volts) -> Watts {
        let across_chip = (supply.0 - forward.0).max(0.0);
        Watts((leds.0 * across_chip + self.quiescent_current().0 * supply.0) / 1000.0)
    }

    /// The most heat that the package sheds on a four-layer board (IS31FL3723, Formula 5). The
    /// IS31FL3216's datasheet gives no thermal resistance.
    pub fn max_dissipation(self, ambient: Celsius) -> Option<Watts> {
        let kelvin_per_watt = match self {
            Self::Is31fl3196a => 58.1,
            Self::Is31fl3216 => return None,
            Self::Is31fl3723 => 37.2,
        };
        Some(Watts((JUNCTION.0 - ambient.0).max(0.0) / kelvin_per_watt))
    }

    /// The absolute maximum of current through GND, where the datasheet gives one.
    pub const fn max_ground_current(self) -> Option<Milliamps> {
        match self {
            Self::Is31fl3196a => Some(Milliamps(400.0)),
            Self::Is31fl3216 => Some(Milliamps(1000.0)),
            Self::Is31fl3723 => None,
        }
    }
}
