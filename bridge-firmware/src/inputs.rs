//! Answers a host's questions about the program's inputs, and checks what it sets them to.

use glowline_protocol::link::{self, MAX_CHUNK, Refusal, Reply};
use glowline_protocol::program::{Input, InputKind};
use glowline_protocol::{Program, input};

/// The reply to [`link::Request::Input`], for an input that has `value` at present.
pub(crate) fn describe<'a>(
    program: &Program<'a>,
    number: u16,
    value: i32,
) -> Result<Reply<'a>, Refusal> {
    let Input { name, kind, range, .. } = find(program, number)?;
    let kind = match kind {
        _ if usize::from(number) == input::PATTERN => link::InputKind::Pattern,
        InputKind::Choice => link::InputKind::Choice,
        InputKind::Switch => link::InputKind::Switch,
        InputKind::Event => link::InputKind::Event,
        InputKind::Color => link::InputKind::Color,
        _ => link::InputKind::Number,
    };
    let (count, (min, max)) = (program.inputs().count() as u16, range.into_inner());
    Ok(Reply::Input { count, name: cut(name), kind, min, max, value })
}

/// The reply to [`link::Request::Choice`].
pub(crate) fn name_of_choice<'a>(
    program: &Program<'a>,
    number: u16,
    value: i32,
) -> Result<Reply<'a>, Refusal> {
    let found = find(program, number)?;
    let name = usize::try_from(value).ok().and_then(|place| found.choices().nth(place));
    name.map(|name| Reply::Name(cut(name))).ok_or_else(|| {
        let max = found.choices().count() as i32 - 1;
        Refusal::NoValue { input: number, value, min: 0, max }
    })
}

/// Whether the program has this input, and it has this value.
pub(crate) fn check(program: &Program, number: u16, value: i32) -> Result<(), Refusal> {
    let Input { kind, range, .. } = find(program, number)?;
    if kind == InputKind::Event || range.contains(&value) {
        return Ok(());
    }
    Err(Refusal::NoValue { input: number, value, min: *range.start(), max: *range.end() })
}

fn find<'a>(program: &Program<'a>, number: u16) -> Result<Input<'a>, Refusal> {
    program.inputs().nth(number.into()).ok_or_else(|| match program.inputs().count() as u16 {
        0 => Refusal::NoInputs,
        count => Refusal::NoInput { input: number, count },
    })
}

/// As much of a name as a reply holds.
fn cut(name: &str) -> &str {
    (0..=name.len().min(MAX_CHUNK)).rev().find_map(|end| name.get(..end)).unwrap_or_default()
}
