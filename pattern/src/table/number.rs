//! Numbers as spreadsheets write them.

/// How to take a mark that is followed by just three digits, as in "1,250".
#[derive(Clone, Copy)]
pub(crate) enum Doubt {
    /// As a decimal mark, since the value is small.
    Decimal,
    /// As a decimal mark if it is this one. Otherwise the number cannot be read.
    Unless(Option<char>),
}

#[derive(Debug, PartialEq)]
pub(crate) enum Unreadable {
    NoNumber,
    Ambiguous,
}

/// A number that is not negative, with a point or a comma for its decimals, and perhaps with
/// its thousands set apart.
pub(crate) fn parse(text: &str, doubt: Doubt) -> Result<f64, Unreadable> {
    if let Ok(whole) = text.parse::<u32>() {
        return Ok(whole.into());
    }
    let is_gap = |sign: char| sign.is_whitespace() || matches!(sign, '\'' | '’');
    let last = text
        .rfind(['.', ','])
        .map(|at| (&text[..at], char::from(text.as_bytes()[at]), &text[at + 1..]));
    let (whole, fraction) = match last {
        Some((whole, mark, rest)) if !whole.contains(mark) => {
            let could_be_thousands = rest.len() == 3
                && whole.parse::<u32>().is_ok_and(|value| (1..1000).contains(&value));
            if could_be_thousands && matches!(doubt, Doubt::Unless(usual) if usual != Some(mark)) {
                return Err(Unreadable::Ambiguous);
            }
            (whole, rest)
        }
        _ => (text, ""),
    };
    let groups: Vec<&str> =
        whole.split(|sign: char| is_gap(sign) || matches!(sign, '.' | ',')).collect();
    let plain =
        format!("{}{}{fraction}", groups.concat(), if fraction.is_empty() { "" } else { "." });
    let value = plain.parse().ok().filter(|value: &f64| value.is_finite() && *value >= 0.0);
    value
        .filter(|_| groups.iter().skip(1).all(|group| group.len() == 3))
        .ok_or(Unreadable::NoNumber)
}
