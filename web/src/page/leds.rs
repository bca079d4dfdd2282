//! Draws a board's LEDs on a canvas.

use std::f64::consts::TAU;

use glowline_pattern::project::{Board, Layout};
use leptos::prelude::window;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

/// The light of a mono LED on the screen: a warm white.
const MONO: [f32; 3] = [1.0, 0.89, 0.72];
/// Beyond this many LEDs a halo is a plain disc, since a gradient each would be slow.
const MOST_GRADIENTS: usize = 256;
/// The most pixels from one LED to the next, so that two LEDs do not fill the screen.
const WIDEST_PITCH: f64 = 110.0;

/// How board positions map to the CSS pixels of a canvas.
#[derive(Clone, Copy, PartialEq)]
pub struct View {
    layout: Layout,
    scale: f64,
    middle: [f64; 2],
}

impl View {
    pub fn new(canvas: &HtmlCanvasElement, layout: Layout) -> Self {
        let size = [canvas.client_width(), canvas.client_height()].map(f64::from);
        let fit = |axis: usize| size[axis] * 0.92 / (layout.size[axis] + layout.pitch * 0.4);
        let scale = fit(0).min(fit(1)).min(WIDEST_PITCH / layout.pitch);
        Self { layout, scale, middle: size.map(|pixels| pixels / 2.0) }
    }

    pub fn pixel(&self, point: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| self.middle[axis] + (point[axis] - self.layout.centre[axis]) * self.scale)
    }

    /// The radius of an LED.
    pub fn radius(&self) -> f64 {
        (self.layout.pitch * self.scale * 0.27).max(1.0)
    }
}

/// Sizes a canvas to its place on the page and clears it. Drawing is then in CSS pixels.
pub fn prepare(canvas: &HtmlCanvasElement) -> Result<CanvasRenderingContext2d, JsValue> {
    let ratio = window().device_pixel_ratio();
    let size = [canvas.client_width(), canvas.client_height()].map(f64::from);
    let [width, height] = size.map(|pixels| (pixels * ratio) as u32);
    if (canvas.width(), canvas.height()) != (width, height) {
        canvas.set_width(width);
        canvas.set_height(height);
    }
    let context: CanvasRenderingContext2d =
        canvas.get_context("2d")?.ok_or("no canvas")?.unchecked_into();
    context.set_transform(ratio, 0.0, 0.0, ratio, 0.0, 0.0)?;
    context.clear_rect(0.0, 0.0, size[0], size[1]);
    Ok(context)
}

/// Draws `levels`: a duty from 0 to 255 for each channel, in LED order.
pub fn draw(
    canvas: &HtmlCanvasElement,
    view: View,
    board: &Board,
    levels: &[f32],
) -> Result<(), JsValue> {
    let context = prepare(canvas)?;
    let radius = view.radius();
    let disc = |[x, y]: [f64; 2], radius: f64| {
        context.begin_path();
        context.arc(x, y, radius, 0.0, TAU).map(|()| context.fill())
    };
    context.set_global_composite_operation("lighter")?;
    let mut levels = levels.iter().map(|level| (level / 255.0).clamp(0.0, 1.0).powf(1.0 / 2.2));
    for led in &board.leds {
        let mut next = || levels.next().unwrap_or(0.0);
        let rgb = if led.is_rgb() {
            [next(), next(), next()]
        } else {
            let level = next();
            MONO.map(|tint| tint * level)
        };
        let at = view.pixel([led.x, led.y]);
        context.set_fill_style_str("#14161b");
        disc(at, radius)?;
        if rgb == [0.0; 3] {
            continue;
        }
        let [red, green, blue] = rgb.map(|value| (value * 255.0) as u8);
        let color = |alpha: f64| format!("rgba({red},{green},{blue},{alpha})");
        if board.leds.len() <= MOST_GRADIENTS {
            let halo = context.create_radial_gradient(
                at[0],
                at[1],
                radius * 0.5,
                at[0],
                at[1],
                radius * 3.2,
            )?;
            for (stop, alpha) in [(0.0, 0.5), (0.25, 0.2), (0.55, 0.05), (1.0, 0.0)] {
                halo.add_color_stop(stop, &color(alpha))?;
            }
            context.set_fill_style_canvas_gradient(&halo);
            disc(at, radius * 3.2)?;
        } else {
            context.set_fill_style_str(&color(0.2));
            disc(at, radius * 1.8)?;
        }
        context.set_fill_style_str(&color(0.72));
        disc(at, radius)?;
    }
    context.set_global_composite_operation("source-over")
}
