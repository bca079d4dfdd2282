//! From rendered frames to a program that writes only what changes.

mod budget;
mod record;
mod script;
mod section;

pub(crate) use budget::shortest_transfer_us;
use glowline_driver::raw::next_run;
use glowline_protocol::program::{self, ChipEntry, Op, Target};
use script::Script;

use crate::project::{Board, Part, Pattern, Plays, Problem, Project, SyncRole};
use crate::render::{Levels, render_checked};

/// What the compiler makes of a project.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Compiled {
    /// The bytes of a `.glow` file.
    pub program: Vec<u8>,
}

/// Compiles every pattern of a project.
pub fn compile(project: &Project) -> Result<Compiled, Problem> {
    project.check()?;
    let board = &project.board;
    let stream = Stream::new(board);
    let mut scripts = Vec::new();
    for (place, pattern) in project.patterns.iter().enumerate() {
        scripts.push(stream.pattern(pattern, &render_checked(board, pattern, place)?).encode());
    }
    let patterns = project.patterns.iter().zip(&scripts).map(|(pattern, ops)| program::Pattern {
        name: &pattern.name,
        length_ms: pattern.length_ms
            * if let Plays::Times(times) = pattern.plays { times } else { 1 },
        endless: matches!(pattern.plays, Plays::Forever | Plays::Loop { .. }),
        ops,
    });
    let stop = stream.change(None, &vec![0; board.outputs().len()]).encode();
    let patterns: Vec<program::Pattern> = patterns.collect();
    let program =
        program::build(&stream.chips, board.bus_khz, &setup(board).encode(), &stop, &patterns);
    Ok(Compiled { program })
}

/// Sets every chip up. A SYNC master comes last, since its slaves must be listening by then.
fn setup(board: &Board) -> Script {
    let mut parts: Vec<(usize, Part)> =
        board.chips.iter().map(|chip| chip.part).enumerate().collect();
    parts.sort_by_key(
        |(_, part)| matches!(part, Part::Is31fl3723(chip) if chip.sync == SyncRole::Master),
    );
    let mut script = Script::default();
    for (place, part) in parts {
        script.append(record::init(part, place));
    }
    script
}

struct Stream {
    chips: Vec<ChipEntry>,
    /// For each register of each chip's PWM block: its channel in LED order, if it has an LED.
    sources: Vec<Vec<Option<usize>>>,
}

impl Stream {
    fn new(board: &Board) -> Self {
        let entry = |chip: &crate::project::BoardChip| ChipEntry {
            chip: chip.part.chip(),
            address: chip.address.0,
            longest: budget::longest_run(board, chip.part),
        };
        let chips: Vec<ChipEntry> = board.chips.iter().map(entry).collect();
        let mut sources: Vec<_> =
            chips.iter().map(|entry| vec![None; entry.chip.channels()]).collect();
        for (index, output) in board.outputs().into_iter().enumerate() {
            sources[output.chip][chips[output.chip].chip.pwm_offset(output.channel)] = Some(index);
        }
        Self { chips, sources }
    }

    fn pattern(&self, pattern: &Pattern, levels: &Levels) -> Script {
        let (mut script, mut shown) = (Script::default(), None);
        for section in section::sections(pattern, levels.times()) {
            let first = levels.frame(section.frames.start);
            script.append(self.change(shown, first));
            shown = Some(first);
            let (mut body, mut clock) = (Script::default(), levels.times()[section.frames.start]);
            for index in section.frames {
                let change = self.change(shown.replace(levels.frame(index)), levels.frame(index));
                if !change.is_empty() {
                    body.push(Op::Wait(levels.times()[index] - clock));
                    body.append(change);
                    clock = levels.times()[index];
                }
            }
            body.push(Op::Wait(section.end_ms - clock));
            match section.passes {
                1 => script.append(body),
                times => script.repeat(times, self.change(shown, first), body),
            }
        }
        script
    }

    /// The writes from one frame, or from any, to another.
    fn change(&self, from: Option<&[u8]>, to: &[u8]) -> Script {
        let mut script = Script::default();
        for (place, (entry, sources)) in (0..).zip(self.chips.iter().zip(&self.sources)) {
            let (page, first) = entry.chip.pwm_block();
            let block: Vec<u8> = sources.iter().map(|at| at.map_or(0, |at| to[at])).collect();
            let changed = |offset: usize| {
                sources[offset].is_some_and(|at| from.is_none_or(|from| from[at] != to[at]))
            };
            let mut done = 0;
            while let Some(run) = next_run(done..block.len(), entry.longest.into(), changed) {
                done = run.end;
                script.write(Target::new(place, page), first + run.start as u8, &block[run]);
            }
            if done > 0 && entry.chip.latch().is_some() {
                script.push(Op::Latch(place));
            }
        }
        script
    }
}
