//! Replays a program of format 1, which is a list of operations. It decides what is due, and
//! touches no bus.

use core::ops::Range;

use crate::program::{ChipEntry, FadeStep, MAX_DEPTH, Op, Ops, Program, Runs, Target};
use crate::step::{Step, Wake};

/// How many operations the cursor looks through for the next write. The steps of a fade that
/// change nothing then wake nobody, and no program can keep the cursor busy for long.
const LOOK_AHEAD: u32 = 192;

#[derive(Clone, Copy, Debug)]
struct Repeat {
    body: usize,
    times: u32,
    pass: u32,
}

/// A place in the operations and in time.
#[derive(Clone, Debug, Default)]
pub(crate) struct Replay {
    /// The offset of the next operation.
    next: Option<usize>,
    /// Where to go on after the set-up.
    then: Option<usize>,
    due: u64,
    repeats: heapless::Vec<Repeat, MAX_DEPTH>,
    pub finishing: bool,
    /// Whether it has written since it last slept. V_BM may then not be what the caller read.
    wrote: bool,
    /// Where the values of the latest palette are.
    palette: Range<usize>,
}

impl Replay {
    /// At the start of `ops`, which is a pattern or the stop of `program`.
    pub fn new(program: &Program, ops: &[u8], now: u64) -> Self {
        Self { next: Some(program.offset_of(ops)), due: now, ..Self::default() }
    }

    /// Runs the program's set-up first.
    pub fn after_setup(self, program: &Program) -> Self {
        Self { next: Some(program.offset_of(program.setup())), then: self.next, ..self }
    }

    /// When the latest step was due.
    pub const fn due(&self) -> u64 {
        self.due
    }

    /// The next step through the bytes of the program. `mark` is the level of the V_BM pin.
    pub fn step<'a>(&mut self, program: &'a [u8], now: u64, mark: bool) -> Step<'a> {
        let step = self.advance(program, now, mark).unwrap_or(Step::Sleep(Wake::Never));
        self.wrote = !matches!(step, Step::Sleep(_));
        step
    }

    fn advance<'a>(&mut self, program: &'a [u8], now: u64, mark: bool) -> Option<Step<'a>> {
        let sleep = |until: u64| Some(Step::Sleep(Wake::At(until)));
        let mut budget = LOOK_AHEAD;
        loop {
            let mut ops = Ops::new(program.get(self.next?..)?);
            let op = ops.next()?;
            let early = self.due > now;
            budget -= u32::from(early);
            if budget == 0 {
                return sleep(self.due);
            }
            let mut step = None;
            let mut jump = None;
            match op {
                Op::Wait(ms) => {
                    self.due = self.due.saturating_add(ms.into());
                    // A late player hands control back once a frame.
                    if self.due <= now {
                        step = sleep(self.due);
                    }
                }
                Op::Repeat { times, skip } => {
                    let body = program.len() - ops.rest.len();
                    self.repeats.push(Repeat { body, times, pass: 0 }).ok()?;
                    for _ in 0..skip {
                        ops.next()?;
                    }
                }
                Op::Next => {
                    let repeat = self.repeats.last_mut()?;
                    let endless = repeat.times == 0;
                    if endless && early {
                        return sleep(self.due);
                    }
                    repeat.pass = repeat.pass.wrapping_add(1);
                    let over = if endless { self.finishing } else { repeat.pass == repeat.times };
                    if over {
                        self.repeats.pop();
                    } else {
                        jump = Some(repeat.body);
                    }
                }
                Op::Fade(fade) => {
                    let values = FadeStep::new(fade, self.repeats.last()?.pass)?;
                    if !values.is_still() {
                        if early {
                            return sleep(self.due);
                        }
                        let entry = ChipEntry::of(program, fade.target.chip())?;
                        let runs = Runs::fade(values, entry.longest);
                        step = Some(Step::Write { target: fade.target, runs, latch: true });
                    }
                }
                Op::Palette(values) => {
                    let end = program.len() - ops.rest.len();
                    self.palette = end - values.len()..end;
                }
                _ if early => return sleep(self.due),
                Op::End => {
                    self.next = self.then.take();
                    continue;
                }
                Op::Write { target, runs } => {
                    step = Some(Step::Write { target, runs: Runs::packed(runs), latch: false });
                }
                Op::Indexed { target, runs } => {
                    let runs = Runs::indexed(runs, program.get(self.palette.clone())?);
                    step = Some(Step::Write { target, runs, latch: false });
                }
                Op::Latch(chip) => {
                    let target = Target::new(chip, 0);
                    step = Some(Step::Write { target, runs: Runs::packed(&[]), latch: true });
                }
                Op::Reset(chip) => step = Some(Step::Reset(chip)),
                Op::WaitMark { .. } if self.wrote => return sleep(now.saturating_add(1)),
                Op::WaitMark { high, timeout_ms } => {
                    let until = self.due.saturating_add(timeout_ms.into());
                    if mark != high && now < until {
                        return Some(Step::Sleep(Wake::Mark { high, until }));
                    }
                    self.due = now.min(until);
                }
            }
            self.next = jump.or(Some(program.len() - ops.rest.len()));
            if step.is_some() {
                return step;
            }
        }
    }
}
