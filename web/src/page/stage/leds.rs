//! Draws a board's LEDs: a soft glow from a small picture, and a disc for each.

use std::f64::consts::TAU;

use glowline_editor::camera::Camera;
use glowline_pattern::project::{Board, Layout, Project};
use wasm_bindgen::JsValue;

use crate::page::widgets::{Pen, draw_pixels};

/// The light of a mono LED on the screen: a warm white.
const MONO: [f32; 3] = [1.0, 0.86, 0.64];
/// Around an LED that is off or dim.
const RIM: &str = "#232528";
/// The most pixels from one LED to the next, so that two LEDs do not fill the screen.
const WIDEST_PITCH: f64 = 110.0;

/// How board positions map to CSS pixels.
#[derive(Clone, Copy, PartialEq)]
pub struct View {
    layout: Layout,
    scale: f64,
    middle: [f64; 2],
}

impl View {
    /// Fits LEDs into the rectangle between two corners.
    pub fn new(layout: Layout, from: [f64; 2], to: [f64; 2]) -> Self {
        let fit = |axis: usize| {
            (to[axis] - from[axis]).max(1.0) * 0.94 / (layout.size[axis] + layout.pitch * 0.4)
        };
        let scale = fit(0).min(fit(1)).min(WIDEST_PITCH / layout.pitch);
        Self { layout, scale, middle: [0, 1].map(|axis| (from[axis] + to[axis]) / 2.0) }
    }

    /// The same through a camera.
    pub fn through(self, Camera { zoom, pan }: Camera) -> Self {
        Self {
            scale: self.scale * zoom,
            middle: [0, 1].map(|axis| self.middle[axis] + pan[axis]),
            ..self
        }
    }

    /// Where a pixel lies from the board's middle.
    pub fn offset(&self, pixel: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| pixel[axis] - self.middle[axis])
    }

    pub fn pixel(&self, point: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| self.middle[axis] + (point[axis] - self.layout.centre[axis]) * self.scale)
    }

    pub fn point(&self, pixel: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| self.layout.centre[axis] + (pixel[axis] - self.middle[axis]) / self.scale)
    }

    /// The radius of an LED.
    pub fn radius(&self) -> f64 {
        (self.layout.pitch * self.scale * 0.28).max(1.0)
    }
}

/// Adds a circle to the path.
pub fn circle(pen: &Pen, [x, y]: [f64; 2], radius: f64) -> Result<(), JsValue> {
    pen.move_to(x + radius, y);
    pen.arc(x, y, radius, 0.0, TAU)
}

/// The levels of a project's first pattern at one time, as designed.
pub fn designed(project: &Project, at_ms: u32) -> Vec<f32> {
    let duties = glowline_pattern::still(project, 0, at_ms).unwrap_or_default();
    duties.into_iter().map(f32::from).collect()
}

/// Draws a board to fill a canvas.
pub fn fill(pen: &Pen, size: [f64; 2], board: &Board, levels: &[f32]) -> Result<(), JsValue> {
    draw(
        pen,
        size,
        View::new(Layout::of(&board.leds), [6.0; 2], size.map(|pixels| pixels - 6.0)),
        board,
        levels,
    )
}

/// Draws `levels`: a duty from 0 to 255 for each channel, in LED order.
pub fn draw(
    pen: &Pen,
    size: [f64; 2],
    view: View,
    board: &Board,
    levels: &[f32],
) -> Result<(), JsValue> {
    let mut levels = levels.iter().map(|level| (level / 255.0).clamp(0.0, 1.0).powf(1.0 / 2.2));
    let mut next = || levels.next().unwrap_or(0.0);
    let lights = board.leds.iter().map(|led| {
        let light = if led.is_rgb() {
            [next(), next(), next()]
        } else {
            MONO.map({
                let level = next();
                move |tint| tint * level
            })
        };
        (view.pixel([led.x, led.y]), light)
    });
    let lights: Vec<([f64; 2], [f32; 3])> = lights.collect();
    glow(pen, size, view.radius(), &lights)?;

    // The rim shows an LED that is off, so the middle can be just its light.
    pen.set_fill_style_str(RIM);
    pen.begin_path();
    let mut dim = lights.iter().filter(|(_, light)| light.iter().all(|&part| part < 0.2));
    dim.try_for_each(|(at, _)| circle(pen, *at, view.radius() + (view.radius() / 5.0).min(1.2)))?;
    pen.fill();
    let core = |light: [f32; 3]| light.map(|part| (255.0 * part).round() as u8);
    let mut discs: Vec<([u8; 3], [f64; 2])> =
        lights.iter().map(|&(at, light)| (core(light), at)).collect();
    discs.sort_unstable_by_key(|disc| disc.0);
    for same in discs.chunk_by(|a, b| a.0 == b.0) {
        let [red, green, blue] = same[0].0;
        pen.set_fill_style_str(&format!("#{:06x}", u32::from_be_bytes([0, red, green, blue])));
        pen.begin_path();
        same.iter().try_for_each(|disc| circle(pen, disc.1, view.radius()))?;
        pen.fill();
    }
    Ok(())
}

/// Sums the halos on a coarse grid, which the browser then smooths to full size.
fn glow(
    pen: &Pen,
    size: [f64; 2],
    radius: f64,
    lights: &[([f64; 2], [f32; 3])],
) -> Result<(), JsValue> {
    let cell = (radius / 3.0).max(4.0);
    let ([columns, rows], reach) =
        (size.map(|pixels| (pixels / cell) as usize + 1), (radius * 4.2 / cell).max(1.0));
    let mut sums = vec![[0.0_f32; 3]; columns * rows];
    for (at, light) in lights.iter().filter(|(_, light)| *light != [0.0; 3]) {
        let [x, y] = at.map(|pixels| pixels / cell - 0.5);
        let span = |middle: f64, count: usize| {
            (middle - reach).ceil() as usize..((middle + reach + 1.0) as usize).min(count)
        };
        for row in span(y, rows) {
            for column in span(x, columns) {
                let far = (((column as f64 - x).powi(2) + (row as f64 - y).powi(2))
                    / (reach * reach)) as f32;
                let weight = 0.62 * (1.0 - far).max(0.0).powi(2) / (1.0 + 9.0 * far);
                sums[row * columns + column]
                    .iter_mut()
                    .zip(light)
                    .for_each(|(sum, part)| *sum += weight * part);
            }
        }
    }
    let pixel = |sum: &[f32; 3]| {
        let peak = sum.iter().fold(1e-6, |peak: f32, part| peak.max(*part));
        [sum[0] / peak, sum[1] / peak, sum[2] / peak, peak / (1.0 + 0.7 * peak)]
            .map(|part| (part * 255.0) as u8)
    };
    let pixels: Vec<[u8; 4]> = sums.iter().map(pixel).collect();
    draw_pixels(
        pen,
        pixels.as_flattened(),
        columns,
        [0.0; 2],
        [columns, rows].map(|count| count as f64 * cell),
    )
}
