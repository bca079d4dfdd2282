use glowline_editor::cautions::cautions;
use glowline_editor::form;
use glowline_editor::jobs::Job;
use glowline_editor::transfer::ExportChoice;
use glowline_pattern::export::{Format, zip_with_player};
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::page::app::App;
use crate::page::browser::download;
use crate::page::widgets;

pub fn export(app: App) -> AnyView {
    let (project, choice) = (
        StoredValue::new(app.project()),
        RwSignal::new(ExportChoice::new(app.version.get_untracked().1)),
    );
    let fields =
        Memo::new(move |_| form::show(|form| choice.get().describe(form, &project.read_value())));
    let input = move |id, text, _| {
        form::input(id, text, |form| choice.write().describe(form, &project.read_value()))
    };
    // The file, or why there is none. It is made at once, so that it can be seen before it is kept.
    let file = RwSignal::new(None::<Result<Vec<u8>, String>>);
    Effect::new(move |_| {
        let ExportChoice { format, pattern, .. } = choice.get();
        let job = Job::Export {
            project: project.get_value(),
            format: format.name().into(),
            pattern,
            duration_ms: choice.get().duration_ms(),
        };
        file.set(None);
        spawn_local(async move {
            if let Some(outcome) = app.tasks.run("Exporting", &job, None).await {
                file.try_set(Some(outcome.map(|outcome| outcome.bytes)));
            }
        });
    });
    let sample = move || match &*file.read() {
        Some(Ok(bytes)) => {
            let start = String::from_utf8_lossy(&bytes[..bytes.len().min(4000)]).into_owned();
            let text = (!start.contains('\0')).then(
                || view! { <pre tabindex="0" aria-label="The start of the file">{start}</pre> },
            );
            view! { {text}{widgets::hint(format!("{} bytes", bytes.len()))} }.into_any()
        }
        Some(Err(cause)) => widgets::warning(cause),
        None => ().into_any(),
    };
    let keep = move |_| {
        if let Some(Ok(bytes)) = &*file.read_untracked() {
            app.report(download(&choice.get_untracked().file_name(&project.read_value()), bytes));
        }
    };
    let companion = move |&(name, text): &(&'static str, &'static str)| {
        widgets::button(name, move || app.report(download(name, text.as_bytes())).unwrap_or(()))
    };
    let keep_with_player = move || {
        if let Some(Ok(header)) = &*file.read_untracked() {
            let name = choice.get_untracked().file_name(&project.read_value());
            let zip = format!("{}.zip", name.trim_end_matches(".h"));
            app.report(download(&zip, &zip_with_player(&name, header)));
        }
    };
    let has_player =
        move || choice.get().format == Format::C && matches!(*file.read(), Some(Ok(_)));
    view! {
        {widgets::form(fields, input)}
        {cautions(&project.read_value()).into_iter().map(widgets::warning).collect_view()}
        <div class="sample">{sample}</div>
        <footer>
            <a href="glow.schema.json" download="">"The project file's JSON Schema"</a>
            {move || choice.get().format.companions().iter().map(companion).collect_view()}
            {move || has_player().then(|| widgets::button("All as a zip", keep_with_player))}
            <button class="primary" disabled=move || !matches!(*file.read(), Some(Ok(_))) on:click=keep>"Download file"</button>
        </footer>
    }
    .into_any()
}
