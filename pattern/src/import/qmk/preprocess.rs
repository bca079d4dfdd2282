//! Does the part of C's preprocessor that a board's tables need: conditions, and macros that stand
//! for a value. Source goes in, and the tokens that a compiler would see come out.
//!
//! The build that sets the other macros is not at hand. Those that turn a matrix on are taken as
//! defined, and each other one that a condition asks for is recorded, so that the user can be told.

use std::collections::{BTreeSet, HashMap};

use super::constant::{self, Meaning};
use super::tokens::Token;
use crate::import::ImportError;

/// What QMK defines for a board that has a matrix of LEDs.
const ENABLED: [&str; 2] = ["RGB_MATRIX_ENABLE", "LED_MATRIX_ENABLE"];
/// A longer macro is no value.
const LONGEST_MACRO: usize = 100;

pub(super) struct Source<'a> {
    pub code: Vec<Token<'a>>,
    macros: HashMap<&'a str, Option<&'a [Token<'a>]>>,
    conditions: Vec<Condition<'a>>,
}

/// An `#if` with its branches.
struct Condition<'a> {
    first_line: u64,
    last_line: u64,
    /// The macros that it asks for, and the file does not settle.
    guesses: BTreeSet<&'a str>,
    is_understood: bool,
    /// Whether the current branch counts.
    is_active: bool,
    /// Whether no later branch can count.
    is_settled: bool,
}

impl<'a> Source<'a> {
    /// `guess` says whether a macro that the file does not define is taken as defined.
    pub fn new(tokens: &'a [Token<'a>], guess: bool) -> Self {
        let mut source = Self { code: Vec::new(), macros: HashMap::new(), conditions: Vec::new() };
        let mut open: Vec<Condition> = Vec::new();
        for line in tokens.chunk_by(|_, next| !next.is_first) {
            let is_active = open.last().is_none_or(|condition| condition.is_active);
            let [Token { text: "#", line: number, .. }, directive, rest @ ..] = line else {
                source.code.extend(line.iter().filter(|_| is_active));
                continue;
            };
            if matches!(directive.text, "if" | "ifdef" | "ifndef") {
                open.push(Condition::new(*number, is_active));
            }
            match (directive.text, rest, open.last_mut()) {
                ("if" | "ifdef" | "ifndef" | "elif" | "else", _, Some(condition)) => {
                    condition.is_active = !condition.is_settled
                        && source.holds(directive.text, rest, guess, condition);
                    condition.is_settled |= condition.is_active;
                }
                ("endif", _, Some(condition)) => {
                    condition.last_line = *number;
                    source.conditions.extend(open.pop());
                }
                ("define", [name, body @ ..], _) if is_active => {
                    source.macros.insert(name.text, Some(body));
                }
                ("undef", [name], _) if is_active => {
                    source.macros.insert(name.text, None);
                }
                _ => {}
            }
        }
        source.conditions.append(&mut open);
        source
    }

    fn holds(
        &self,
        directive: &str,
        rest: &[Token<'a>],
        guess: bool,
        condition: &mut Condition<'a>,
    ) -> bool {
        let mut meaning = |name: &'a str| match self.macros.get(name) {
            Some(Some(_)) => self.meaning(name),
            Some(None) => Meaning::Unset,
            None if ENABLED.contains(&name) => Meaning::Set,
            None => {
                condition.guesses.insert(name);
                if guess { Meaning::Set } else { Meaning::Unset }
            }
        };
        let holds = match (directive, rest) {
            ("else", _) => Some(true),
            ("ifdef", [name, ..]) => Some(!matches!(meaning(name.text), Meaning::Unset)),
            ("ifndef", [name, ..]) => Some(matches!(meaning(name.text), Meaning::Unset)),
            _ => constant::value(rest, &mut meaning).map(|value| value != 0.0),
        };
        condition.is_understood &= holds.is_some();
        holds.unwrap_or(true)
    }

    fn meaning(&self, name: &str) -> Meaning<'a> {
        self.body(name).map_or(Meaning::Unknown, |body| Meaning::Macro(body.into()))
    }

    /// What a macro stands for.
    pub fn body(&self, name: &str) -> Option<&'a [Token<'a>]> {
        self.macros.get(name).copied().flatten().filter(|body| body.len() <= LONGEST_MACRO)
    }

    /// The value of a constant, with the file's macros in it.
    pub fn value(&self, tokens: &[Token<'a>]) -> Option<f64> {
        constant::value(tokens, &mut |name| self.meaning(name))
    }

    /// The macros that were guessed at in the conditions that touch some lines.
    pub fn guesses(
        &self,
        first_line: u64,
        last_line: u64,
    ) -> Result<BTreeSet<&'a str>, ImportError> {
        let mut guesses = BTreeSet::new();
        for condition in &self.conditions {
            if condition.first_line <= last_line && first_line <= condition.last_line {
                if !condition.is_understood {
                    let cause =
                        "this condition cannot be worked out; keep just the branch for your board"
                            .into();
                    return Err(ImportError::Line { line: condition.first_line, cause });
                }
                guesses.extend(&condition.guesses);
            }
        }
        Ok(guesses)
    }
}

impl Condition<'_> {
    fn new(first_line: u64, is_reached: bool) -> Self {
        Self {
            first_line,
            last_line: u64::MAX,
            guesses: BTreeSet::new(),
            is_understood: true,
            is_active: false,
            is_settled: !is_reached,
        }
    }
}
