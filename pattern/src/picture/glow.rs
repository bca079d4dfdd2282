//! The light that spreads from LEDs. It has no sharp edges, so it is worked out on a coarse grid
//! and enlarged, which keeps a frame of 1500 LEDs within a few milliseconds.

use std::sync::LazyLock;

use super::{RIM_COLOR, SCREEN, View};
use crate::project::Color;
use crate::render::light::Light;

/// How far a halo reaches, in radii of an LED.
const HALO_REACH: f64 = 4.2;
/// How far a diffuser carries light, in pitches.
const DIFFUSER_REACH: f64 = 1.5;
/// A diffuser ends where the LEDs' weights fall through this span: about 0.6 pitches from a row.
const DIFFUSER_EDGE: [f32; 2] = [0.2, 0.9];
/// No cell is smaller than this many pixels.
const SMALLEST_CELL: f64 = 3.0;

/// A small picture, to be enlarged smoothly from the top left corner of the view.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Glow {
    /// Its width.
    pub columns: usize,
    /// How many of the view's pixels one of its own is wide and high.
    pub cell: f64,
    /// Red, green, blue and opacity, row by row. The colours are not premultiplied.
    pub pixels: Vec<[u8; 4]>,
}

impl Glow {
    /// Its height.
    pub fn rows(&self) -> usize {
        self.pixels.len() / self.columns
    }

    /// A halo around each LED, bright at its edge and with a long faint skirt.
    pub(super) fn halos(view: &View, leds: impl Iterator<Item = ([f64; 2], Color)>) -> Self {
        let mut sums = Sums::new(view, view.radius() / 3.0, view.radius() * HALO_REACH);
        for (at, Color(color)) in leds.filter(|(_, color)| *color != Color::BLACK) {
            let color = color.map(|part| f32::from(part) / 255.0);
            sums.add(at, color, |far| 0.62 * (1.0 - far) * (1.0 - far) / (1.0 + 9.0 * far));
        }
        sums.finish(|[red, green, blue, _]| {
            let peak = red.max(green).max(blue).max(1e-6);
            [red / peak, green / peak, blue / peak, peak / (1.0 + 0.7 * peak)].map(byte)
        })
    }

    /// A sheet that shows the weighted mean of the light near each point, so that LEDs of one colour
    /// give just that colour.
    pub(super) fn diffuser(view: &View, leds: impl Iterator<Item = ([f64; 2], Light)>) -> Self {
        let pitch = view.pitch * view.scale;
        let mut sums = Sums::new(view, pitch / 10.0, pitch * DIFFUSER_REACH);
        // Nearly a Gaussian of 0.55 pitches, and zero at its reach.
        leds.for_each(|(at, light)| {
            sums.add(at, light, |far| (1.0 - far) * (1.0 - far) * (1.0 - far))
        });
        let (codes, [outside, inside]) = (&*CODES, DIFFUSER_EDGE);
        sums.finish(|[red, green, blue, weight]| {
            let step = |part: f32| ((part / weight).sqrt() * CODE_STEPS as f32 + 0.5) as usize;
            let color = [red, green, blue].map(|part| codes[step(part).min(CODE_STEPS)]);
            // The sheet's own grey shows only where it is nearly dark.
            let unlit = 1.0 - (f32::from(color[0].max(color[1]).max(color[2])) / 96.0).min(1.0);
            let [red, green, blue] = [0, 1, 2]
                .map(|part| color[part] + (0.6 * unlit * f32::from(RIM_COLOR.0[part])) as u8);
            let edge = ((weight - outside) / (inside - outside)).clamp(0.0, 1.0);
            [red, green, blue, byte(edge * edge * (3.0 - 2.0 * edge))]
        })
    }
}

const CODE_STEPS: usize = 1024;

/// The screen's code for the square of each step from 0 to 1. A power for each cell would be slow.
static CODES: LazyLock<[u8; CODE_STEPS + 1]> = LazyLock::new(|| {
    std::array::from_fn(|step| {
        let root = step as f32 / CODE_STEPS as f32;
        SCREEN.color([root * root; 3]).0[0]
    })
});

fn byte(share: f32) -> u8 {
    (share * 255.0 + 0.5) as u8
}

/// For each cell: the weighted sums of red, green and blue, and that of the weights.
struct Sums {
    columns: usize,
    cell: f64,
    /// In cells.
    reach: f32,
    cells: Vec<[f32; 4]>,
}

impl Sums {
    fn new(view: &View, cell: f64, reach: f64) -> Self {
        let cell = cell.max(SMALLEST_CELL);
        let [columns, rows] = view.size.map(|pixels| (pixels / cell) as usize + 1);
        let reach = (reach / cell).max(1.5) as f32;
        Self { columns, cell, reach, cells: vec![[0.0; 4]; columns * rows] }
    }

    /// `weight` takes the square of a distance, as a share of the reach.
    fn add(&mut self, at: [f64; 2], [red, green, blue]: Light, weight: impl Fn(f32) -> f32) {
        let ([x, y], reach) = (at.map(|pixels| (pixels / self.cell - 0.5) as f32), self.reach);
        let span = |middle: f32, count: usize| {
            let end = ((middle + reach + 1.0) as usize).min(count);
            ((middle - reach) as usize).min(end)..end
        };
        let (columns, per_square) = (span(x, self.columns), 1.0 / (reach * reach));
        for row in span(y, self.cells.len() / self.columns) {
            let down = row as f32 - y;
            let mut across = columns.start as f32 - x;
            for sums in &mut self.cells[row * self.columns..][columns.clone()] {
                let far = (across * across + down * down) * per_square;
                across += 1.0;
                if far < 1.0 {
                    let weight = weight(far);
                    let [r, g, b, total] = *sums;
                    *sums =
                        [r + weight * red, g + weight * green, b + weight * blue, total + weight];
                }
            }
        }
    }

    fn finish(self, pixel: impl Fn([f32; 4]) -> [u8; 4]) -> Glow {
        let pixels =
            self.cells.iter().map(|&sums| if sums[3] > 0.0 { pixel(sums) } else { [0; 4] });
        Glow { columns: self.columns, cell: self.cell, pixels: pixels.collect() }
    }
}
