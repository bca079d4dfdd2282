//! Plays a program's operations on time.

use glowline_driver::raw::MAX_BURST;
use glowline_protocol::link::{NO_PATTERN, Refusal, State};
use glowline_protocol::{Cursor, Program, Step, Wake};

use crate::Hardware;
use crate::chips::Chips;

/// A frame that begins later than this counts as late.
const LATE_US: u64 = 1000;
/// How often V_BM is read while a pattern waits for it.
const MARK_US: u64 = 1000;
/// A frame or a seek that takes longer than this, or more steps, is broken off so that requests are
/// heard, and goes on at the next call.
const SLICE_US: u64 = 50_000;
const SLICE_STEPS: usize = 2000;
/// Steps that reach only the mirrors never wait. After this many, other tasks get a turn.
const STEPS_IN_A_TURN: usize = 8;

#[derive(Default)]
pub(crate) struct Show {
    cursor: Cursor,
    state: State,
    pub pattern: u16,
    pub late_frames: u32,
    /// The length of a pattern that ends by itself.
    length_ms: Option<u32>,
    /// When the pattern's time was zero. After a seek that can be before power-up.
    origin_us: i64,
    /// The pattern's time while it is paused or seeking.
    held_us: Option<u64>,
    seeking: bool,
    /// Whether a frame was broken off.
    pub in_frame: bool,
    /// When the cursor next has work, in the pattern's time.
    due_us: Option<u64>,
}

impl Show {
    pub fn idle(state: State) -> Self {
        Self { state, held_us: Some(0), ..Self::default() }
    }

    /// Operations that are due now, and whose time starts when their first frame is out.
    pub fn new(program: &Program, ops: &[u8], state: State) -> Self {
        Self { cursor: Cursor::new(program, ops, 0), due_us: Some(0), ..Self::idle(state) }
    }

    pub fn of_pattern(program: &Program, pattern: u16) -> Result<Self, Refusal> {
        if pattern == NO_PATTERN {
            return Ok(Self { pattern, ..Self::new(program, program.stop(), State::Playing) });
        }
        let found = program.patterns().nth(pattern.into()).ok_or(Refusal::NoPattern(pattern))?;
        let length_ms = (!found.endless).then_some(found.length_ms);
        Ok(Self { pattern, length_ms, ..Self::new(program, found.ops, State::Playing) })
    }

    /// Runs the program's set-up as a part of the first frame.
    pub fn after_setup(self, program: &Program) -> Self {
        Self { cursor: self.cursor.after_setup(program), ..self }
    }

    pub fn position_us(&self, now_us: u64) -> u64 {
        self.held_us.unwrap_or(now_us.saturating_add_signed(-self.origin_us))
    }

    pub fn state(&self, now_us: u64) -> State {
        let elapsed =
            self.length_ms.is_some_and(|ms| self.position_us(now_us) >= u64::from(ms) * 1000);
        if self.state == State::Playing && self.is_over() && elapsed {
            State::Finished
        } else {
            self.state
        }
    }

    /// Whether it has nothing more to write.
    pub fn is_over(&self) -> bool {
        self.due_us.is_none()
    }

    pub fn is_seeking(&self) -> bool {
        self.seeking
    }

    /// When it next has work, on the hardware's clock.
    pub fn due(&self) -> Option<u64> {
        match (self.due_us?, self.held_us) {
            (due, Some(held)) => (due <= held).then_some(0),
            (due, None) => Some(due.saturating_add_signed(self.origin_us)),
        }
    }

    pub fn set_paused(&mut self, paused: bool, now_us: u64) -> Result<(), Refusal> {
        self.ensure_pattern()?;
        self.state = if paused { State::Paused } else { State::Playing };
        self.held_us = Some(self.position_us(now_us));
        self.release(now_us);
        Ok(())
    }

    pub fn finish(&mut self) -> Result<(), Refusal> {
        self.ensure_pattern()?;
        self.cursor.finish();
        // The outro's end is the pattern's, whenever that comes.
        self.length_ms = self.length_ms.or((!self.is_over()).then_some(0));
        Ok(())
    }

    /// Goes through the pattern from its start to a time, writing to the mirrors alone.
    pub fn seek(
        &mut self,
        program: &Program,
        chips: &mut Chips,
        to_ms: u32,
    ) -> Result<(), Refusal> {
        self.ensure_pattern()?;
        let held_us = Some(u64::from(to_ms) * 1000);
        *self = Self {
            state: self.state,
            held_us,
            seeking: true,
            ..Self::of_pattern(program, self.pattern)?
        };
        chips.detach();
        Ok(())
    }

    /// Makes the transfers of one frame, if one is due.
    pub async fn run<H: Hardware>(&mut self, program: &[u8], chips: &mut Chips, hardware: &mut H) {
        let began = hardware.micros();
        let Some(due) = self.due().filter(|&due| due <= began) else { return };
        let late = self.held_us.is_none() && !self.in_frame && began - due > LATE_US;
        self.late_frames = self.late_frames.saturating_add(late.into());
        let (now_us, mut buffer) = (self.position_us(began), [0; MAX_BURST]);
        self.in_frame = true;
        for steps in 1.. {
            if hardware.micros() - began > SLICE_US || steps > SLICE_STEPS {
                return;
            }
            if steps % STEPS_IN_A_TURN == 0 {
                hardware.delay_ns(0).await;
            }
            // Read at each step: until a write makes the pin V_BM, it is the chip's clock.
            let mark = hardware.inputs().mark;
            self.due_us = match self.cursor.step(program, now_us / 1000, mark) {
                Step::Write { target, mut runs, latch } => {
                    while let Some((first, values)) = runs.next(&mut buffer) {
                        chips
                            .write(hardware, target.chip().into(), target.page(), first, values)
                            .await;
                    }
                    if latch {
                        chips.latch(hardware, target.chip().into()).await;
                    }
                    continue;
                }
                Step::Reset(chip) => {
                    chips.reset(hardware, chip.into()).await;
                    continue;
                }
                Step::Sleep(Wake::At(ms)) => Some(ms.saturating_mul(1000)),
                Step::Sleep(Wake::Mark { .. }) => Some(now_us + MARK_US),
                _ => None,
            };
            if !self.seeking || self.due_us.is_none_or(|due| due > now_us) {
                break;
            }
        }
        (self.seeking, self.in_frame) = (false, false);
        self.release(hardware.micros());
    }

    /// Lets the pattern's time run from where it is held, unless something holds it.
    fn release(&mut self, now_us: u64) {
        if let Some(held) = self.held_us.take_if(|_| self.state == State::Playing && !self.seeking)
        {
            self.origin_us = now_us as i64 - held as i64;
        }
    }

    fn ensure_pattern(&self) -> Result<(), Refusal> {
        matches!(self.state, State::Playing | State::Paused)
            .then_some(())
            .ok_or(Refusal::NotPlaying)
    }
}
