//! The panels on the right.

mod bridge;
mod diagnosis;
mod gpio;
mod inspector;
mod report;

use leptos::prelude::*;

use super::App;
use super::link::Link;
use super::widgets::{row, toggle};

pub fn panels(app: App, link: Link) -> AnyView {
    let open = RwSignal::new("Inspector");
    let tab = move |name: &'static str| {
        toggle(None, name, move || open.get() == name, move || open.set(name))
    };
    let content = move || match open.get() {
        "Report" => report::report(app),
        "Bridge" => bridge::bridge(app, link),
        _ => inspector::inspector(app),
    };
    view! {
        <aside class="panels" class:connected=move || link.is_connected()>
            {row("tabs", ["Inspector", "Report", "Bridge"].map(tab).into())}
            <div class="panel">{content}</div>
        </aside>
    }
    .into_any()
}
