//! Canvases that are drawn in CSS pixels.

use leptos::html;
use leptos::prelude::*;
use wasm_bindgen::Clamped;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ImageData, ResizeObserver};

pub type Pen = CanvasRenderingContext2d;

#[derive(Clone, Copy)]
pub struct Canvas {
    pub node: NodeRef<html::Canvas>,
    pub size: RwSignal<[f64; 2]>,
}

impl Canvas {
    /// It is cleared and drawn whenever its size, or anything that `draw` reads, changes.
    pub fn new(draw: impl Fn(&Pen, [f64; 2]) -> Result<(), JsValue> + 'static) -> Self {
        Self::of(Box::new(draw))
    }

    fn of(draw: Box<Draw>) -> Self {
        let (node, size) = (NodeRef::<html::Canvas>::new(), RwSignal::new([0.0; 2]));
        Effect::new(move |_| {
            let canvas = node.get()?;
            let watched = canvas.clone();
            let measure = move || {
                size.try_set([watched.client_width(), watched.client_height()].map(f64::from));
            };
            let listener = Closure::<dyn FnMut()>::new(measure);
            let observer = ResizeObserver::new(listener.as_ref().unchecked_ref()).ok()?;
            observer.observe(&canvas);
            Some(Watch { observer, _listener: listener })
        });
        Effect::new(move |_| {
            let (canvas, size, ratio) = (node.get()?, size.get(), window().device_pixel_ratio());
            let pen = sized(&canvas, size.map(|pixels| (pixels * ratio) as u32))
                .filter(|_| size[0] * size[1] > 0.0)?;
            pen.set_transform(ratio, 0.0, 0.0, ratio, 0.0, 0.0).ok()?;
            pen.clear_rect(0.0, 0.0, size[0], size[1]);
            draw(&pen, size).ok()
        });
        Self { node, size }
    }

    pub fn view(self, class: &'static str, label: &'static str) -> AnyView {
        view! { <canvas class=class node_ref=self.node role="img" aria-label=label></canvas> }
            .into_any()
    }
}

type Draw = dyn Fn(&Pen, [f64; 2]) -> Result<(), JsValue>;

struct Watch {
    observer: ResizeObserver,
    _listener: Closure<dyn FnMut()>,
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.observer.disconnect();
    }
}

fn sized(canvas: &HtmlCanvasElement, [width, height]: [u32; 2]) -> Option<Pen> {
    if (canvas.width(), canvas.height()) != (width, height) {
        canvas.set_width(width);
        canvas.set_height(height);
    }
    Some(canvas.get_context("2d").ok()??.unchecked_into())
}

/// Makes a canvas hold just these RGBA pixels.
pub fn show_pixels(canvas: &HtmlCanvasElement, columns: u32, pixels: &[u8]) -> Option<()> {
    let pen = sized(canvas, [columns, (pixels.len() as u32).checked_div(4 * columns)?])?;
    let image = ImageData::new_with_u8_clamped_array(Clamped(pixels), columns).ok()?;
    pen.put_image_data(&image, 0, 0).ok()
}

/// Draws rows of RGBA pixels at a corner, scaled to a size.
pub fn draw_pixels(
    pen: &Pen,
    pixels: &[u8],
    columns: usize,
    [x, y]: [f64; 2],
    [width, height]: [f64; 2],
) -> Result<(), JsValue> {
    thread_local!(static SCRATCH: Result<HtmlCanvasElement, JsValue> = document().create_element("canvas").map(JsCast::unchecked_into));
    let scratch = SCRATCH.with(Clone::clone)?;
    show_pixels(&scratch, columns as u32, pixels);
    pen.draw_image_with_html_canvas_element_and_dw_and_dh(&scratch, x, y, width, height)
}
