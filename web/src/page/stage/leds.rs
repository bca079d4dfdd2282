//! Puts a board's LEDs on a canvas. How they look is decided by [`picture`], as for the exports.

use std::f64::consts::TAU;

use glowline_editor::camera::Camera;
use glowline_pattern::picture::{self, Disc, RIM_COLOR, Scene};
use glowline_pattern::project::{Board, Color, Layout, Project};
use wasm_bindgen::JsValue;

use crate::page::widgets::{Pen, draw_pixels};

/// The most pixels from one LED to the next, so that two LEDs do not fill the screen.
const WIDEST_PITCH: f64 = 110.0;

/// How board positions map to CSS pixels.
#[derive(Clone, Copy, PartialEq)]
pub struct View {
    layout: Layout,
    scale: f64,
    middle: [f64; 2],
    diffuser: bool,
}

impl View {
    /// Fits LEDs into the rectangle between two corners.
    pub fn new(layout: Layout, from: [f64; 2], to: [f64; 2]) -> Self {
        let fit = |axis: usize| {
            (to[axis] - from[axis]).max(1.0) * 0.94 / (layout.size[axis] + layout.pitch * 0.4)
        };
        let scale = fit(0).min(fit(1)).min(WIDEST_PITCH / layout.pitch);
        Self {
            layout,
            scale,
            diffuser: false,
            middle: [0, 1].map(|axis| (from[axis] + to[axis]) / 2.0),
        }
    }

    pub fn filling(board: &Board, size: [f64; 2]) -> Self {
        Self::new(Layout::of(&board.leds), [6.0; 2], size.map(|pixels| pixels - 6.0))
    }

    pub fn diffused(self, diffuser: bool) -> Self {
        Self { diffuser, ..self }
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

    /// The same for a picture of a size.
    fn on(&self, size: [f64; 2]) -> picture::View {
        let centre = self.point(size.map(|pixels| pixels / 2.0));
        let mut view = picture::View::new(size, centre, self.scale, self.layout.pitch);
        view.diffuser = self.diffuser;
        view
    }

    pub fn pixel(&self, point: [f64; 2]) -> [f64; 2] {
        self.on(self.middle.map(|pixels| 2.0 * pixels)).pixel(point)
    }

    pub fn point(&self, pixel: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| self.layout.centre[axis] + (pixel[axis] - self.middle[axis]) / self.scale)
    }

    /// The radius of an LED.
    pub fn radius(&self) -> f64 {
        self.on([0.0; 2]).radius()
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
    draw(pen, size, View::filling(board, size), board, levels)
}

/// Draws `levels`: a duty from 0 to 255 for each channel, in LED order.
pub fn draw(
    pen: &Pen,
    size: [f64; 2],
    view: View,
    board: &Board,
    levels: &[f32],
) -> Result<(), JsValue> {
    let Scene { mut discs, radius, rim_radius, glow, .. } =
        Scene::new(board, levels, view.on(size));
    let fill = |discs: &[Disc], color: Color, radius: f64| {
        pen.set_fill_style_str(&color.to_string());
        pen.begin_path();
        discs.iter().try_for_each(|disc| circle(pen, disc.at, radius)).map(|()| pen.fill())
    };
    fill(&discs, RIM_COLOR, rim_radius)?;
    let extent = [glow.columns, glow.rows()].map(|count| count as f64 * glow.cell);
    draw_pixels(pen, glow.pixels.as_flattened(), glow.columns, [0.0; 2], extent)?;
    discs.sort_unstable_by_key(|disc| disc.color.0);
    discs.chunk_by(|a, b| a.color == b.color).try_for_each(|same| fill(same, same[0].color, radius))
}
