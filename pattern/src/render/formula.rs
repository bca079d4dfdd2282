//! The light of a formula clip: where each LED is for its program, and the colour of each result.

use super::light::{Gamma, Light, Spectrum};
use super::places;
use crate::formula::{Moment, Place, Program};
use crate::project::{Axis, Clip, Color, Formula, Layout, Led, Stop};

pub(super) struct Shader {
    pub program: Program,
    period_ms: u32,
    places: Vec<Place>,
    spectrum: Spectrum,
}

impl Shader {
    /// `None` if the formula cannot be read, which a project's check reports.
    pub fn new(formula: &Formula, clip: &Clip, leds: &[&Led], gamma: &Gamma) -> Option<Self> {
        let greys = [Stop::new(0, Color::BLACK), Stop::new(100, Color::WHITE)];
        Some(Self {
            program: Program::new(&formula.source).ok()?,
            period_ms: formula.period_ms.max(1),
            places: places_of(leds, formula.along),
            spectrum: Spectrum::new(&clip.gradient, gamma)
                .or_else(|| Spectrum::new(&greys, gamma))?,
        })
    }

    pub fn paint(&self, at_ms: u32, gamma: &Gamma, lights: &mut [Light]) {
        let phase = f64::from(at_ms % self.period_ms) / f64::from(self.period_ms);
        let moment = Moment { seconds: f64::from(at_ms) / 1000.0, phase };
        for (light, [value, brightness]) in
            lights.iter_mut().zip(self.program.run(moment, &self.places))
        {
            let dimming = gamma.dimming(brightness);
            *light = self.spectrum.at(value).map(|part| part * dimming);
        }
    }
}

fn places_of(leds: &[&Led], axis: Axis) -> Vec<Place> {
    let layout = Layout::of(leds.iter().copied());
    let (along, around) =
        (places::along(leds, axis, false), places::along(leds, Axis::Around, false));
    let offset = |led: &Led| [led.x - layout.centre[0], led.y - layout.centre[1]];
    let radius = |led: &Led| libm::hypot(offset(led)[0], offset(led)[1]);
    let furthest = leds.iter().map(|led| radius(led)).fold(f64::MIN_POSITIVE, f64::max);
    let [columns, rows] = layout.grid().map(|cells| cells as f64);
    let place = |(index, led): (usize, &&Led)| {
        let [x, y] = [0, 1].map(|axis| offset(led)[axis] / layout.size[axis] + 0.5);
        let [column, row] = layout.cell([led.x, led.y]).map(|cell| cell as f64);
        Place {
            x,
            y,
            aspect: layout.size[0] / layout.size[1],
            angle: around[index],
            radius: radius(led) / furthest,
            along: along[index],
            index: index as f64,
            count: leds.len() as f64,
            column,
            row,
            columns,
            rows,
        }
    };
    leds.iter().enumerate().map(place).collect()
}
