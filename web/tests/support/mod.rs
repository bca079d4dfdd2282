//! A user's verbs.
#![allow(dead_code, reason = "each test file uses some")]

use glowline_editor::form::Control;
use glowline_editor::*;
use glowline_pattern::project::*;
use glowline_pattern::{Playback, compile};

pub struct User(pub Editor);

impl User {
    pub fn on(template: Template) -> Self {
        Self(Editor::new(Project::new("Test", template.board(), Vec::new())))
    }

    pub fn with_keys(
        template: Template,
        length_ms: u32,
        times: impl IntoIterator<Item = u32>,
    ) -> Self {
        let key = |(index, at_ms)| Keyframe {
            at_ms,
            color: Color([[0, 255][index % 2]; 3]),
            ease: Easing::Linear,
        };
        let keys = times.into_iter().enumerate().map(key).collect();
        Self(Editor::new(Project::new(
            "Test",
            template.board(),
            vec![Pattern::of("Keys", length_ms, Content::Keyframes(keys))],
        )))
    }

    pub fn act(&mut self, actions: impl IntoIterator<Item = Action>) -> &mut Self {
        actions.into_iter().for_each(|action| self.0.apply(action).unwrap());
        self
    }

    pub fn add(&mut self, label: &str) -> &mut Self {
        self.act([Action::AddClip(ClipKind::all().find(|kind| kind.label() == label).unwrap())])
    }

    /// Types in the field at "Section/Label", or chooses from it by name.
    pub fn try_set(&mut self, path: &str, text: &str) -> Result<(), String> {
        let field = self.field(path);
        let text = match field.control {
            Control::Choice(names) => {
                names.iter().position(|name| name == text).expect(text).to_string()
            }
            _ => text.into(),
        };
        self.0.apply(Action::Input { field: field.id, text, sliding: false })
    }

    pub fn set(&mut self, path: &str, text: &str) -> &mut Self {
        self.try_set(path, text).unwrap();
        self
    }

    pub fn click(&mut self, path: &str) -> &mut Self {
        self.set(path, "")
    }

    pub fn field(&self, path: &str) -> form::Field {
        [self.0.fields(), self.0.layer_fields()]
            .concat()
            .into_iter()
            .find(|field| format!("{}/{}", field.id.0, field.id.1) == path)
            .expect(path)
    }

    pub fn drag(&mut self, surface: Surface, from: [f64; 2], to: [f64; 2]) -> &mut Self {
        let pointer = |at| Pointer { at, ..Pointer::default() };
        let middle = [0, 1].map(|axis| (from[axis] + to[axis]) / 2.0);
        self.act([
            Action::Press(surface, pointer(from)),
            Action::Drag(pointer(middle)),
            Action::Drag(pointer(to)),
            Action::Release,
        ])
    }

    /// A place among the keys of a lane.
    pub fn body(&self, track: usize, at_ms: u32) -> [f64; 2] {
        let sheet = self.0.tools.sheet;
        [sheet.x(at_ms), sheet.key_y(track, Color::BLACK)]
    }

    pub fn title(&self, track: usize, at_ms: u32) -> [f64; 2] {
        [self.0.tools.sheet.x(at_ms), track as f64 * self.0.tools.sheet.lane_height() + 10.0]
    }

    pub fn project(&self) -> &Project {
        &self.0.draft.project
    }

    pub fn key_times(&self) -> Vec<u32> {
        self.0.draft.keys().map(|key| key.1).collect()
    }

    /// Each clip's track, start and end.
    pub fn spans(&self) -> Vec<(usize, u32, u32)> {
        self.0.draft.clips().map(|(id, clip)| (id.0, clip.start_ms, clip.end_ms())).collect()
    }

    pub fn play_to(&self, at_ms: u64) -> Playback {
        let program = compile(self.project()).unwrap().program;
        let mut playback =
            Playback::new(&self.project().board, program, self.0.draft.open).unwrap();
        playback.seek(at_ms).unwrap();
        playback
    }
}
