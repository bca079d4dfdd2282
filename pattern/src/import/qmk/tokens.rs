//! Splits C source into tokens, each with its line. Comments and the insides of strings go.

/// A name, a number or an operator.
#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    pub line: u64,
    /// Whether it begins a line that does not continue the one before.
    pub is_first: bool,
}

const PAIRS: [&str; 8] = ["&&", "||", "==", "!=", "<=", ">=", "<<", ">>"];

impl Token<'_> {
    pub fn is_name(&self) -> bool {
        self.text.starts_with(|letter: char| letter.is_alphabetic() || letter == '_')
    }
}

/// The source's lines end in LF alone.
pub(super) fn tokens(source: &str) -> impl Iterator<Item = Token<'_>> {
    let (mut rest, mut line, mut is_first) = (source, 1, true);
    std::iter::from_fn(move || {
        loop {
            let (length, is_token) = next_piece(rest)?;
            let (text, after) = rest.split_at(length);
            let token = Token { text, line, is_first };
            (rest, line) = (after, line + text.matches('\n').count() as u64);
            is_first = text == "\n" || (is_first && !is_token);
            if is_token {
                return Some(token);
            }
        }
    })
}

/// The length of what a text begins with, and whether that is a token or a gap.
fn next_piece(text: &str) -> Option<(usize, bool)> {
    let first = text.chars().next()?;
    let line_end = || text.find('\n').unwrap_or(text.len());
    let is_word = |sign: char| {
        sign.is_alphanumeric() || sign == '_' || (sign == '.' && first.is_ascii_digit())
    };
    Some(match text.as_bytes() {
        [b'/', b'/', ..] => (line_end(), false),
        [b'/', b'*', ..] => (text[2..].find("*/").map_or(text.len(), |at| at + 4), false),
        [b'\\', b'\n', ..] => (2, false),
        [quote @ (b'"' | b'\''), inner @ ..] => {
            let mut is_escaped = false;
            let ends = |byte: &u8| {
                let ends = (byte == quote || *byte == b'\n') && !is_escaped;
                is_escaped = *byte == b'\\' && !is_escaped;
                ends
            };
            let end = inner.iter().position(ends);
            (end.map_or(text.len(), |at| at + 1 + usize::from(inner[at] == *quote)), true)
        }
        _ if first.is_whitespace() => (first.len_utf8(), false),
        _ if is_word(first) => (text.find(|sign| !is_word(sign)).unwrap_or(text.len()), true),
        _ if PAIRS.iter().any(|pair| text.starts_with(pair)) => (2, true),
        _ => (first.len_utf8(), true),
    })
}
