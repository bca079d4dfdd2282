//! The named colours that go along with what is pasted.

use glowline_pattern::project::{Clip, Color, Content, NamedColor, limits};

use crate::editor::{Draft, Tools};

/// Whether a change of this named colour would reach the clip.
pub(super) fn has_color(clip: &Clip, color: Color) -> bool {
    let in_content = match &clip.content {
        Content::Keyframes(keys) => keys.iter().any(|key| key.color == color),
        Content::Effect(effect) => [effect.color, effect.background].contains(&color),
        Content::Text(text) => [text.color, text.background].contains(&color),
        Content::Audio(audio) => audio.color == color,
        Content::Frames(frames) if frames.rgb && !frames.raw => {
            frames.frames.iter().any(|frame| frame.pixels.0.as_chunks().0.contains(&color.0))
        }
        _ => false,
    };
    in_content || clip.gradient.iter().any(|stop| stop.color == color)
}

impl Draft {
    /// Adds the names that the project lacks, and says so. A colour that has a name here keeps
    /// it, and a name that another colour has gets a number.
    pub(super) fn take_color_names(&mut self, colors: &[NamedColor], tools: &mut Tools) {
        let mut sentences: Vec<String> = tools.remark.take().into_iter().collect();
        for NamedColor { name, color, .. } in colors {
            let sentence = match self.project.color_name(*color) {
                Some(here) if here == name => continue,
                Some(here) => format!("The colour “{name}” is named “{here}” here."),
                None if self.project.colors.len() >= limits::COLORS => {
                    format!("The project has no room for the named colour “{name}”.")
                }
                None => {
                    let place = self.project.name_color(name, *color);
                    format!("Added the named colour “{}”.", self.project.colors[place].name)
                }
            };
            sentences.push(sentence);
        }
        tools.remark = (!sentences.is_empty()).then(|| sentences.join(" "));
    }
}
