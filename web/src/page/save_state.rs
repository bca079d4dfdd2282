//! Where the open project is stored in the browser, and whether that copy is up to date.

use leptos::prelude::*;

use super::store::{self, Entry};

/// Under this key a tab remembers its project's id.
pub const OPEN: &str = "glowline.project";

#[derive(Clone, Copy, Default)]
pub struct SaveState {
    pub entry: RwSignal<Option<Entry>>,
    /// The editor's revision that needs no saving: it is stored, or as it was opened.
    kept: RwSignal<u64>,
    /// The revision at which the project was opened.
    pub opened: StoredValue<u64>,
    pub saving: RwSignal<bool>,
    /// Why the latest save failed.
    pub failure: RwSignal<Option<String>>,
    /// Whether the stored copy has been deleted. The next edit stores it again.
    pub deleted: RwSignal<bool>,
}

impl SaveState {
    /// Prepares for a project that the editor is about to open, at a revision.
    pub fn switch(self, entry: Option<Entry>, revision: u64) {
        self.opened.set_value(revision);
        self.stored(entry, revision);
    }

    pub fn stored(self, entry: Option<Entry>, revision: u64) {
        store::remember(OPEN, entry.as_ref().map_or("", |entry| &entry.id));
        self.entry.set(entry);
        self.kept.set(revision);
        self.deleted.set(false);
    }

    pub fn is_behind(self, revision: u64) -> bool {
        self.kept.get() != revision
    }

    pub fn status(self, revision: u64) -> &'static str {
        match (self.is_behind(revision), self.failure.read().is_some()) {
            (true, true) => "Not saved",
            (true, false) => "Saving…",
            (false, _) if self.deleted.get() => "Deleted from this browser",
            (false, _) if self.entry.read().is_some() => "Saved in this browser",
            (false, _) => "",
        }
    }
}
