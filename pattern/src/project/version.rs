//! Which version of the project file a project needs. A file is written with the lowest that holds
//! it, so that earlier releases open every project that they can play.

use super::{Problem, Project, VERSION};

impl Project {
    /// The version that [`to_json`](Self::to_json) writes: 1 unless the project uses something new.
    pub fn file_version(&self) -> u32 {
        if self.first_use_of_version_2().is_some() { 2 } else { 1 }
    }

    /// Refuses a file that uses more than its version holds, and brings the rest up to date.
    pub(super) fn upgraded(self) -> Result<Self, Problem> {
        match self.first_use_of_version_2() {
            Some(place) if self.version < 2 => {
                let cause = "version 1 does not have this; write \"version\": 2 at the top".into();
                Err(Problem { place, cause })
            }
            _ => Ok(Self { version: VERSION, ..self }),
        }
    }

    /// The place in the file of something that version 1 lacks. Every new key or value adds its
    /// test here.
    fn first_use_of_version_2(&self) -> Option<String> {
        if !self.inputs.is_empty() {
            return Some("inputs".into());
        }
        if !self.layers.is_empty() {
            return Some("layers".into());
        }
        if self.board.grid.is_some() {
            return Some("board.grid".into());
        }
        if self.board.mono_color.is_some() {
            return Some("board.mono_color".into());
        }
        let mut chips = self.board.chips.iter().enumerate();
        chips.find_map(|(place, chip)| {
            Some(chip.part.place_of(place, chip.part.setting_of_version_2()?))
        })
    }
}
