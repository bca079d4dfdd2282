//! Saves each edit in the browser, and opens the latest project at the start.

use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::App;
use super::dialogs::Dialog;
use super::store::{self, Entry};

/// Under this key a tab remembers its project's id.
const OPEN: &str = "glowline.project";

/// Where the open project is stored.
#[derive(Clone, Copy, Default)]
pub struct Shelf {
    entry: StoredValue<Option<Entry>>,
    /// The editor's revision that needs no saving: it is stored, or as it was opened.
    kept: RwSignal<u64>,
    /// The revision at which the project was opened.
    opened: StoredValue<u64>,
    saving: RwSignal<bool>,
    /// Why the latest save failed.
    pub failure: RwSignal<Option<String>>,
}

impl Shelf {
    /// Prepares for the project that the editor is about to open.
    pub fn switch(self, app: App, entry: Option<Entry>) {
        let revision = app.editor.read_untracked().revision() + 1;
        store::remember(OPEN, entry.as_ref().map_or("", |entry| &entry.id));
        self.entry.set_value(entry);
        self.opened.set_value(revision);
        self.kept.set(revision);
    }

    pub fn is_behind(self, app: App) -> bool {
        self.kept.get() != app.version.get().0
    }

    pub fn status(self, app: App) -> &'static str {
        match (self.is_behind(app), self.failure.read().is_some()) {
            (true, true) => "Not saved",
            (true, false) => "Saving…",
            (false, _) if self.entry.read_value().is_some() => "Saved in this browser",
            (false, _) => "",
        }
    }

    async fn save(self, app: App) {
        let (revision, old) = (app.version.get_untracked().0, self.entry.get_value());
        let outcome = store::save(&app.project(), old.as_ref()).await;
        self.failure.set(outcome.as_ref().err().map(ToString::to_string));
        let Some(new) = outcome.ok().filter(|_| revision >= self.opened.get_value()) else {
            return;
        };
        if old.is_some_and(|old| old.id != new.id) {
            app.notice.set(Some("Another tab has changed this project, so this tab's version is now saved as a copy.".into()));
        }
        store::remember(OPEN, &new.id);
        self.entry.set_value(Some(new));
        self.kept.set(revision);
    }
}

pub fn run(app: App) {
    let (shelf, dragging) = (app.shelf, app.watch(glowline_editor::Editor::is_dragging));
    let tried = StoredValue::new(0);
    Effect::new(move |_| {
        let revision = app.version.get().0;
        if !dragging.get()
            && !shelf.saving.get()
            && shelf.is_behind(app)
            && tried.get_value() != revision
        {
            tried.set_value(revision);
            *shelf.saving.write_untracked() = true;
            spawn_local(async move {
                shelf.save(app).await;
                shelf.saving.set(false);
            });
        }
    });
    window_event_listener(ev::beforeunload, move |event| {
        if untrack(|| shelf.is_behind(app)) {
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
