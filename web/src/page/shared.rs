//! The viewer that a shared link opens in place of the editor. It stores nothing until it is asked to.

use glowline_editor::{Action, Mode, share};
use glowline_pattern::project::Project;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::app::App;
use super::save_state::OPEN;
use super::stage::{diffuser_switch, leds};
use super::widgets::{Canvas, button, hint, live, row, section, warning};
use super::{behaviour, files, preview, store};

pub fn viewer(fragment: &str) -> AnyView {
    let content = match share::read(fragment) {
        Ok(project) => show(project),
        Err(cause) => view! {
            <header><h1>"Glowline"</h1></header>
            <p class="warning" role="alert">{cause}</p>
            {button("Open the editor", leave)}
        }
        .into_any(),
    };
    view! { <main class="shared">{content}</main> }.into_any()
}

fn show(project: Project) -> AnyView {
    let (app, name) = (App::new(), project.name.clone());
    let has_behaviour = !project.layers.is_empty();
    let names: Vec<String> = project.patterns.iter().map(|pattern| pattern.name.clone()).collect();
    document().set_title(&format!("{name} – Glowline"));
    app.editor.write().open(project);
    app.send(Action::SetMode(if has_behaviour { Mode::Behaviour } else { Mode::Patterns }));
    app.playing.set(true);
    preview::run(app);

    let canvas = Canvas::new(move |pen, size| {
        let board = &app.editor.read().draft.project.board;
        let view = leds::View::filling(board, size).diffused(app.diffuser.get());
        leds::draw(pen, size, view, board, &app.levels.read())
    });
    let choice = move |label: String, pattern: Option<usize>| {
        let is_shown = move || (!app.shows_behaviour()).then(|| app.version.get().1) == pattern;
        let choose = move |_| {
            app.send(Action::SetMode(if pattern.is_some() {
                Mode::Patterns
            } else {
                Mode::Behaviour
            }));
            pattern.into_iter().for_each(|place| app.send(Action::OpenPattern(place)));
        };
        view! { <button aria-pressed=move || is_shown().to_string() on:click=choose>{label}</button> }.into_any()
    };
    let mut choices: Vec<AnyView> =
        has_behaviour.then(|| choice("Behaviour".into(), None)).into_iter().collect();
    choices.extend(names.into_iter().enumerate().map(|(place, name)| choice(name, Some(place))));
    let edit = move || {
        spawn_local(async move {
            let saved = store::save(&app.project(), None).await;
            let saved = saved.map_err(|error| {
                format!("This browser could not save a copy ({error}). Download it instead.")
            });
            if let Some(entry) = app.report(saved) {
                store::remember(OPEN, &entry.id);
                leave();
            }
        });
    };
    view! {
        <header>
            <h1>{name}</h1>
            {button("Download", move || files::download_project(app))}
            {button("Edit a copy", edit)}
        </header>
        <div class="light">{canvas.view("", "Simulated LEDs")}{diffuser_switch(app)}{hint("Simulated chips")}</div>
        <div class="beside">
            {live(move || app.notice.get().or(app.problem.get()).map(warning))}
            {section("Show", vec![row("choices", choices)])}
            {live(move || app.shows_behaviour().then(|| behaviour::controls(app, false).into_any()))}
        </div>
    }
    .into_any()
}

/// Goes to the editor. The page loads again whenever its fragment changes.
fn leave() {
    drop(window().location().set_hash(""));
}
