//! From rendered frames to a program. `docs/compiler.md` follows the steps.

pub(crate) mod budget;
mod emit;
mod entry;
mod lane;
mod offload;
mod pack;
mod record;
mod script;
mod section;
mod stream;

use emit::Draft;
use entry::Leftovers;
use glowline_protocol::program::{self, ChipEntry};
use lane::Lane;
pub use offload::{Engine, EngineUse};
pub(crate) use offload::{Miss, Phase, Verdicts, nearest_time};
use script::Script;
pub use stream::Overload;

use crate::project::{Pattern, Problem, Project};
use crate::render::render_checked;

/// What the compiler makes of a project.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Compiled {
    /// The bytes of a `.glow` file.
    pub program: Vec<u8>,
    /// For each pattern: what the compiler decided, for the report.
    pub(crate) decisions: Vec<(Verdicts, Vec<Overload>)>,
}

/// Compiles every pattern of a project.
pub fn compile(project: &Project) -> Result<Compiled, Problem> {
    project.check()?;
    let board = &project.board;
    let lanes = Lane::all(board);
    let mut leftovers: Vec<Leftovers> = lanes.iter().map(Leftovers::none).collect();
    let (mut drafts, mut decisions) = (Vec::new(), Vec::new());
    for (place, pattern) in project.patterns.iter().enumerate() {
        let levels = render_checked(board, pattern, place)?;
        let (score, verdicts) = offload::arrange(project, pattern, &lanes, &levels);
        let draft = Draft::new(project, &lanes, &levels, &score, &mut leftovers);
        decisions.push((verdicts, draft.overloads.clone()));
        drafts.push(draft);
    }

    let scripts: Vec<Vec<u8>> =
        drafts.into_iter().map(|draft| draft.encode(&lanes, &leftovers)).collect();
    let patterns = project.patterns.iter().zip(&scripts).map(|(pattern, ops)| program::Pattern {
        name: &pattern.name,
        length_ms: pattern.total_ms(),
        endless: pattern.endless_loop().is_some(),
        ops,
    });
    let patterns: Vec<program::Pattern> = patterns.collect();
    let mut stop = Script::default();
    for (lane, leftovers) in lanes.iter().zip(&leftovers) {
        leftovers.enter(&mut stop, lane, &lane.dark());
    }
    let chips: Vec<ChipEntry> = lanes.iter().map(|lane| lane.entry).collect();
    let (setup, stop) = (record::setup(board).encode(), stop.encode());
    Ok(Compiled {
        program: program::build(&chips, board.bus_khz, &setup, &stop, &patterns),
        decisions,
    })
}

/// What the engines would take of a pattern that has no problems, on a project's board.
pub(crate) fn trial(project: &Project, pattern: &Pattern) -> Option<Verdicts> {
    let levels = render_checked(&project.board, pattern, 0).ok()?;
    Some(offload::arrange(project, pattern, &Lane::all(&project.board), &levels).1)
}
