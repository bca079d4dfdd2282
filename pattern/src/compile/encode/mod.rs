//! The last stage: each pattern's frames and plan go in, and a program's bytes come out.

mod format1;
mod format2;
mod repeats;

pub use format1::Format1;
pub use format2::Format2;
use glowline_protocol::program;

use super::plan::Plan;
use crate::project::{Pattern, Problem, Project};
use crate::render::Levels;

/// Writes a program. It is given the project's patterns one by one, in order, so that only one
/// pattern's frames are in memory at a time.
pub trait Encoder {
    fn add(&mut self, pattern: &Pattern, levels: &Levels, plan: &Plan);

    fn finish(self) -> Result<Vec<u8>, Problem>;
}

/// The project's patterns, with the bytes of each.
fn named<'a>(project: &'a Project, encoded: &'a [Vec<u8>]) -> Vec<program::Pattern<'a>> {
    let entry = |(pattern, ops): (&'a Pattern, &'a Vec<u8>)| program::Pattern {
        name: &pattern.name,
        length_ms: pattern.total_ms(),
        endless: pattern.endless_loop().is_some(),
        ops,
    };
    project.patterns.iter().zip(encoded).map(entry).collect()
}
