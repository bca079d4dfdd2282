//! A user's names in source code. They are reduced to identifiers or escaped in strings, and never
//! stand in a comment.

use std::collections::HashSet;

use crate::project::{Input, InputKind, Project};

/// Letters, digits and single underscores in lower case, beginning with a letter.
pub(super) fn identifier(name: &str, otherwise: &str) -> String {
    let mut words = words(name);
    if words.first().is_none_or(|word| word.starts_with(|first: char| first.is_ascii_digit())) {
        words.insert(0, otherwise);
    }
    words.join("_").to_ascii_lowercase()
}

fn words(name: &str) -> Vec<&str> {
    let words = name.split(|letter: char| !letter.is_ascii_alphanumeric());
    words.filter(|word| !word.is_empty()).collect()
}

/// Gives out names that differ from each other.
#[derive(Default)]
pub(super) struct Namespace {
    taken: HashSet<String>,
}

impl FromIterator<String> for Namespace {
    fn from_iter<T: IntoIterator<Item = String>>(taken: T) -> Self {
        Self { taken: taken.into_iter().collect() }
    }
}

impl Namespace {
    /// `wanted`, with a number after it if it is taken.
    pub fn claim(&mut self, wanted: String) -> String {
        let numbered = (2..).map(|number| format!("{wanted}_{number}"));
        let mut names = std::iter::once(wanted.clone()).chain(numbered);
        names.find(|name| self.taken.insert(name.clone())).unwrap_or_default()
    }
}

/// The constants for a project's patterns and for its own inputs.
pub(super) struct Names {
    pub patterns: Vec<String>,
    pub inputs: Vec<InputNames>,
}

pub(super) struct InputNames {
    pub input: String,
    pub choices: Vec<String>,
}

/// A different identifier for each pattern.
pub(super) fn of_patterns(project: &Project) -> Vec<String> {
    let mut namespace = Namespace::default();
    let names = project.patterns.iter().map(|pattern| identifier(&pattern.name, "pattern"));
    names.map(|name| namespace.claim(name)).collect()
}

/// Constants in upper case, such as `BATTERY` and `BATTERY_LOW`, each after `prefix`.
pub(super) fn of_inputs(
    project: &Project,
    prefix: &str,
    mut namespace: Namespace,
) -> Vec<InputNames> {
    let mut claim =
        |prefix: &str, name: String| namespace.claim(format!("{prefix}{name}").to_uppercase());
    // The inputs choose first, so that a new choice renames none of them.
    let inputs: Vec<String> = project
        .inputs
        .iter()
        .map(|input| claim(prefix, identifier(&input.name, "input")))
        .collect();
    let with_choices = |(input, name): (&Input, String)| {
        let choices = match &input.kind {
            InputKind::Choice(choices) => &choices[..],
            _ => &[],
        };
        // After the input's name, a choice may begin with a digit.
        let suffix = |choice: &String| match words(choice).join("_") {
            words if words.is_empty() => "_choice".into(),
            words => format!("_{words}"),
        };
        let choices = choices.iter().map(|choice| claim(&name, suffix(choice))).collect();
        InputNames { input: name, choices }
    };
    project.inputs.iter().zip(inputs).map(with_choices).collect()
}

/// What firmware may set an input to, for a comment.
pub(super) fn values(kind: &InputKind) -> String {
    match kind {
        InputKind::Choice(_) => "One of the choices that begin with its name".into(),
        InputKind::Switch => "1 for true, 0 for false".into(),
        InputKind::Number { min, max } => format!("{min} to {max}"),
        InputKind::Event => "An event, with any value".into(),
        InputKind::Color(_) => "A colour, as 0xRRGGBB".into(),
    }
}

/// Bytes as a list for C or Rust.
pub(super) fn literals(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("0x{byte:02X},")).collect::<Vec<String>>().join(" ")
}

/// The same, in indented lines.
pub(super) fn array(bytes: &[u8]) -> String {
    bytes.chunks(16).map(|line| format!("    {}\n", literals(line))).collect()
}
