//! The context menu. The editor says what is in it.

use glowline_editor::Action;
use leptos::prelude::*;
use leptos::{ev, html};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement, KeyboardEvent, MouseEvent};

use crate::page::app::App;

pub fn open_menu(app: App, event: &MouseEvent) {
    event.prevent_default();
    app.menu.set(Some([event.client_x(), event.client_y()]));
}

pub fn context_menu(app: App) -> AnyView {
    window_event_listener(ev::pointerdown, move |event| {
        let inside = event
            .target()
            .and_then(|target| target.dyn_into::<Element>().ok()?.closest(".menu").ok()?);
        if inside.is_none() && app.menu.read_untracked().is_some() {
            app.menu.set(None);
        }
    });
    (move || app.menu.get().map(|at| menu(app, at))).into_any()
}

fn menu(app: App, [x, y]: [f64; 2]) -> AnyView {
    let (items, node) = (app.editor.read_untracked().menu(), NodeRef::<html::Div>::new());
    let before = StoredValue::new_local(document().active_element());
    let close = move || {
        focus(before.get_value());
        app.menu.set(None);
    };
    Effect::new(move |_| focus(node.get()?.first_element_child()));
    let key = move |event: KeyboardEvent| {
        let (menu, item) = (node.get_untracked()?, event_target::<Element>(&event));
        match &event.key()[..] {
            "ArrowDown" => focus(item.next_element_sibling().or(menu.first_element_child()))?,
            "ArrowUp" => focus(item.previous_element_sibling().or(menu.last_element_child()))?,
            "Escape" | "Tab" => close(),
            _ => return None,
        }
        event.prevent_default();
        Some(())
    };
    let style =
        format!("left:min({x}px,100vw - 190px);top:min({y}px,100vh - {}px)", 28 * items.len() + 14);
    let item = move |(label, action): (&'static str, Action)| {
        view! { <button role="menuitem" on:click=move |_| { close(); app.send(action.clone()) }>{label}</button> }
    };
    view! {
        <div class="menu" role="menu" aria-label="Actions" node_ref=node style=style on:keydown=move |event| key(event).unwrap_or(()) on:contextmenu=|event| event.prevent_default()>
            {items.into_iter().map(item).collect_view()}
        </div>
    }
    .into_any()
}

fn focus(element: Option<Element>) -> Option<()> {
    element?.dyn_into::<HtmlElement>().ok()?.focus().ok()
}
