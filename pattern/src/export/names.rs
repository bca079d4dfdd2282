//! A user's names in source code. They are reduced to identifiers or escaped in strings, and never
//! stand in a comment.

use std::collections::HashSet;

use crate::project::Project;

/// Letters, digits and single underscores in lower case, beginning with a letter.
pub(super) fn identifier(name: &str, otherwise: &str) -> String {
    let words =
        name.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut words: Vec<&str> = words.collect();
    if words.first().is_none_or(|word| word.starts_with(|first: char| first.is_ascii_digit())) {
        words.insert(0, otherwise);
    }
    words.join("_").to_ascii_lowercase()
}

/// A different identifier for each pattern.
pub(super) fn of_patterns(project: &Project) -> Vec<String> {
    let mut taken = HashSet::new();
    let unique = |wanted: String| {
        let mut names =
            std::iter::once(wanted.clone()).chain((2..).map(|number| format!("{wanted}_{number}")));
        names.find(|name| taken.insert(name.clone())).unwrap_or_default()
    };
    project
        .patterns
        .iter()
        .map(|pattern| identifier(&pattern.name, "pattern"))
        .map(unique)
        .collect()
}

/// Bytes as a list for C or Rust.
pub(super) fn literals(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("0x{byte:02X},")).collect::<Vec<String>>().join(" ")
}

/// The same, in indented lines.
pub(super) fn array(bytes: &[u8]) -> String {
    bytes.chunks(16).map(|line| format!("    {}\n", literals(line))).collect()
}
