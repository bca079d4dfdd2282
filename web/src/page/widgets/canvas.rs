//! Canvases that are drawn in CSS pixels, and surfaces that take gestures.

use glowline_editor::{Action, Pointer, Surface};
use leptos::html;
use leptos::prelude::*;
use wasm_bindgen::Clamped;
use wasm_bindgen::prelude::*;
use web_sys::{
    CanvasRenderingContext2d, HtmlCanvasElement, HtmlElement, ImageData, PointerEvent,
    ResizeObserver,
};

use crate::page::App;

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

/// A box that sends presses and drags to the editor. `place` turns its pixels into the editor's unit.
pub fn drag_surface(
    app: App,
    surface: Surface,
    label: &'static str,
    place: Callback<[f64; 2], [f64; 2]>,
    content: Vec<AnyView>,
) -> AnyView {
    let (node, cursor) = (NodeRef::<html::Div>::new(), RwSignal::new(""));
    let pointer = move |event: &web_sys::MouseEvent| {
        let corner = node.get_untracked()?.get_bounding_client_rect();
        let at = place.run([event.client_x() - corner.left(), event.client_y() - corner.top()]);
        Some(Pointer { at, shift: event.shift_key(), alt: event.alt_key() })
    };
    let press = move |event: PointerEvent| {
        let element: HtmlElement = node.get_untracked().filter(|_| event.button() == 0)?.into();
        // This first, so that a field that is being typed in still edits the old selection.
        element.focus().ok()?;
        element.set_pointer_capture(event.pointer_id()).ok()?;
        if surface == Surface::Ruler
            || (surface == Surface::Stage && app.editor.read_untracked().is_painting())
        {
            app.set_playing(false);
        }
        pointer(&event).map(|pointer| app.send(Action::Press(surface, pointer)))
    };
    let drag = move |event: PointerEvent| {
        let pointer = pointer(&event)?;
        if app.editor.read_untracked().is_dragging() {
            app.send(Action::Drag(pointer));
        } else if surface == Surface::Lanes {
            cursor.set(app.editor.read_untracked().cursor(pointer));
        }
        Some(())
    };
    let double_click = move |event: web_sys::MouseEvent| {
        if let Some(pointer) = pointer(&event).filter(|_| surface == Surface::Lanes) {
            app.set_playing(false);
            app.send(Action::DoubleClick(pointer));
        }
    };
    view! {
        <div
            class=format!("surface {}", label.to_lowercase())
            node_ref=node
            role="group"
            aria-label=label
            tabindex=if surface == Surface::Ruler { "-1" } else { "0" }
            style:cursor=move || cursor.get()
            on:pointerdown=move |event| press(event).unwrap_or(())
            on:pointermove=move |event| drag(event).unwrap_or(())
            on:lostpointercapture=move |_| app.send(Action::Release)
            on:dblclick=double_click
        >
            {content}
        </div>
    }
    .into_any()
}
