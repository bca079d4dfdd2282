//! A module for the player of `glowline-protocol`.

use glowline_protocol::Program;

use super::ExportError;
use super::names::{self, Namespace, array, of_patterns};
use crate::project::{Input, Project};
use crate::{Compiled, PlaybackError};

pub(super) fn write(project: &Project, compiled: &Compiled) -> Result<Vec<u8>, ExportError> {
    let parsed = Program::parse(&compiled.program).map_err(PlaybackError::from)?;
    // Format 1 has no inputs, and is for the first release's crate too.
    let (inputs, players) = match parsed.version() {
        1 => Default::default(),
        _ => (inputs(project), players(parsed.memory_bytes())),
    };
    let chips: String = project.board.chips.iter().map(|chip| format!("//! - {chip}\n")).collect();
    let constant = |(place, name): (usize, &String)| {
        format!("    pub const {}: usize = {place};\n", name.to_uppercase())
    };
    let constants: String = of_patterns(project).iter().enumerate().map(constant).collect();
    let names: String = project
        .patterns
        .iter()
        .map(|pattern| format!("    \"{}\",\n", pattern.name.escape_default()))
        .collect();
    let (khz, count, length) =
        (project.board.bus_khz, project.patterns.len(), compiled.program.len());
    let program = array(&compiled.program);
    let text = format!(
        "//! Exported by Glowline, for a bus at {khz} kHz with:
{chips}#![allow(dead_code, missing_docs)]

use glowline_protocol::Program;

/// What `Player::start` takes.
pub mod pattern {{
{constants}}}
{inputs}
#[rustfmt::skip]
pub const NAMES: [&str; {count}] = [
{names}];

/// The program. The compiler has checked it, so the checks need not be linked in.
pub fn program() -> Program<'static> {{
    Program::reopen(&BYTES).expect(\"the bytes are as exported\")
}}
{players}
#[rustfmt::skip]
pub static BYTES: [u8; {length}] = [
{program}];
"
    );
    Ok(text.into_bytes())
}

fn inputs(project: &Project) -> String {
    let built_in = Input::BUILT_IN.map(str::to_uppercase);
    let taken: Namespace = built_in.iter().cloned().chain(["NO_PATTERN".into()]).collect();
    let (names, mut constants) = (names::of_inputs(project, "", taken), String::new());
    for ((input, names), number) in project.inputs.iter().zip(names).zip(built_in.len()..) {
        constants += &format!("\n    /// {}.\n", names::values(&input.kind));
        constants += &format!("    pub const {}: usize = {number};\n", names.input);
        for (value, choice) in names.choices.iter().enumerate() {
            constants += &format!("    pub const {choice}: i32 = {value};\n");
        }
    }
    format!(
        "
/// What `Player::set` takes.
pub mod input {{
    #[allow(unused_imports)]
    pub use glowline_protocol::input::{{BRIGHTNESS, NO_PATTERN, PATTERN, POWER}};
{constants}}}
"
    )
}

fn players(memory: usize) -> String {
    format!(
        "
/// The bytes that a player needs for the program's frames.
pub const MEMORY: usize = {memory};

/// A player for a blocking bus, with just the memory and the code that the program needs.
pub fn player() -> glowline_protocol::blocking::Player<'static, MEMORY, false> {{
    glowline_protocol::blocking::Player::sized(program()).expect(\"the memory is as exported\")
}}

/// The same for an async bus.
pub fn async_player() -> glowline_protocol::asynch::Player<'static, MEMORY, false> {{
    glowline_protocol::asynch::Player::sized(program()).expect(\"the memory is as exported\")
}}
"
    )
}
