//! The inspector: a form for what is selected, and for what that is a part of.

mod board;
mod chip;
mod clip;
mod colors;
mod frames;
mod input;
mod layers;
mod leds;
mod pattern;

use glowline_pattern::project::{Problem, Warning};

pub use layers::layer_section;
pub(super) use layers::layers;

use super::{Draft, Mode, Selection, Tools};
use crate::form::Form;

pub(super) fn describe(form: &mut Form, draft: &mut Draft, tools: &mut Tools) {
    form.palette.clone_from(&draft.project.colors);
    if tools.mode == Mode::Patterns {
        clip::keys(form, draft, tools);
        frames::frame(form, draft, tools);
        clip::clip(form, draft, tools);
        pattern::track(form, draft, tools);
        pattern::pattern(form, draft, tools);
        colors::named(form, draft, tools);
        return;
    }
    let problems =
        Problems { errors: draft.project.problems(), warnings: draft.project.board.warnings() };
    match draft.selection {
        Selection::Input(place) if tools.mode == Mode::Behaviour => {
            input::input(form, draft, place, tools, &problems);
        }
        _ if tools.mode == Mode::Behaviour => input::guide(form),
        Selection::Chip(place) => {
            chip::chip(form, draft, place, tools, &problems);
        }
        Selection::Group(place) => {
            leds::group(form, draft, place, tools);
        }
        _ if !draft.leds.is_empty() => {
            leds::selected(form, draft, tools);
        }
        _ => board::board(form, &mut draft.project, &problems),
    }
}

struct Problems {
    errors: Vec<Problem>,
    warnings: Vec<Warning>,
}

impl Problems {
    /// The first problem of a place in the project file whose path begins and ends so.
    fn at(&self, start: &str, end: &str) -> Option<String> {
        let found = self
            .errors
            .iter()
            .find(|one| one.place.starts_with(start) && one.place.ends_with(end))?;
        Some(crate::form::sentence(&found.cause))
    }

    /// Adds a note for each warning whose path begins so.
    fn note_warnings(&self, form: &mut Form, start: &str) {
        for warning in self.warnings.iter().filter(|one| one.place.starts_with(start)) {
            form.note(format!("Warning: {}", warning.cause));
        }
    }
}
