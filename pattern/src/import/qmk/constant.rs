//! Works out C's constant expressions, as they stand in a table or after `#if`.

use super::tokens::Token;

/// How deep brackets and macros may nest.
const DEEPEST: u32 = 32;
/// The tokens that one expression may take, with its macros expanded.
const MOST_TOKENS: u32 = 1000;
/// From the loosest binding to the tightest.
const OPERATORS: [&[&str]; 9] = [
    &["||"],
    &["&&"],
    &["|"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

/// What a name stands for.
pub(super) enum Meaning<'a> {
    Macro(Vec<Token<'a>>),
    /// It is defined elsewhere, as 1.
    Set,
    /// It is not defined, which in a condition counts as 0.
    Unset,
    /// It has no place here.
    Unknown,
}

#[derive(Clone, Copy)]
struct Number {
    value: f64,
    /// Whether C takes it as an integer, and so divides it with no remainder.
    is_integer: bool,
}

/// The value of all of the tokens, if they are a constant.
pub(super) fn value<'a>(
    tokens: &[Token<'a>],
    meaning: &mut dyn FnMut(&'a str) -> Meaning<'a>,
) -> Option<f64> {
    let mut reader = Reader { meaning, tokens_left: MOST_TOKENS };
    Some(reader.whole(tokens, 0)?.value).filter(|value| value.is_finite())
}

struct Reader<'a, 'b> {
    meaning: &'b mut dyn FnMut(&'a str) -> Meaning<'a>,
    tokens_left: u32,
}

impl<'a> Reader<'a, '_> {
    fn whole(&mut self, mut tokens: &[Token<'a>], depth: u32) -> Option<Number> {
        self.binary(&mut tokens, 0, depth).filter(|_| tokens.is_empty())
    }

    fn binary(&mut self, rest: &mut &[Token<'a>], loosest: usize, depth: u32) -> Option<Number> {
        let mut left = self.operand(rest, depth)?;
        let rank = |token: &Token| OPERATORS.iter().position(|same| same.contains(&token.text));
        while let Some(rank) = rest.first().and_then(rank).filter(|&rank| rank >= loosest) {
            let operator = self.take(rest)?.text;
            left = apply(operator, left, self.binary(rest, rank + 1, depth)?)?;
        }
        Some(left)
    }

    fn operand(&mut self, rest: &mut &[Token<'a>], depth: u32) -> Option<Number> {
        let (token, depth) = (self.take(rest).filter(|_| depth < DEEPEST)?, depth + 1);
        match token.text {
            "(" => self.binary(rest, 0, depth).filter(|_| skip(rest, ")")),
            "+" => self.operand(rest, depth),
            "-" => {
                self.operand(rest, depth).map(|number| Number { value: -number.value, ..number })
            }
            "!" => Some(truth(self.operand(rest, depth)?.value == 0.0)),
            "defined" => {
                let (is_bracketed, name) = (skip(rest, "("), self.take(rest)?.text);
                let is_set = matches!((self.meaning)(name), Meaning::Macro(_) | Meaning::Set);
                (!is_bracketed || skip(rest, ")")).then_some(truth(is_set))
            }
            name if token.is_name() => match (self.meaning)(name) {
                Meaning::Macro(body) => self.whole(&body, depth),
                Meaning::Set => Some(truth(true)),
                Meaning::Unset => Some(truth(false)),
                Meaning::Unknown => None,
            },
            digits => literal(digits),
        }
    }

    fn take(&mut self, rest: &mut &[Token<'a>]) -> Option<Token<'a>> {
        self.tokens_left = self.tokens_left.checked_sub(1)?;
        rest.split_off_first().copied()
    }
}

fn skip(rest: &mut &[Token], text: &str) -> bool {
    rest.first().is_some_and(|token| token.text == text) && rest.split_off_first().is_some()
}

fn truth(is_true: bool) -> Number {
    Number { value: is_true.into(), is_integer: true }
}

fn literal(text: &str) -> Option<Number> {
    if text.contains('.') {
        return Some(Number { value: text.trim_end_matches('f').parse().ok()?, is_integer: false });
    }
    let text = text.to_ascii_lowercase();
    let text = text.trim_end_matches(['u', 'l']);
    let (digits, radix) = match text.as_bytes() {
        [b'0', b'x', ..] => (&text[2..], 16),
        [b'0', b'b', ..] => (&text[2..], 2),
        [b'0', ..] => (text, 8),
        _ => (text, 10),
    };
    Some(Number { value: u32::from_str_radix(digits, radix).ok()?.into(), is_integer: true })
}

fn apply(operator: &str, left: Number, right: Number) -> Option<Number> {
    let (a, b, is_integer) = (left.value, right.value, left.is_integer && right.is_integer);
    let value = match operator {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" if is_integer => (a / b).trunc(),
        "/" => a / b,
        "%" => a % b,
        "|" => (a as i64 | b as i64) as f64,
        "&" => (a as i64 & b as i64) as f64,
        "<<" => (a as i64).checked_shl(b as u32)? as f64,
        ">>" => (a as i64).checked_shr(b as u32)? as f64,
        "||" => return Some(truth(a != 0.0 || b != 0.0)),
        "&&" => return Some(truth(a != 0.0 && b != 0.0)),
        "==" => return Some(truth(a == b)),
        "!=" => return Some(truth(a != b)),
        "<" => return Some(truth(a < b)),
        ">" => return Some(truth(a > b)),
        "<=" => return Some(truth(a <= b)),
        _ => return Some(truth(a >= b)),
    };
    Some(Number { value, is_integer })
}
