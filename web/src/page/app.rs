//! The signals that every panel shares.

use std::sync::Arc;

use glowline_editor::{Action, Editor};
use glowline_pattern::project::{Problem, Project, Template};
use glowline_pattern::{Compiled, compile};
use leptos::prelude::*;

#[derive(Clone, Copy)]
pub struct App {
    pub editor: RwSignal<Editor>,
    pub project: Memo<Project>,
    pub compiled: Memo<Result<Arc<Compiled>, Problem>>,
    /// Milliseconds since the preview's pattern started.
    pub elapsed: RwSignal<f64>,
    pub playing: RwSignal<bool>,
    pub notice: RwSignal<String>,
}

impl App {
    pub fn new() -> Self {
        let editor = RwSignal::new(Editor::new(Project::starter(Template::Rgb3216)));
        let project = Memo::new(move |_| editor.with(|editor| editor.project.clone()));
        Self {
            editor,
            project,
            compiled: Memo::new(move |_| project.with(compile).map(Arc::new)),
            elapsed: RwSignal::new(0.0),
            playing: RwSignal::new(true),
            notice: RwSignal::default(),
        }
    }

    pub fn send(self, action: Action) {
        self.editor.update(|editor| {
            editor.apply(action);
        });
    }

    pub fn open(self, project: Project) {
        self.editor.set(Editor::new(project));
        self.elapsed.set(0.0);
        self.notice.set(String::new());
    }

    /// Where the preview is on the timeline.
    pub fn playhead(self) -> u32 {
        self.editor.with(|editor| editor.pattern().position_ms(self.elapsed.get() as u64))
    }
}
