//! Where each LED of a track lies, for content that travels.

use std::f64::consts::TAU;

use crate::project::{Axis, Layout, Led};

/// Each LED's place along an axis, from 0 to just under 1, so that a cycle closes evenly.
pub(super) fn along(leds: &[&Led], axis: Axis, reverse: bool) -> Vec<f64> {
    let Layout { centre, size, pitch } = Layout::of(leds.iter().copied());
    let offset = |led: &Led| (led.x - centre[0], led.y - centre[1]);
    let radius = |led: &Led| libm::hypot(offset(led).0, offset(led).1);
    let widest = leds.iter().map(|led| radius(led)).fold(0.0, f64::max) + pitch;
    let place = |(index, led): (usize, &&Led)| match (axis, offset(led)) {
        (Axis::Order, _) => index as f64 / leds.len() as f64,
        (Axis::Across, (x, _)) => (x - pitch / 2.0) / size[0] + 0.5,
        (Axis::Down, (_, y)) => (y - pitch / 2.0) / size[1] + 0.5,
        (Axis::Around, (x, y)) => (libm::atan2(x, -y) / TAU + 1.0) % 1.0,
        (Axis::Outward, _) => radius(led) / widest,
    };
    let places: Vec<f64> = leds.iter().enumerate().map(place).collect();
    let last = places.iter().copied().fold(0.0, f64::max);
    places.into_iter().map(|place| if reverse { last - place } else { place }.max(0.0)).collect()
}

/// Each LED's column and row on the grid of their pitch, and the size of that grid.
pub(super) fn cells(leds: &[&Led]) -> (Vec<[i64; 2]>, [i64; 2]) {
    let layout = Layout::of(leds.iter().copied());
    (leds.iter().map(|led| layout.cell([led.x, led.y])).collect(), layout.grid())
}
