//! The edges by which the panes are resized. Each sets a variable of `layout.css`.

use leptos::html;
use leptos::prelude::*;
use web_sys::{Element, KeyboardEvent, PointerEvent};

use crate::page::store;

/// A pane's least and greatest share of the window, in percent.
const SHARES: [f64; 2] = [10.0, 70.0];

#[derive(Clone, Copy, PartialEq)]
enum Edge {
    Left,
    Right,
    Bottom,
}

pub fn splitters() -> AnyView {
    vec![
        splitter(Edge::Left, "side", "Width of the lists"),
        splitter(Edge::Right, "panels", "Width of the panels"),
        splitter(Edge::Bottom, "below", "Height of the lower pane"),
    ]
    .into_any()
}

/// For the pane that lies against an edge of the window.
fn splitter(edge: Edge, pane: &'static str, label: &'static str) -> AnyView {
    let (node, key) = (NodeRef::<html::Div>::new(), move || format!("glowline.{pane}"));
    let chosen = RwSignal::new(store::recall(&key()).and_then(|text| text.parse::<f64>().ok()));
    let share_at = move |x: f64, y: f64| {
        let page = document().document_element()?;
        Some(
            100.0
                * match edge {
                    Edge::Left => x / f64::from(page.client_width()),
                    Edge::Right => 1.0 - x / f64::from(page.client_width()),
                    Edge::Bottom => 1.0 - y / f64::from(page.client_height()),
                },
        )
    };
    let share = move || {
        let bar = node.get()?.get_bounding_client_rect();
        chosen.get().or(share_at(bar.x() + bar.width() / 2.0, bar.y() + bar.height() / 2.0))
    };
    let most = if edge == Edge::Bottom { SHARES[1] } else { SHARES[1] / 2.0 };
    let choose =
        move |share: Option<f64>| chosen.set(share.map(|share| share.clamp(SHARES[0], most)));
    Effect::new(move |_| {
        let text = chosen.get().map(|share| format!("{share:.2}")).unwrap_or_default();
        store::remember(&key(), &text);
        let value = if text.is_empty() { text } else { text + "%" };
        document().body()?.style().set_property(&format!("--{pane}"), &value).ok()
    });
    let drag = move |event: PointerEvent| {
        if event_target::<Element>(&event).has_pointer_capture(event.pointer_id()) {
            choose(share_at(event.client_x(), event.client_y()));
        }
    };
    let step = move |event: KeyboardEvent| {
        let towards_start = match &event.key()[..] {
            "ArrowLeft" | "ArrowUp" => 2.0,
            "ArrowRight" | "ArrowDown" => -2.0,
            _ => return,
        };
        event.prevent_default();
        choose(
            untrack(share)
                .map(|old| old + if edge == Edge::Left { -towards_start } else { towards_start }),
        );
    };
    view! {
        <div
            class=format!("splitter of-{pane}")
            node_ref=node
            role="separator"
            tabindex="0"
            aria-label=label
            aria-orientation=if edge == Edge::Bottom { "horizontal" } else { "vertical" }
            aria-valuenow=move || format!("{:.0}", share().unwrap_or(0.0))
            on:pointerdown=|event| drop(event_target::<Element>(&event).set_pointer_capture(event.pointer_id()))
            on:pointermove=drag
            on:dblclick=move |_| choose(None)
            on:keydown=step
        ></div>
    }
    .into_any()
}
