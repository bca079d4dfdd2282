//! Reads a formula's text into steps, or says where it is wrong.
//!
//! A formula is any number of `name = expression`, each ended by a semicolon or a new line, and then
//! the expression that gives its value.

use std::ops::Range;

use super::words::{BRIGHTNESS, FUNCTIONS, OPERATORS, POWER, VARIABLES};
use super::{FormulaError, Function, Step};

/// The characters of a formula.
const LONGEST: usize = 1000;
/// How deep brackets, signs and powers may nest.
const DEEPEST: usize = 40;
/// The first two steps of every program are these numbers.
const ZERO: usize = 0;
const ONE: usize = 1;

pub(super) struct Parsed {
    pub steps: Vec<Step>,
    pub value: usize,
    pub brightness: usize,
}

#[derive(Clone)]
struct Token<'a> {
    /// Empty at the end of the formula.
    text: &'a str,
    /// In characters.
    at: Range<usize>,
    begins_line: bool,
}

struct Parser<'a> {
    /// Those still to be read, with the next one last. The end is never taken off.
    tokens: Vec<Token<'a>>,
    steps: Vec<Step>,
    /// The variables that have been read or given, each with its step.
    names: Vec<(&'a str, usize)>,
    depth: usize,
    open_brackets: usize,
}

pub(super) fn parse(source: &str) -> Result<Parsed, FormulaError> {
    let length = source.chars().count();
    if length > LONGEST {
        let cause = format!("a formula has at most {LONGEST} characters");
        return Err(FormulaError { at: LONGEST..length, cause });
    }
    let steps = vec![Step::Number(0.0), Step::Number(1.0)];
    let mut parser =
        Parser { tokens: tokens(source), steps, names: Vec::new(), depth: 0, open_brackets: 0 };
    while let [.., Token { text: "=", .. }, _] = parser.tokens[..] {
        parser.assignment()?;
    }
    if parser.next().text.is_empty() {
        return Err(parser
            .next()
            .refuse("the formula needs a value at its end, such as wave(x - phase)"));
    }
    let value = parser.expression(0)?;
    let is_closed = parser.skip(";") || parser.next().begins_line;
    match parser.next() {
        Token { text: "", .. } => {}
        extra if is_closed => {
            return Err(
                extra.refuse("the value before this ends the formula; give it a name, as in a = x")
            );
        }
        extra => return Err(extra.unexpected("an operator such as *")),
    }
    let brightness = parser.named(BRIGHTNESS).unwrap_or(ONE);
    Ok(Parsed { steps: parser.steps, value, brightness })
}

/// From the last to the first. A `#` or `//` begins a comment, which ends with its line.
fn tokens(source: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut rest, mut at, mut begins_line) = (Vec::new(), source, 0, false);
    while let Some(first) = rest.chars().next() {
        let until = |is_end: fn(char) -> bool| rest.find(is_end).unwrap_or(rest.len());
        let is_comment = first == '#' || rest.starts_with("//");
        let length = match first {
            _ if is_comment => until(|sign| sign == '\n'),
            '0'..='9' | '.' => until(|sign| !sign.is_ascii_digit() && sign != '.'),
            _ if is_letter(first) => until(|sign| !is_letter(sign) && !sign.is_ascii_digit()),
            _ => {
                let operator = OPERATORS.iter().find(|(sign, ..)| rest.starts_with(sign));
                operator.map_or(first.len_utf8(), |(sign, ..)| sign.len())
            }
        };
        let (text, start) = (&rest[..length], at);
        (rest, at) = (&rest[length..], at + text.chars().count());
        if is_comment || first.is_whitespace() {
            begins_line |= first == '\n';
        } else {
            tokens.push(Token {
                text,
                at: start..at,
                begins_line: std::mem::take(&mut begins_line),
            });
        }
    }
    tokens.push(Token { text: "", at: at..at, begins_line: true });
    tokens.reverse();
    tokens
}

fn is_letter(sign: char) -> bool {
    sign.is_alphabetic() || sign == '_'
}

impl Token<'_> {
    fn refuse(&self, cause: impl Into<String>) -> FormulaError {
        FormulaError { at: self.at.clone(), cause: cause.into() }
    }

    fn unexpected(&self, wanted: &str) -> FormulaError {
        self.refuse(match self.text {
            "" => format!("the formula ends where {wanted} should come"),
            text => format!("{wanted} should come here, not {text:?}"),
        })
    }
}

