//! The context menu: what can be done with the selection.

use super::{Action, Editor, Mode, Selection, Turn};

impl Editor {
    /// Each item's label and action.
    pub fn menu(&self) -> Vec<(&'static str, Action)> {
        let (draft, tools) = (&self.draft, &self.tools);
        let mut items = vec![("Cut", Action::Cut), ("Copy", Action::Copy)];
        let paste = self.clipboard.as_ref().map(|_| ("Paste", Action::Paste));
        items.extend(paste.clone());
        let duplicate = ("Duplicate", Action::Duplicate);
        match draft.selection {
            Selection::Input(_) => items.clear(),
            _ if tools.mode == Mode::Behaviour => return vec![("New layer", Action::AddLayer)],
            _ if tools.mode != Mode::Patterns => items = vec![("Select all", Action::SelectAll)],
            _ if draft.keys_go_to_leds(tools) && draft.easel(tools.playhead_ms).is_none() => {
                return vec![("Select nothing", Action::Cancel)];
            }
            _ if draft.keys_go_to_leds(tools) => {
                items.extend(Turn::ALL.map(|(turn, label)| (label, Action::Turn(turn))));
            }
            Selection::Nothing => {
                items =
                    vec![("Copy pattern", Action::Copy), ("Duplicate pattern", Action::Duplicate)];
                items.extend(paste);
                items.extend(
                    draft
                        .project
                        .patterns
                        .get(1)
                        .map(|_| ("Delete pattern", Action::DeletePattern)),
                );
                return items;
            }
            Selection::Track(track) => items.extend([
                duplicate,
                ("Mute", Action::ToggleMute(track)),
                ("Solo", Action::ToggleSolo(track)),
            ]),
            Selection::Clips(_) => {
                items.extend([duplicate, ("Split at the playhead", Action::Split)])
            }
            _ => items.push(duplicate),
        }
        items.push(("Delete", Action::Delete));
        items
    }
}
