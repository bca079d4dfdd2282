//! Plans go in, and a program of format 1 comes out: a recording of every write, which players and
//! bridges of the first release can play.

mod change;
mod emit;
mod entry;
mod pack;
mod script;

use emit::Draft;
use entry::StaleRegisters;
use glowline_protocol::program::{self, ChipEntry};
use script::Script;

use super::Encoder;
use crate::compile::family;
use crate::compile::plan::{ChipLayout, Plan};
use crate::project::{Pattern, Problem, Project};
use crate::render::Levels;

pub struct Format1<'a> {
    project: &'a Project,
    layouts: &'a [ChipLayout],
    stale_registers: Vec<StaleRegisters>,
    drafts: Vec<Draft>,
}

impl<'a> Format1<'a> {
    /// Fails if the project uses something that the format cannot hold.
    pub fn new(project: &'a Project, layouts: &'a [ChipLayout]) -> Result<Self, Problem> {
        let uses = [("layers", project.layers.len()), ("inputs", project.inputs.len())];
        let used: Vec<&str> =
            uses.iter().filter(|(_, count)| *count > 0).map(|(key, _)| *key).collect();
        if let Some(first) = used.first() {
            let cause =
                format!("a program of format 1 cannot hold the project's {}", used.join(" and "));
            return Err(Problem { place: (*first).into(), cause });
        }
        // Its players know the registers of each family's first model, and no others.
        for (place, chip) in project.board.chips.iter().enumerate() {
            if chip.part.model().pwm_registers() != chip.part.chip().channels() {
                let outputs = chip.part.model().columns();
                let cause = format!(
                    "a program of format 1 cannot hold the {outputs} outputs of the {chip}"
                );
                return Err(Problem { place: format!("board.chips[{place}]"), cause });
            }
        }
        let stale_registers = layouts.iter().map(StaleRegisters::none).collect();
        Ok(Self { project, layouts, stale_registers, drafts: Vec::new() })
    }
}

impl Encoder for Format1<'_> {
    fn add(&mut self, pattern: &Pattern, levels: &Levels, plan: &Plan) {
        let design = (self.project, pattern);
        self.drafts.push(Draft::new(design, self.layouts, levels, plan, &mut self.stale_registers));
    }

    fn finish(self) -> Result<Vec<u8>, Problem> {
        let Self { project, layouts, stale_registers, drafts } = self;
        let scripts: Vec<Vec<u8>> =
            drafts.into_iter().map(|draft| draft.encode(layouts, &stale_registers)).collect();
        let (mut setup, mut stop) = (Script::default(), Script::default());
        setup.extend(&family::setup(project));
        for (layout, stale) in layouts.iter().zip(&stale_registers) {
            stale.enter(&mut stop, layout, &layout.dark());
        }
        let chips: Vec<ChipEntry> = layouts.iter().map(|layout| layout.entry).collect();
        let patterns = super::named(project, &scripts);
        Ok(program::build(
            &chips,
            project.board.bus_khz,
            &setup.encode(),
            &stop.encode(),
            &patterns,
        ))
    }
}
