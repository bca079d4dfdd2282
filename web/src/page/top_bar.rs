use glowline_editor::Action;
use glowline_pattern::import;
use glowline_pattern::project::{Project, Template};
use leptos::prelude::*;
use web_sys::{Event, File, HtmlInputElement, HtmlSelectElement};

use super::{App, files};

#[component]
pub fn TopBar(app: App) -> impl IntoView {
    let report =
        move |outcome: Result<(), String>| app.notice.set(outcome.err().unwrap_or_default());
    let new = move |event: Event| {
        let select: HtmlSelectElement = event_target(&event);
        let confirmed = || window().confirm_with_message("Replace the open project?") == Ok(true);
        if let Some(template) = Template::named(&select.value()).filter(|_| confirmed()) {
            app.open(Project::starter(template));
        }
        select.set_value("");
    };
    let open = move |event: Event| {
        let input: HtmlInputElement = event_target(&event);
        let Some(file) = input.files().and_then(|files| files.get(0)) else { return };
        input.set_value("");
        leptos::task::spawn_local(async move {
            report(open(app, &file).await.map_err(|cause| format!("{}: {cause}", file.name())));
        });
    };
    let save = move |_| {
        let project = app.project.get();
        report(files::download(
            &format!("{}.glow.json", project.name),
            project.to_json().as_bytes(),
        ));
    };
    let export = move |_| {
        let name = format!("{}.glow", app.project.get().name);
        let compiled = app.compiled.get().map_err(|problem| problem.to_string());
        report(compiled.and_then(|compiled| files::download(&name, &compiled.program)));
    };
    let board = |template: &Template| view! { <option value=template.name()>{template.description()}</option> };
    view! {
        <header class="top-bar">
            <h1><img src="icon.svg" alt="" />"Glowline"</h1>
            <select aria-label="New project" on:change=new>
                <option value="">"New project…"</option>
                {Template::ALL.iter().map(board).collect_view()}
            </select>
            <label class="button">"Open"<input type="file" class="unseen" on:change=open /></label>
            <button on:click=save>"Save"</button>
            <button on:click=export>"Export"</button>
        </header>
    }
}

async fn open(app: App, file: &File) -> Result<(), String> {
    let bytes = files::read(file).await?;
    if file.name().ends_with(".json") {
        app.open(Project::from_json(&bytes).map_err(|error| error.to_string())?);
    } else {
        let board = app.project.get_untracked().board;
        let imported = import::import(&file.name(), &bytes, &board, &import::Options::default());
        app.send(Action::AddPattern(imported.map_err(|error| error.to_string())?.pattern));
    }
    Ok(())
}
