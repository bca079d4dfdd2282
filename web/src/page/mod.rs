//! The page: components that draw the editor's state and send it actions.

mod app;
mod bridge_panel;
mod fields;
mod files;
mod inspector;
mod leds;
mod link;
mod preview;
mod timeline;
mod top_bar;

use app::App;
use glowline_editor::Action;
use leptos::prelude::*;

pub fn mount() {
    console_error_panic_hook::set_once();
    leptos::mount::mount_to_body(|| {
        let app = App::new();
        let entry = move |(place, name): (usize, String)| {
            let open = move || (app.editor.with(|editor| editor.open) == place).to_string();
            view! {
                <button class="entry" aria-current=open on:click=move |_| app.send(Action::OpenPattern(place))>
                    {name}
                </button>
            }
        };
        let names = Memo::new(move |_| {
            app.project.with(|project| {
                project.patterns.iter().map(|one| one.name.clone()).collect::<Vec<_>>()
            })
        });
        view! {
            <div class="app">
                <top_bar::TopBar app />
                <nav class="sidebar" aria-label="Patterns">
                    <h2>"Patterns"</h2>
                    {move || names.get().into_iter().enumerate().map(entry).collect_view()}
                </nav>
                <preview::Preview app />
                <timeline::Timeline app />
                <aside class="inspector">
                    <inspector::Inspector app />
                    <bridge_panel::BridgePanel app />
                </aside>
                <p class="notice" role="alert">{move || app.notice.get()}</p>
            </div>
        }
    });
}
