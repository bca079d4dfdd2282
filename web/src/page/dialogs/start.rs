//! Where a project comes from: the browser's storage, an example or a board.

use glowline_editor::{blank_project, examples};
use glowline_pattern::project::{Project, Template};
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::page::app::App;
use crate::page::stage::leds;
use crate::page::store::{self, Entry};
use crate::page::widgets::{Canvas, Icon, button, icon_button, live, row, section};
use crate::page::{autosave, files};

pub fn start(app: App) -> AnyView {
    let board = move |&template: &Template| {
        button(template.description(), move || app.open(Project::starter(template), None))
    };
    let mut boards: Vec<AnyView> = Template::ALL.iter().map(board).collect();
    boards.push(button("An empty board", move || app.open(blank_project(), None)));
    let cards = examples::ALL.map(|(name, about)| card(app, name, about));
    vec![
        recent(app),
        section("Open an example", vec![row("cards examples", cards.into())]),
        section("Start from a board", vec![row("boards", boards)]),
    ]
    .into_any()
}

fn card(app: App, name: &'static str, about: &'static str) -> AnyView {
    let project = RwSignal::new(None::<Project>);
    spawn_local(async move { drop(project.try_set(files::example(name).await.ok())) });
    let canvas = Canvas::new(move |pen, size| {
        let Some(project) = &*project.read() else { return Ok(()) };
        let levels = leds::designed(project, project.patterns[0].length_ms * 9 / 20);
        leds::fill(pen, size, &project.board, &levels)
    });
    let open = move |_| {
        spawn_local(async move {
            let outcome = files::example(name)
                .await
                .map_err(|cause| format!("The example did not load: {cause}"));
            let Some(project) = app.report(outcome) else { return };
            app.open(project, None);
        });
    };
    view! {
        <button class="card" on:click=open>
            <span aria-hidden="true">{canvas.view("", "Picture")}</span>
            <b>{move || project.read().as_ref().map_or(name.into(), |project| project.name.clone())}</b>
            <small>{about}</small>
        </button>
    }
    .into_any()
}

fn recent(app: App) -> AnyView {
    let entries = RwSignal::new(Vec::new());
    let refresh =
        move || async move { drop(entries.try_set(store::list().await.unwrap_or_default())) };
    spawn_local(refresh());
    let item = move |Entry { id, name, saved_at, .. }: Entry| {
        let when: String = js_sys::Date::new(&saved_at.into())
            .to_locale_string("default", &wasm_bindgen::JsValue::UNDEFINED)
            .into();
        let (id, question) = (StoredValue::new(id), format!("Delete {name} from this browser?"));
        let delete = move || {
            let id = id.get_value();
            if window().confirm_with_message(&question) == Ok(true) {
                spawn_local(async move {
                    app.report(
                        store::delete(&id)
                            .await
                            .map_err(|error| format!("It was not deleted: {error}.")),
                    );
                    refresh().await;
                    autosave::check_stored(app).await;
                });
            }
        };
        let open = move |_| {
            let id = id.get_value();
            spawn_local(async move { autosave::reopen(app, &id).await.unwrap_or(()) });
        };
        let entry = view! { <button class="entry" on:click=open><span>{name}</span><small>{when}</small></button> };
        row("recent", vec![entry.into_any(), icon_button(Icon::CLOSE, "Delete", delete)])
    };
    live(move || {
        let items: Vec<AnyView> = entries.get().into_iter().map(item).collect();
        (!items.is_empty()).then(|| section("Recent", vec![row("boards recents", items)]))
    })
}
