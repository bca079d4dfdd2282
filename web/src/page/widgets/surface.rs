//! Surfaces that take gestures.

use glowline_editor::{Action, Pointer, Surface};
use leptos::html;
use leptos::prelude::*;
use web_sys::{HtmlElement, PointerEvent};

use super::menu::open_menu;
use crate::page::app::App;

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
    let menu = move |event: web_sys::MouseEvent| {
        // The right button selects what is under it. The menu key keeps the selection.
        let selects = event.button() == 2
            && (surface == Surface::Lanes || !app.editor.read_untracked().is_painting());
        if let Some(pointer) = pointer(&event).filter(|_| selects && surface != Surface::Ruler) {
            app.send(Action::Press(surface, pointer));
            app.send(Action::Release);
        }
        open_menu(app, &event);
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
            on:contextmenu=menu
            on:dblclick=double_click
        >
            {content}
        </div>
    }
    .into_any()
}
