//! A module for the player of `glowline-protocol`.

use super::names::{array, of_patterns};
use crate::Compiled;
use crate::project::Project;

pub(super) fn write(project: &Project, compiled: &Compiled) -> Vec<u8> {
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

#[rustfmt::skip]
pub const NAMES: [&str; {count}] = [
{names}];

/// The program. The compiler has checked it, so the checks need not be linked in.
pub fn program() -> Program<'static> {{
    Program::reopen(&BYTES).expect(\"the bytes are as exported\")
}}

#[rustfmt::skip]
pub static BYTES: [u8; {length}] = [
{program}];
"
    );
    text.into_bytes()
}
