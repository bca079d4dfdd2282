//! Labelled controls. Each reads its value reactively, so it keeps the focus through an edit.

use glowline_pattern::project::Color;
use leptos::prelude::*;

pub fn number(
    label: &'static str,
    get: impl Fn() -> u32 + Send + Sync + 'static,
    set: impl Fn(u32) + 'static,
) -> AnyView {
    let change =
        move |event: web_sys::Event| event_target_value(&event).parse().map(&set).unwrap_or(());
    view! {
        <label class="field">
            <span>{label}</span>
            <input type="number" min="0" prop:value=get on:change=change />
        </label>
    }
    .into_any()
}

pub fn color(
    label: &'static str,
    get: impl Fn() -> Color + Send + Sync + 'static,
    set: impl Fn(Color) + 'static,
) -> AnyView {
    let change =
        move |event: web_sys::Event| event_target_value(&event).parse().map(&set).unwrap_or(());
    view! {
        <label class="field">
            <span>{label}</span>
            <input type="color" prop:value=move || get().to_string() on:input=change />
        </label>
    }
    .into_any()
}

pub fn choice<T: Copy + PartialEq + Send + Sync + 'static>(
    label: &'static str,
    options: &'static [(T, &'static str)],
    get: impl Fn() -> T + Copy + Send + Sync + 'static,
    set: impl Fn(T) + 'static,
) -> AnyView {
    let change = move |event: web_sys::Event| {
        let name = event_target_value(&event);
        options.iter().filter(|option| option.1 == name).for_each(|option| set(option.0));
    };
    let option = move |&(value, name): &(T, &'static str)| {
        view! { <option prop:selected=move || get() == value>{name}</option> }
    };
    view! {
        <label class="field">
            <span>{label}</span>
            <select on:change=change>{options.iter().map(option).collect_view()}</select>
        </label>
    }
    .into_any()
}
