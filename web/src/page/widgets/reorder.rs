//! Items that are dragged to another place in their list.

use std::cell::Cell;

use glowline_editor::{Action, List};
use leptos::prelude::*;
use web_sys::DragEvent;

use crate::page::app::App;

thread_local! {
    /// The item that is being dragged. A browser hides a drag's own data until the drop.
    static DRAGGED: Cell<Option<(List, usize)>> = const { Cell::new(None) };
}

/// Wraps the item at a place in a list.
pub fn reorderable(
    app: App,
    list: List,
    place: Signal<usize>,
    class: &'static str,
    content: AnyView,
) -> AnyView {
    // The side of this item on which the dragged one would land.
    let side = RwSignal::new(None::<&str>);
    let source = move || {
        DRAGGED
            .get()
            .filter(|&one| one.0 == list && one.1 != place.get_untracked())
            .map(|one| one.1)
    };
    let start = move |event: DragEvent| {
        event.stop_propagation();
        DRAGGED.set(Some((list, place.get_untracked())));
        // Firefox drags nothing that has no data.
        event.data_transfer().map(|data| data.set_data("application/x-glowline", ""));
    };
    let over = move |event: DragEvent| {
        if let Some(from) = source() {
            event.prevent_default();
            side.set(Some(if from < place.get_untracked() { "after" } else { "before" }));
        }
    };
    let drop = move |event: DragEvent| {
        side.set(None);
        if let Some(from) = source() {
            event.prevent_default();
            app.send(Action::Reorder { list, from, to: place.get_untracked() });
        }
    };
    view! {
        <div class=class draggable="true" data-drop=move || side.get() on:dragstart=start on:dragover=over on:dragleave=move |_| side.set(None) on:drop=drop on:dragend=|_| DRAGGED.set(None)>
            {content}
        </div>
    }
    .into_any()
}
