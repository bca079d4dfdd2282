//! Saves each edit in the browser, and opens the latest project at the start.

use glowline_editor::Action;
use glowline_pattern::project::unique_name;
use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::app::{App, Dialog};
use super::save_state::OPEN;
use super::store;

async fn save(app: App) {
    let (saved, revision) = (app.saved, app.version.get_untracked().0);
    let old = saved.entry.get_untracked();
    let outcome = store::save(&app.project(), old.as_ref()).await;
    saved.failure.set(outcome.as_ref().err().map(ToString::to_string));
    let Some(new) = outcome.ok().filter(|_| revision >= saved.opened.get_value()) else { return };
    let is_copy = old.is_some_and(|old| old.id != new.id);
    let name = format!("{} (copy)", new.name);
    saved.stored(Some(new), revision);
    if is_copy {
        let entries = store::list().await.unwrap_or_default();
        let name = unique_name(&name, entries.iter().map(|entry| &entry.name));
        if revision >= saved.opened.get_value() {
            app.send(Action::Rename(name.clone()));
        }
        app.notice.set(Some(format!("Another tab has changed this project, so this tab's version is now saved as a copy, “{name}”.")));
    }
}

/// Notices if the open project has been deleted from the browser, here or in another tab.
pub async fn check_stored(app: App) -> Option<()> {
    let entry = app.saved.entry.get_untracked()?;
    let is_gone = store::list().await.ok()?.iter().all(|other| other.id != entry.id);
    (is_gone && app.saved.entry.get_untracked() == Some(entry)).then(|| app.saved.deleted.set(true))
}

pub fn run(app: App) {
    let (saved, dragging) = (app.saved, app.watch(glowline_editor::Editor::is_dragging));
    let tried = StoredValue::new(0);
    Effect::new(move |_| {
        let revision = app.version.get().0;
        if !dragging.get()
            && !saved.saving.get()
            && saved.is_behind(revision)
            && tried.get_value() != revision
        {
            tried.set_value(revision);
            *saved.saving.write_untracked() = true;
            spawn_local(async move {
                save(app).await;
                saved.saving.set(false);
            });
        }
    });
    window_event_listener(ev::focus, move |_| {
        spawn_local(async move { check_stored(app).await.unwrap_or(()) })
    });
    window_event_listener(ev::beforeunload, move |event| {
        if untrack(|| saved.is_behind(app.version.get().0)) {
            event.prevent_default();
        }
    });
    spawn_local(async move {
        let latest =
            store::list().await.unwrap_or_default().into_iter().next().map(|entry| entry.id);
        match store::recall(OPEN).or(latest).filter(|id| !id.is_empty()) {
            Some(id) if reopen(app, &id).await.is_some() => {}
            _ => app.dialog.set(Some(Dialog::Start)),
        }
    });
}

pub async fn reopen(app: App, id: &str) -> Option<()> {
    let outcome = store::load(id)
        .await
        .map_err(|error| format!("The saved project cannot be opened: {error}."));
    app.report(outcome).map(|(project, entry)| app.open(project, Some(entry)))
}
