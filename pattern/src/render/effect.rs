//! The light of an effect. It depends on the time alone, never on the frame rate.

use std::f32::consts::TAU;

use super::light::{Gamma, Light, Ramp, Spectrum, breath, hue, lerp};
use super::places;
use super::times::{Cycle, Pace};
use crate::noise;
use crate::project::{Effect, Led, Motion, Stop};

/// One LED, as an effect sees it.
struct Seat {
    /// Its place along the effect's axis.
    place: f32,
    lag_ms: i64,
    /// What its lag has beyond whole periods.
    phase_ms: u32,
    /// Its column, and its height above the bottom row from 0 to 1.
    column: f64,
    height: f64,
}

pub(super) struct Painter {
    effect: Effect,
    period: i64,
    seats: Vec<Seat>,
    /// The place of the last LED.
    last: f32,
    background: Light,
    color: Light,
    ramp: Ramp,
    /// The clip's gradient, which takes the place of those colours.
    spectrum: Option<Spectrum>,
}

impl Painter {
    pub fn new(effect: Effect, gradient: &[Stop], leds: &[&Led], gamma: &Gamma) -> Self {
        let period = i64::from(effect.motion.period_ms().max(1));
        let places = places::along(leds, effect.along, effect.reverse);
        let (cells, [_, rows]) = places::cells(leds);
        let lag = |index: usize, place: f64| {
            let cycles = place * f64::from(effect.spread_percent) / 100.0;
            match effect.motion {
                Motion::Chase { step_ms, steps, .. } => {
                    (cycles * f64::from(steps) + 0.01) as i64 * i64::from(step_ms)
                }
                Motion::Sparkle { seed, .. } => {
                    (noise::random(seed, index as i64, -1) * period as f32) as i64
                }
                _ => (cycles * period as f64 + 0.5) as i64,
            }
        };
        let seat = |(index, (&place, [column, row])): (usize, (&f64, [i64; 2]))| Seat {
            place: place as f32,
            lag_ms: lag(index, place),
            phase_ms: (lag(index, place) % period) as u32,
            column: column as f64,
            height: (rows - 1 - row) as f64 / rows.max(1) as f64,
        };
        let seats: Vec<Seat> = places.iter().zip(cells).enumerate().map(seat).collect();
        let last = seats.iter().map(|seat| seat.place).fold(0.0, f32::max);
        let (background, color) = (gamma.light(effect.background), gamma.light(effect.color));
        let (ramp, spectrum) = (Ramp::new(background, color), Spectrum::new(gradient, gamma));
        let background = spectrum.as_ref().map_or(background, |spectrum| spectrum.at(0.0));
        Self { effect, period, seats, last, background, color, ramp, spectrum }
    }

    pub fn pace(&self) -> Pace {
        let (corners, smooth): (&[u32], bool) = match self.effect.motion {
            Motion::Breathe { rise_ms, hold_ms, fall_ms, .. }
                if self.effect.spread_percent == 0 =>
            {
                (&[0, rise_ms, rise_ms + hold_ms, rise_ms + hold_ms + fall_ms], true)
            }
            Motion::Blink { on_ms, .. } => (&[0, on_ms], false),
            Motion::Chase { step_ms, .. } => return Pace::steps(step_ms),
            Motion::Gradient { period_ms: 0 } => (&[], false),
            _ => (&[], true),
        };
        let edge =
            |seat: &Seat, corner: u32| ((seat.lag_ms + i64::from(corner)) % self.period) as u32;
        let edges = self.seats.iter().flat_map(|seat| corners.iter().map(|&at| edge(seat, at)));
        Pace::new(self.period as u32, edges.collect(), smooth)
    }

    /// How its LEDs share one cycle, unless its motion has none.
    pub fn cycle(&self) -> Option<Cycle> {
        let step_ms = match self.effect.motion {
            Motion::Fire { .. } | Motion::Progress { .. } | Motion::Gradient { period_ms: 0 } => {
                return None;
            }
            Motion::Chase { step_ms, .. } => step_ms,
            _ => 1,
        };
        Some(Cycle {
            step_ms,
            steps: self.period as u64 / u64::from(step_ms),
            lags: self.seats.iter().map(|seat| (seat.lag_ms / i64::from(step_ms), 0)).collect(),
            skips_cycles: matches!(self.effect.motion, Motion::Sparkle { .. }),
            waits_for_turn: self.effect.wait_for_turn,
        })
    }

