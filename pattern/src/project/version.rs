//! Which version of the project file a project needs. A file is written with the lowest that holds
//! it, so that earlier releases open every project that they can play.

use super::{Clip, Content, Problem, Project, VERSION};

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
        if !self.colors.is_empty() {
            return Some("colors".into());
        }
        for (pattern, tracks) in self.patterns.iter().map(|pattern| &pattern.tracks).enumerate() {
            for (place, track) in tracks.iter().enumerate() {
                let of_clip = |(at, clip)| Some(format!("clips[{at}].{}", new_key_of(clip)?));
                let own = track.cross_fade.then(|| "cross_fade".into());
                if let Some(key) = own.or_else(|| track.clips.iter().enumerate().find_map(of_clip))
                {
                    return Some(format!("patterns[{pattern}].tracks[{place}].{key}"));
                }
            }
        }
        let mut chips = self.board.chips.iter().enumerate();
        chips.find_map(|(place, chip)| {
            Some(chip.part.place_of(place, chip.part.setting_of_version_2()?))
        })
    }
}

fn new_key_of(clip: &Clip) -> Option<&'static str> {
    let keys = [
        ("fade_in_ms", clip.fade_in_ms > 0),
        ("fade_out_ms", clip.fade_out_ms > 0),
        ("opacity_percent", clip.opacity_percent != 100),
        ("content.formula", matches!(clip.content, Content::Formula(_))),
        ("gradient", !clip.gradient.is_empty()),
    ];
    keys.into_iter().find_map(|(key, is_used)| is_used.then_some(key))
}
