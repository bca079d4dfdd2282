//! The box in which a formula is typed.

use glowline_pattern::project::Formula;
use leptos::html;
use leptos::prelude::*;
use web_sys::Event;

/// `send` takes the text, and whether more is to come. A refused text stays, to be mended.
pub fn formula(
    label: String,
    value: Memo<String>,
    refusal: RwSignal<Option<String>>,
    send: Callback<(String, bool)>,
) -> AnyView {
    let node = NodeRef::<html::Textarea>::new();
    Effect::new(move |_| {
        let (text, area) = (value.get(), node.get()?);
        refusal.set(None);
        // Setting it moves the caret.
        (area.value() != text).then(|| area.set_value(&text))
    });
    let typed = move |event: Event, is_typing: bool| {
        let area = node.try_get_untracked()??;
        send.try_run((event_target_value(&event), is_typing));
        area.toggle_attribute_with_force("data-typing", is_typing).ok()
    };
    let entry = |(usage, meaning): (&'static str, &'static str)| view! { <dt>{usage}</dt><dd>{meaning}</dd> };
    view! {
        <div class="formula">
            <textarea
                node_ref=node
                rows="4"
                aria-label=label
                aria-invalid=move || refusal.read().is_some().to_string()
                spellcheck="false"
                autocapitalize="off"
                on:input=move |event| { typed(event, true); }
                on:change=move |event| { typed(event, false); }
            ></textarea>
            {move || refusal.get().map(|text| view! { <p class="refusal" role="alert">{text}</p> })}
            <details>
                <summary>"Variables and functions"</summary>
                <dl>{Formula::vocabulary().map(entry).collect_view()}</dl>
            </details>
        </div>
    }
    .into_any()
}
