//! Colours with names, such as a brand's, that change in one place.
//!
//! Clips hold plain colours, and a name stands for its colour wherever that is used. The file has
//! `"@brand"` in those places, so that a text editor can change the colour in one place too.

use std::borrow::Cow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Color, Content, Frames, InputKind, Problem, Project, unique_name};

/// The keys of the file whose value may name a colour.
const COLOR_KEYS: [&str; 2] = ["color", "background"];

/// A colour of the project.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct NamedColor {
    /// Unique in its project. After an `@`, it stands for the colour in patterns and inputs.
    pub name: String,
    /// No other name has it.
    pub color: Color,
}

impl Project {
    /// The name that a colour has.
    pub fn color_name(&self, color: Color) -> Option<&str> {
        self.colors.iter().find(|named| named.color == color).map(|named| &*named.name)
    }

    /// Names a colour, with a number after the name if that is taken. Returns its place in
    /// [`colors`](Self::colors). A colour that has a name keeps it.
    pub fn name_color(&mut self, name: &str, color: Color) -> usize {
        self.colors.iter().position(|named| named.color == color).unwrap_or_else(|| {
            let name = unique_name(name, self.colors.iter().map(|named| &named.name));
            self.colors.push(NamedColor { name, color });
            self.colors.len() - 1
        })
    }

    /// Changes the named colour at a place, and every use of it, painted pixels too.
    ///
    /// It refuses a colour that something else in the project has, since the two could never be
    /// told apart again.
    pub fn set_color(&mut self, place: usize, color: Color) -> Result<(), Problem> {
        let refuse = |cause: String| Problem { place: format!("colors[{place}].color"), cause };
        let old =
            self.colors.get(place).ok_or_else(|| refuse("there is no such colour".into()))?.color;
        if old == color {
            return Ok(());
        } else if self.colors_mut().any(|used| *used == color)
            || self
                .paintings_mut()
                .any(|frames| frames.frames.iter().any(|frame| has(&frame.pixels.0, color)))
        {
            let Color([red, green, blue]) = color;
            let near = Color([red, green, blue ^ 1]);
            return Err(refuse(format!(
                "the project has {color} elsewhere, which would then follow this name; take {near}, which looks the same"
            )));
        }
        self.colors_mut().filter(|used| **used == old).for_each(|used| *used = color);
        let frames = self.paintings_mut().flat_map(|frames| &mut frames.frames);
        for frame in frames.filter(|frame| has(&frame.pixels.0, old)) {
            let pixels = Arc::make_mut(&mut frame.pixels.0).as_chunks_mut().0.iter_mut();
            pixels.filter(|pixel| **pixel == old.0).for_each(|pixel| *pixel = color.0);
        }
        Ok(())
    }

    /// Every colour but those of pixels.
    fn colors_mut(&mut self) -> impl Iterator<Item = &mut Color> {
        let mut colors: Vec<&mut Color> =
            self.colors.iter_mut().map(|named| &mut named.color).collect();
        for input in &mut self.inputs {
            if let InputKind::Color(color) = &mut input.kind {
                colors.push(color);
            }
        }
        let tracks = self.patterns.iter_mut().flat_map(|pattern| &mut pattern.tracks);
        for clip in tracks.flat_map(|track| &mut track.clips) {
            colors.extend(clip.gradient.iter_mut().map(|stop| &mut stop.color));
            match &mut clip.content {
                Content::Keyframes(keys) => {
                    colors.extend(keys.iter_mut().map(|key| &mut key.color))
                }
                Content::Effect(effect) => {
                    colors.extend([&mut effect.color, &mut effect.background])
                }
                Content::Text(text) => colors.extend([&mut text.color, &mut text.background]),
                Content::Audio(audio) => colors.push(&mut audio.color),
                Content::Frames(_) | Content::Formula(_) => {}
            }
        }
        colors.into_iter()
    }

    /// The frames whose pixels are colours.
    fn paintings_mut(&mut self) -> impl Iterator<Item = &mut Frames> {
        let tracks = self.patterns.iter_mut().flat_map(|pattern| &mut pattern.tracks);
        tracks.flat_map(|track| &mut track.clips).filter_map(|clip| match &mut clip.content {
            Content::Frames(frames) if frames.rgb && !frames.raw => Some(frames),
            _ => None,
        })
    }
}

fn has(pixels: &[u8], color: Color) -> bool {
    pixels.as_chunks().0.contains(&color.0)
}

/// Writes each named colour of a file's patterns and inputs as its name.
pub(super) fn write_names(file: &mut Value, colors: &[NamedColor]) {
    // A draft may have a name twice, and that stands for the first of its colours.
    let is_first = |named: &&NamedColor| {
        colors.iter().find(|other| other.name == named.name).is_some_and(|first| first == *named)
    };
    let names: Vec<(String, &str)> = colors
        .iter()
        .filter(is_first)
        .map(|named| (named.color.to_string(), &*named.name))
        .collect();
    for part in ["patterns", "inputs"] {
        if let Some(part) = file.get_mut(part).filter(|_| !names.is_empty()) {
            write_within(part, &names);
        }
    }
}

fn write_within(value: &mut Value, names: &[(String, &str)]) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| write_within(item, names)),
        Value::Object(fields) => {
            for (key, item) in fields {
                let named = || names.iter().find(|(hex, _)| item.as_str() == Some(hex));
                match COLOR_KEYS.contains(&key.as_str()).then(named).flatten() {
                    Some((_, name)) => *item = format!("@{name}").into(),
                    None => write_within(item, names),
                }
            }
        }
        _ => {}
    }
}

/// Puts each name's colour in its place in a file's text. Lines stay as they are, for later errors.
pub(super) fn read_names<'a>(text: &'a str, colors: &[NamedColor]) -> Cow<'a, str> {
    if colors.is_empty() {
        return text.into();
    }
    let (mut read, mut rest, mut key) = (String::with_capacity(text.len()), text, "");
    while let Some(start) = rest.find('"') {
        let mut strings = serde_json::Deserializer::from_str(&rest[start..]).into_iter::<String>();
        let Some(Ok(string)) = strings.next() else { break };
        let (gap, quoted) = rest[..start + strings.byte_offset()].split_at(start);
        let is_color = gap.trim() == ":" && COLOR_KEYS.contains(&key.trim_matches('"'));
        let name = string.strip_prefix('@').filter(|_| is_color);
        read += gap;
        match colors.iter().find(|named| Some(&*named.name) == name) {
            Some(named) => read += &format!("\"{}\"", named.color),
            None => read += quoted,
        }
        (rest, key) = (&rest[gap.len() + quoted.len()..], quoted);
    }
    (read + rest).into()
}
