//! Where things lie on the timeline, in pixels.

use glowline_pattern::project::{Clip, Color};

/// The free pixels before time zero, and after the end of a pattern that fits.
const MARGIN: f64 = 16.0;
/// The most pixels that a pattern is stretched over, which keeps a clip within what a browser lays out.
const LONGEST: f64 = 2e6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sheet {
    pub width: f64,
    /// Whether lanes are tall, with each key at the height of its brightness.
    pub curves: bool,
    /// The time at the left margin.
    start_ms: f64,
    ms_per_pixel: f64,
    /// Whether the whole pattern stays in view as its length changes.
    fitted: bool,
}

impl Default for Sheet {
    fn default() -> Self {
        Self { width: 1000.0, curves: false, start_ms: 0.0, ms_per_pixel: 1.0, fitted: true }
    }
}

impl Sheet {
    /// The height of a clip's title, by which it is dragged.
    pub const TITLE: f64 = 24.0;

    pub fn x(&self, at_ms: u32) -> f64 {
        MARGIN + (f64::from(at_ms) - self.start_ms) / self.ms_per_pixel
    }

    pub fn ms(&self, x: f64) -> f64 {
        self.start_ms + (x - MARGIN) * self.ms_per_pixel
    }

    pub fn lane_height(&self) -> f64 {
        if self.curves { 132.0 } else { 62.0 }
    }

    /// The track whose lane is at a height. It may be one that does not exist.
    pub fn track_at(&self, y: f64) -> usize {
        (y / self.lane_height()) as usize
    }

    /// The pixels between a dark key and a fully lit one.
    pub(crate) fn curve_height(&self) -> f64 {
        if self.curves { self.lane_height() - Self::TITLE - 24.0 } else { 0.0 }
    }

    pub fn key_y(&self, track: usize, color: Color) -> f64 {
        let middle = (track as f64 + 0.5) * self.lane_height() + Self::TITLE / 2.0 - 2.0;
        middle - (brightness(color) - 0.5) * self.curve_height()
    }

    /// The handles of a clip's fade in and fade out.
    pub fn fade_handles(&self, track: usize, clip: &Clip) -> [[f64; 2]; 2] {
        let [rise, fall] = [clip.fade_in_ms, clip.fade_out_ms].map(|ms| ms.min(clip.length_ms));
        let times = [clip.start_ms.saturating_add(rise), clip.end_ms().saturating_sub(fall)];
        times.map(|at_ms| [self.x(at_ms), track as f64 * self.lane_height() + Self::TITLE])
    }

    /// The least round time that takes at least this many pixels.
    pub fn step_ms(&self, pixels: f64) -> u32 {
        let steps = (0..9).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u32.pow(power)));
        steps
            .into_iter()
            .find(|&ms| f64::from(ms) >= pixels * self.ms_per_pixel)
            .unwrap_or(u32::MAX)
    }

    /// The step of the snapping grid.
    pub fn grid_ms(&self) -> u32 {
        self.step_ms(6.0)
    }

    pub(crate) fn zoom(&mut self, factor: f64, about: f64, length_ms: u32) {
        let (anchor, length) = (self.ms(about), f64::from(length_ms.max(1)));
        let (closest, farthest) = ((length / LONGEST).max(0.05), 4.0 * self.fitting(length_ms));
        self.ms_per_pixel = (self.ms_per_pixel / factor).min(farthest).max(closest);
        self.pan((anchor - self.ms(about)) / self.ms_per_pixel, length_ms);
    }

    pub(crate) fn pan(&mut self, pixels: f64, length_ms: u32) {
        self.start_ms = (self.start_ms + pixels * self.ms_per_pixel).clamp(0.0, length_ms.into());
        self.fitted = false;
    }

    /// Scrolls to a time that is out of view.
    pub(crate) fn reveal(&mut self, at_ms: u32, length_ms: u32) {
        if !(0.0..=self.width).contains(&self.x(at_ms)) {
            self.pan(self.x(at_ms) - self.width / 2.0, length_ms);
        }
    }

    pub(crate) fn fit(&mut self) {
        self.fitted = true;
    }

    pub(crate) fn follow(&mut self, length_ms: u32) {
        if self.fitted {
            (self.start_ms, self.ms_per_pixel) = (0.0, self.fitting(length_ms));
        }
    }

    fn fitting(&self, length_ms: u32) -> f64 {
        f64::from(length_ms.max(1)) / (self.width - 3.0 * MARGIN).max(MARGIN)
    }
}

/// The strongest channel of a colour, from 0 to 1.
pub(crate) fn brightness(color: Color) -> f64 {
    f64::from(color.0.into_iter().max().unwrap_or(0)) / 255.0
}

/// A colour's hue at another brightness. Black has the hue of white.
pub(crate) fn with_brightness(color: Color, wanted: f64) -> Color {
    let color = if color == Color::BLACK { Color::WHITE } else { color };
    let factor = wanted.clamp(0.0, 1.0) / brightness(color);
    Color(color.0.map(|value| (f64::from(value) * factor).round() as u8))
}
