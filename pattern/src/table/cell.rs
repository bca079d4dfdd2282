//! Writes users' text into a CSV so that it stays text in a spreadsheet.

/// The text as a spreadsheet shows it once it is safe: nothing that would be taken for a formula,
/// whichever of the usual separators the spreadsheet splits on.
pub(crate) fn defuse(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() || c == ';', " ");
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}") } else { text }
}

/// The same as a cell of a file with commas, in quotes where it needs them.
pub(crate) fn write(text: &str) -> String {
    let text = defuse(text);
    if text.contains([',', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