impl<'a> Parser<'a> {
    fn next(&self) -> &Token<'a> {
        &self.tokens[self.tokens.len() - 1]
    }

    fn take(&mut self) -> Token<'a> {
        let token = self.next().clone();
        self.tokens.truncate((self.tokens.len() - 1).max(1));
        token
    }

    fn skip(&mut self, text: &str) -> bool {
        self.next().text == text && self.take().text == text
    }

    fn named(&self, name: &str) -> Option<usize> {
        self.names.iter().rfind(|(known, _)| *known == name).map(|&(_, step)| step)
    }

    fn push(&mut self, step: Step) -> usize {
        self.steps.push(step);
        self.steps.len() - 1
    }

    fn call(&mut self, function: Function, arguments: &[usize]) -> usize {
        let argument = |place: usize| arguments.get(place).copied().unwrap_or(ZERO);
        self.push(Step::Call(function, [0, 1, 2].map(argument)))
    }

    /// A name may be given again, a built-in one too. It has the new value from there on.
    fn assignment(&mut self) -> Result<(), FormulaError> {
        let (name, _equals) = (self.take(), self.take());
        if !name.text.starts_with(is_letter) {
            return Err(name.unexpected("a name"));
        }
        let value = self.expression(0)?;
        if !self.skip(";") && !self.next().begins_line {
            return Err(self.next().unexpected("an operator, a semicolon or a new line"));
        }
        self.names.push((name.text, value));
        Ok(())
    }

    /// Reads on while the operators bind at least this tightly.
    fn expression(&mut self, loosest: u8) -> Result<usize, FormulaError> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(self.next().refuse("this is nested too deeply; give a part of it a name"));
        }
        let mut left = self.operand()?;
        while let Some(&(_, binding, function)) = self.operator().filter(|one| one.1 >= loosest) {
            self.take();
            // Powers group from the right, and the others from the left.
            let right = self.expression(binding + u8::from(binding != POWER))?;
            left = self.call(function, &[left, right]);
        }
        self.depth -= 1;
        Ok(left)
    }

    /// Outside brackets, a line that begins with a minus is a new value, not the rest of the last.
    fn operator(&self) -> Option<&'static (&'static str, u8, Function)> {
        let next = self.next();
        let is_new_value = next.text == "-" && next.begins_line && self.open_brackets == 0;
        OPERATORS.iter().find(|(sign, ..)| *sign == next.text).filter(|_| !is_new_value)
    }

    fn operand(&mut self) -> Result<usize, FormulaError> {
        let token = self.take();
        let sign: Function = match token.text {
            "-" => |[a, ..]| -a,
            "!" => |[a, ..]| f64::from(a == 0.0),
            "(" => {
                return match self.bracketed(&token)?[..] {
                    [value] => Ok(value),
                    _ => Err(token.refuse(
                        "these brackets should hold one value; decimals follow a point, as in 0.5",
                    )),
                };
            }
            text if text.starts_with(is_letter) => return self.name(&token),
            text if text.starts_with(|sign: char| sign.is_ascii_digit() || sign == '.') => {
                let number =
                    text.parse().map_err(|_| token.refuse(format!("{text:?} is not a number")))?;
                return Ok(self.push(Step::Number(number)));
            }
            _ => return Err(token.unexpected("a number or a name")),
        };
        let value = self.expression(POWER)?;
        Ok(self.call(sign, &[value]))
    }

    /// The values between a bracket that has been read and the one that closes it.
    fn bracketed(&mut self, open: &Token) -> Result<Vec<usize>, FormulaError> {
        self.open_brackets += 1;
        let mut values = Vec::new();
        while (values.is_empty() && self.next().text != ")") || self.skip(",") {
            values.push(self.expression(0)?);
        }
        self.open_brackets -= 1;
        match self.take() {
            Token { text: ")", .. } => Ok(values),
            Token { text: "" | ";", .. } => Err(open.refuse("this bracket is never closed")),
            other => Err(other.unexpected("an operator or a closing bracket")),
        }
    }

    fn name(&mut self, token: &Token<'a>) -> Result<usize, FormulaError> {
        let name = token.text;
        let builtin = FUNCTIONS.iter().find(|builtin| builtin.name() == name);
        if let Some(builtin) = builtin.filter(|_| self.next().text == "(") {
            let open = self.take();
            let arguments = self.bracketed(&open)?;
            if !builtin.takes(arguments.len()) {
                return Err(token.refuse(format!("write it as {}", builtin.usage)));
            }
            return Ok(self.call(builtin.function, &arguments));
        } else if let Some(step) = self.named(name) {
            return Ok(step);
        } else if let Some(variable) = VARIABLES.iter().find(|variable| variable.name == name) {
            let step = self.push(variable.step);
            self.names.push((name, step));
            return Ok(step);
        }
        Err(token.refuse(match (builtin, self.nearest(name)) {
            (Some(builtin), _) => format!("write it as {}", builtin.usage),
            (None, Some(known)) => format!("{name:?} has no meaning here; did you mean {known}?"),
            (None, None) => format!("{name:?} has no meaning here"),
        }))
    }

    /// A known name that differs in its case, or by its ending.
    fn nearest(&self, name: &str) -> Option<&'a str> {
        let own = self.names.iter().map(|(name, _)| *name);
        let known = own
            .chain(VARIABLES.iter().map(|one| one.name))
            .chain(FUNCTIONS.iter().map(|one| one.name()));
        let name = name.to_lowercase();
        let shared =
            |known: &str| known.bytes().zip(name.bytes()).take_while(|(a, b)| a == b).count();
        known.filter(|known| *known == name || shared(known) >= 3).max_by_key(|known| shared(known))
    }
}