    pub fn paint(&self, at_ms: u32, lights: &mut [Light]) {
        let (period, now) = (self.period as u32, at_ms % self.period as u32);
        for (index, (light, seat)) in lights.iter_mut().zip(&self.seats).enumerate() {
            *light = if self.effect.wait_for_turn && i64::from(at_ms) < seat.lag_ms {
                self.background
            } else {
                self.light(
                    index,
                    at_ms,
                    now.checked_sub(seat.phase_ms).unwrap_or(now + period - seat.phase_ms),
                )
            };
        }
    }

    fn light(&self, index: usize, at_ms: u32, within: u32) -> Light {
        let seat = &self.seats[index];
        let phase = within as f32 / self.period as f32;
        let share = match self.effect.motion {
            Motion::Breathe { rise_ms, hold_ms, fall_ms, .. } => {
                let left = (rise_ms + hold_ms + fall_ms).saturating_sub(within);
                let height = (within as f32 / rise_ms as f32).min(left as f32 / fall_ms as f32);
                match self.spectrum {
                    Some(_) => height.min(1.0),
                    None => return lerp(self.background, self.color, breath(height.min(1.0))),
                }
            }
            Motion::Blink { on_ms, .. } => f32::from(within < on_ms),
            Motion::Heartbeat { .. } => {
                flare(phase / 0.28, 0.25).max(0.75 * flare((phase - 0.24) / 0.4, 0.18))
            }
            Motion::Chase { step_ms, lit, .. } => f32::from(within / step_ms < lit),
            Motion::Comet { tail_percent, .. } => flare(phase * 100.0 / tail_percent as f32, 0.1),
            Motion::Wave { .. } => 0.5 - 0.5 * libm::cosf(TAU * phase),
            Motion::Rainbow { .. } => {
                return match &self.spectrum {
                    Some(spectrum) => spectrum.around(phase),
                    None => hue(phase, self.color.into_iter().fold(0.0, f32::max)),
                };
            }
            // A gradient's first stop is on the first LED, where two colours have `color`.
            Motion::Gradient { period_ms: 0 } if self.spectrum.is_some() => {
                seat.place / self.last.max(1e-6)
            }
            Motion::Gradient { period_ms: 0 } => 1.0 - seat.place / self.last.max(1e-6),
            Motion::Gradient { .. } => (1.0 - 2.0 * phase).abs(),
            Motion::Sparkle { density_percent, seed, .. } => {
                let cycle = (i64::from(at_ms) - seat.lag_ms + self.period) / self.period;
                let draw = noise::random(seed, index as i64, cycle);
                if draw * 100.0 < density_percent as f32 { flare(phase, 0.15) } else { 0.0 }
            }
            Motion::Fire { height_percent, seed, .. } => {
                return self.flame(seat, at_ms, height_percent, seed);
            }
            Motion::Progress { fill_ms, from_percent, to_percent } => {
                let done = (at_ms as f32 / fill_ms as f32).min(1.0);
                let filled =
                    (from_percent as f32 * (1.0 - done) + to_percent as f32 * done) / 100.0;
                (filled - seat.place) / (1.0 - self.last).max(1e-3)
            }
        };
        self.spectrum.as_ref().map_or_else(|| self.ramp.at(share), |spectrum| spectrum.at(share))
    }

    fn flame(&self, seat: &Seat, at_ms: u32, height_percent: u32, seed: u32) -> Light {
        let climbed = 3.0 * (f64::from(at_ms) / self.period as f64 - seat.height);
        let coarse = noise::smooth(seed, seat.column * 0.45, climbed);
        let fine = noise::smooth(!seed, seat.column * 0.9, climbed * 2.1);
        let cooling = seat.height as f32 * 100.0 / height_percent as f32;
        let heat = 0.55 + 0.5 * coarse + 0.25 * fine - 1.15 * cooling;
        if let Some(spectrum) = &self.spectrum {
            // Only the hottest spots of the bottom row, up to 1.3, reach the last stop.
            return spectrum.at(heat / 1.15);
        }
        // The core of a flame is paler than its colour.
        let peak = self.color.into_iter().fold(0.0, f32::max);
        let core = lerp(self.color, [peak, 0.7 * peak, 0.15 * peak], 0.6);
        lerp(self.ramp.at(heat / 0.8), core, ((heat - 0.8) * 2.0).clamp(0.0, 1.0))
    }
}

/// Rises to 1 at `peak` and fades to 0 at 1. It is 0 outside that.
fn flare(at: f32, peak: f32) -> f32 {
    (at / peak).min((1.0 - at) / (1.0 - peak)).max(0.0)
}
