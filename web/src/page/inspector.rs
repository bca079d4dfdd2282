use glowline_editor::Action;
use glowline_pattern::project::{Color, Easing, Keyframe};
use leptos::prelude::*;

use super::{App, fields};

const EASINGS: &[(Easing, &str)] = &[
    (Easing::Linear, "Linear"),
    (Easing::In, "Ease in"),
    (Easing::Out, "Ease out"),
    (Easing::InOut, "Ease in and out"),
    (Easing::Breath, "Chip breath"),
    (Easing::Hold, "Hold"),
];

#[component]
pub fn Inspector(app: App) -> impl IntoView {
    let selected = Memo::new(move |_| app.editor.with(|editor| editor.key(editor.selected?)));
    let key = move || {
        selected.get().unwrap_or(Keyframe { at_ms: 0, color: Color::BLACK, ease: Easing::Linear })
    };
    let set = move |key: Keyframe| app.send(Action::SetKey(key));
    let hint =
        || view! { <p class="hint">"Select a keyframe, or double-click a clip to add one."</p> };
    view! {
        <section>
            <h2>"Keyframe"</h2>
            <Show when=move || selected.get().is_some() fallback=hint>
                {fields::number("Time", move || key().at_ms, move |at_ms| set(Keyframe { at_ms, ..key() }))}
                {fields::color("Colour", move || key().color, move |color| set(Keyframe { color, ..key() }))}
                {fields::choice("Easing", EASINGS, move || key().ease, move |ease| set(Keyframe { ease, ..key() }))}
                <button on:click=move |_| app.send(Action::Delete)>"Delete"</button>
            </Show>
        </section>
    }
}
