//! Controls that several panels use.

mod canvas;
mod form;
mod formula;
mod icons;
pub mod ink;
mod menu;
mod reorder;
mod splitter;
mod surface;

pub use canvas::{Canvas, Pen, draw_pixels, show_pixels};
pub use form::{Input, form, sentence};
use glowline_pattern::project::Model;
pub use icons::Icon;
use leptos::prelude::*;
pub use menu::{context_menu, open_menu};
pub use reorder::reorderable;
pub use splitter::splitters;
pub use surface::drag_surface;

use super::app::App;

pub fn button(label: &'static str, act: impl Fn() + 'static) -> AnyView {
    let act: Box<dyn Fn()> = Box::new(act);
    view! { <button on:click=move |_| act()>{label}</button> }.into_any()
}

pub fn icon_button(icon: Icon, label: &'static str, act: impl Fn() + 'static) -> AnyView {
    let act: Box<dyn Fn()> = Box::new(act);
    view! { <button class="icon" title=label aria-label=label on:click=move |_| act()>{icon.view()}</button> }.into_any()
}

/// A button that stays down. With an icon, its label is a tip.
pub fn toggle(
    icon: Option<Icon>,
    label: &'static str,
    is_on: impl Fn() -> bool + Send + Sync + 'static,
    act: impl Fn() + 'static,
) -> AnyView {
    let (is_on, act): (Signal<bool>, Box<dyn Fn()>) = (Signal::derive(is_on), Box::new(act));
    view! {
        <button
            class:icon=icon.is_some()
            title=icon.map(|_| label)
            aria-label=label
            aria-pressed=move || is_on.get().to_string()
            on:click=move |_| act()
        >
            {icon.map_or(label.into_any(), Icon::view)}
        </button>
    }
    .into_any()
}

/// A row for each item. Rows stay as their items change, and so keep the focus.
pub fn list<T: Clone + Default + PartialEq + Send + Sync + 'static>(
    items: Memo<Vec<T>>,
    row: impl Fn(usize, Memo<T>) -> AnyView + Clone + Send + 'static,
) -> AnyView {
    let count = Memo::new(move |_| items.read().len());
    let row = move |place: usize| {
        row(place, Memo::new(move |_| items.read().get(place).cloned().unwrap_or_default()))
    };
    view! { <For each=move || 0..count.get() key=|place| *place children=row /> }.into_any()
}

/// A list of names and values.
pub fn facts(rows: Vec<(&'static str, String)>) -> AnyView {
    let row = |(name, value): (&'static str, String)| view! { <dt>{name}</dt> <dd>{value}</dd> };
    view! { <dl>{rows.into_iter().map(row).collect_view()}</dl> }.into_any()
}

pub fn hint(text: impl Into<String>) -> AnyView {
    view! { <p class="hint">{text.into()}</p> }.into_any()
}

pub fn warning(text: impl Into<String>) -> AnyView {
    view! { <p class="warning">{text.into()}</p> }.into_any()
}

pub fn section(title: impl Into<String>, content: Vec<AnyView>) -> AnyView {
    let title = title.into();
    view! { <section aria-label=title.clone()><h2>{title.clone()}</h2>{content}</section> }
        .into_any()
}

pub fn row(class: &'static str, content: Vec<AnyView>) -> AnyView {
    view! { <div class=class>{content}</div> }.into_any()
}

/// A view that is made afresh whenever what it reads changes.
pub fn live(view: impl Fn() -> Option<AnyView> + Send + 'static) -> AnyView {
    let view: Box<dyn Fn() -> Option<AnyView> + Send> = Box::new(view);
    view.into_any()
}

/// A grid of a chip's dots, with the SW line of each row and the CS line of each column.
pub fn matrix(model: Model, grid: AnyView) -> AnyView {
    let (rows, columns) = (model.rows(), model.columns());
    let lines = |class: &'static str, name: &'static str, count: usize| {
        let label = |line: usize| view! { <span><i>{name}</i>{line}</span> };
        view! { <div class=class>{(1..=count).map(label).collect_view()}</div> }
    };
    view! {
        <div class="lines" style=format!("--columns:{columns}")>
            {lines("columns", "CS", columns)}{lines("rows", "SW", rows)}{grid}
        </div>
    }
    .into_any()
}

pub fn play_button(app: App) -> AnyView {
    view! {
        <button
            class="icon primary"
            aria-label=move || if app.playing.get() { "Pause" } else { "Play" }
            on:click=move |_| app.set_playing(!app.playing.get_untracked())
        >
            {move || if app.playing.get() { Icon::PAUSE } else { Icon::PLAY }.view()}
        </button>
    }
    .into_any()
}
