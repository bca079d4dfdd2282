//! The panels on the right.

mod bridge;
mod diagnosis;
mod gpio;
mod inspector;
mod report;

use glowline_editor::{Action, Panel};
use leptos::prelude::*;

use super::app::App;
use super::link::Link;
use super::widgets::{row, toggle};

pub fn panels(app: App, link: Link) -> AnyView {
    let open = app.watch(|editor| editor.tools.panel);
    let tab = move |(name, panel): (&'static str, Panel)| {
        toggle(None, name, move || open.get() == panel, move || app.send(Action::SetPanel(panel)))
    };
    let tabs =
        [("Inspector", Panel::Inspector), ("Report", Panel::Report), ("Bridge", Panel::Bridge)];
    let content = move || match open.get() {
        Panel::Inspector => inspector::inspector(app),
        Panel::Report => report::report(app),
        Panel::Bridge => bridge::bridge(app, link),
    };
    let has_warnings = Memo::new(move |_| {
        if app.shows_behaviour() {
            return app.whole.read().as_ref().is_some_and(|whole| !whole.1.warnings.is_empty());
        }
        let pattern = app.version.get().1;
        let review = app.review.read();
        review.as_ref().is_some_and(|(of, review)| of.1 == pattern && !review.warnings.is_empty())
    });
    view! {
        <aside class="panels" class:warned=move || has_warnings.get() class:connected=move || link.is_connected()>
            {row("tabs", tabs.map(tab).into())}
            <div class="panel" tabindex="0" role="group" aria-label="Panel">{content}</div>
        </aside>
    }
    .into_any()
}
