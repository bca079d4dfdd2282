//! Finds a variable's braced initialiser in C code, and splits it into its entries.

use super::tokens::Token;
use crate::import::ImportError;

/// How many tokens may stand between a variable's name and its value: a size, and attributes.
const LONGEST_DECLARATOR: usize = 32;

/// What stands between two commas of an initialiser: a value, or a list in braces. Never empty.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a>(pub &'a [Token<'a>]);

/// The first variable with a wanted name that is given a list, and that list.
pub(super) fn find<'a>(
    code: &'a [Token<'a>],
    is_wanted: impl Fn(&str) -> bool,
) -> Result<Option<(Token<'a>, Entry<'a>)>, ImportError> {
    for (at, &name) in code.iter().enumerate().filter(|(_, token)| is_wanted(token.text)) {
        let mut declarator = code[at..].iter().take(LONGEST_DECLARATOR);
        let end = declarator.position(|token| matches!(token.text, "=" | ";" | "{" | "."));
        let Some([Token { text: "=", .. }, list @ ..]) = end.map(|end| &code[at + end..]) else {
            continue;
        };
        if list.first().is_some_and(|token| token.text == "{") {
            let cause = format!("the list of {} is never closed", name.text);
            let length = braced_len(list).ok_or(ImportError::Line { line: name.line, cause })?;
            return Ok(Some((name, Entry(&list[..length]))));
        }
    }
    Ok(None)
}

/// The tokens up to the brace that closes the first one.
fn braced_len(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0;
    let closes = |token: &Token| {
        depth += i64::from(token.text == "{") - i64::from(token.text == "}");
        depth == 0
    };
    tokens.iter().position(closes).map(|at| at + 1)
}

impl<'a> Entry<'a> {
    pub fn first_line(self) -> u64 {
        self.0[0].line
    }

    pub fn last_line(self) -> u64 {
        self.0[self.0.len() - 1].line
    }

    /// A refusal that quotes it, and names its line.
    pub fn refuse(self, cause: &str) -> ImportError {
        let words =
            self.0.iter().take(12).map(|token| if token.text == "," { ", " } else { token.text });
        let dots = if self.0.len() > 12 { "..." } else { "" };
        let cause = format!("{}{dots} {cause}", words.collect::<String>());
        ImportError::Line { line: self.first_line(), cause }
    }

    /// Its own entries, if it is a list. `wanted` says what it should have been.
    pub fn list(self, wanted: &str) -> Result<Vec<Self>, ImportError> {
        let refusal = || self.refuse(&format!("is not {wanted}"));
        let [Token { text: "{", .. }, inner @ .., _] = self.0 else { return Err(refusal()) };
        if braced_len(self.0) != Some(self.0.len()) {
            return Err(self.refuse("lacks a comma"));
        }
        let mut depth = 0;
        let is_separator = |token: &Token| {
            depth += i64::from(matches!(token.text, "{" | "("))
                - i64::from(matches!(token.text, "}" | ")"));
            depth == 0 && token.text == ","
        };
        let entries = inner.split_inclusive(is_separator).map(|tokens| match tokens {
            [Token { text: ",", line, .. }] => Err(ImportError::Line {
                line: *line,
                cause: "a comma has nothing before it".into(),
            }),
            [entry @ .., Token { text: ",", .. }] | entry => Ok(Self(entry)),
        });
        entries.collect()
    }
}
