//! Heat and supply current of the model that a family is named after. [`Model::ratings`] has
//! those of every model.

use crate::{Celsius, Chip, Milliamps, Model, Volts, Watts};

impl Chip {
    /// The typical supply current with every LED dark.
    pub const fn quiescent_current(self) -> Milliamps {
        Model::of(self).ratings().quiescent_current
    }

    /// The heat in the package while its LEDs take `leds` in all (IS31FL3723, Formula 4).
    pub fn dissipation(self, leds: Milliamps, supply: Volts, forward: Volts) -> Watts {
        Model::of(self).ratings().dissipation(leds, supply, forward)
    }

    /// The most heat that the package sheds on a four-layer board (IS31FL3723, Formula 5). The
    /// IS31FL3216's datasheet gives no thermal resistance.
    pub fn max_dissipation(self, ambient: Celsius) -> Option<Watts> {
        Model::of(self).ratings().max_dissipation(ambient)
    }

    /// The absolute maximum of current through GND, where the datasheet gives one.
    pub const fn max_ground_current(self) -> Option<Milliamps> {
        Model::of(self).ratings().max_ground_current
    }
}
