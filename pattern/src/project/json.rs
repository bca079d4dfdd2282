//! Reads and writes the project file.

use serde::Deserialize;
use serde_json::Value;

use super::{NamedColor, Problem, Project, VERSION, limits, named_colors};
use crate::text;

/// Why a project file was not opened.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum ProjectError {
    #[error("the file is larger than the {} MiB that Glowline reads", limits::FILE_BYTES >> 20)]
    TooLarge,
    #[error("line {0} is not UTF-8 text; if this is a project, save it as UTF-8")]
    Encoding(usize),
    #[error("the file ends at line {0}, before the project does; it was cut short")]
    Cut(usize),
    #[error("this is not valid JSON: {0}")]
    Syntax(String),
    #[error("this is JSON, but not a Glowline project: it has no \"version\"")]
    NotAProject,
    #[error("the project has version {0}, and this release reads 1 to {VERSION}; update Glowline")]
    Version(u32),
    #[error(transparent)]
    Invalid(#[from] Problem),
}

/// Read before the rest, so that a newer file is not blamed for its new keys.
#[derive(Deserialize)]
#[serde(expecting = "a Glowline project")]
struct Versioned {
    version: Option<u32>,
}

/// Read before the patterns, which may use their names.
#[derive(Deserialize)]
struct Named {
    #[serde(default)]
    colors: Vec<NamedColor>,
}

// Inlined, serde's bulky code is built in the editor's crate, which is optimised for size.
impl Project {
    /// Reads a project file, and checks it.
    #[inline]
    pub fn from_json(bytes: &[u8]) -> Result<Self, ProjectError> {
        let project = Self::draft_from_json(bytes)?;
        project.check()?;
        Ok(project)
    }

    /// Reads a project file that may have [problems](Self::problems), for an editor to show.
    #[inline]
    pub fn draft_from_json(bytes: &[u8]) -> Result<Self, ProjectError> {
        if bytes.len() > limits::FILE_BYTES {
            return Err(ProjectError::TooLarge);
        }
        let text = text::decode(bytes).map_err(ProjectError::Encoding)?;
        match parse::<Versioned>(&text)?.version {
            Some(1..=VERSION) => {
                let has_names = text.contains("\"colors\"");
                let colors = if has_names { parse::<Named>(&text)?.colors } else { Vec::new() };
                Ok(parse::<Self>(&named_colors::read_names(&text, &colors))?.upgraded()?)
            }
            Some(other) => Err(ProjectError::Version(other)),
            None => Err(ProjectError::NotAProject),
        }
    }

    /// The project file. An LED, key or frame takes one line, so that diffs are short.
    #[inline]
    pub fn to_json(&self) -> String {
        let mut text = String::new();
        let mut value = serde_json::to_value(self).expect("a project has only string keys");
        value["version"] = self.file_version().into();
        named_colors::write_names(&mut value, &self.colors);
        write_value(&mut text, &value, 0);
        text + "\n"
    }
}

fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, ProjectError> {
    let classify = |place: String, error: serde_json::Error| {
        // A cut within a number is reported as a bad number.
        let open_end = error.line() == text.lines().count() && !text.trim_end().ends_with('}');
        if error.is_eof() || (error.is_syntax() && open_end) {
            ProjectError::Cut(error.line())
        } else if error.is_data() {
            let place = if place == "." { "the top level".into() } else { place };
            Problem { place, cause: error.to_string() }.into()
        } else {
            ProjectError::Syntax(error.to_string())
        }
    };
    let mut reader = serde_json::Deserializer::from_str(text);
    let value = serde_path_to_error::deserialize(&mut reader)
        .map_err(|error| classify(error.path().to_string(), error.into_inner()))?;
    reader.end().map_err(|error| classify(String::new(), error))?;
    Ok(value)
}

fn children(value: &Value) -> Vec<(Option<&String>, &Value)> {
    match value {
        Value::Array(items) => items.iter().map(|item| (None, item)).collect(),
        Value::Object(fields) => fields.iter().map(|(key, item)| (Some(key), item)).collect(),
        _ => Vec::new(),
    }
}

/// Whether a value holds no object, and so goes on one line.
fn is_flat(value: &Value) -> bool {
    children(value).iter().all(|(_, child)| !child.is_object() && is_flat(child))
}

fn write_value(text: &mut String, value: &Value, depth: usize) {
    let (open, close) = match value {
        Value::Array(_) => ('[', ']'),
        Value::Object(_) => ('{', '}'),
        scalar => return text.push_str(&scalar.to_string()),
    };
    let flat = is_flat(value);
    let new_line = |depth: usize| format!("\n{}", "  ".repeat(depth));
    text.push(open);
    for (index, (key, child)) in children(value).into_iter().enumerate() {
        if index > 0 {
            text.push_str(if flat { ", " } else { "," });
        }
        if !flat {
            text.push_str(&new_line(depth + 1));
        }
        if let Some(key) = key {
            text.push_str(&format!("{}: ", Value::from(key.as_str())));
        }
        write_value(text, child, depth + 1);
    }
    if !flat {
        text.push_str(&new_line(depth));
    }
    text.push(close);
}
