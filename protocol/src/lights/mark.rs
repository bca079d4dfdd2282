//! Follows the V_BM pin of an IS31FL3196A whose breath changes colour. The pin falls at the end of
//! each rise, and rises when the LED is dark again, which is the moment for the next colour.

use super::behaviour::Behaviour;
use super::engines::{Engines, State};
use crate::format2::{EngineJob, EngineKind};
use crate::step::Wake;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mark {
    /// The level that it waits for, and until when.
    high: bool,
    deadline: u64,
}

impl Mark {
    /// Takes the pin's level before a frame, and moves the engine on to its next colour if it is time.
    pub fn follow(
        &mut self,
        program: &[u8],
        engines: &mut Engines,
        behaviour: &mut Behaviour,
        level: bool,
        now: u64,
    ) {
        let Some((_, job)) = marked(engines, program) else { return };
        if level != self.high && now < self.deadline {
            return;
        }
        if self.high {
            // The pattern's clock follows the chip's, for an outro to begin in the dark.
            let head = behaviour.layers.first_mut().map(|base| &mut base.heads[0]);
            if let Some(head) = head.filter(|head| !head.past_loop && !head.restarted) {
                head.position = engines.step.wrapping_mul(breath_ms(&job)).wrapping_add(job.detail);
            }
            engines.step = (engines.step + 1) % job.steps.max(1);
        }
        self.wait_for(!self.high, &job, now);
    }

    /// Adds the pin to the reasons to wake, after the engines of a frame are chosen.
    pub fn wake(
        &mut self,
        program: &[u8],
        engines: &mut Engines,
        now: u64,
        otherwise: Wake,
    ) -> Wake {
        match marked(engines, program) {
            Some((State::Running, _)) => {
                let until = if let Wake::At(at) = otherwise { at } else { u64::MAX };
                Wake::Mark { high: self.high, until: until.min(self.deadline) }
            }
            // Until this frame is written the pin is a clock, so its level has to be read again.
            Some((_, job)) => {
                engines.step = 0;
                self.wait_for(false, &job, now);
                Wake::At(now.saturating_add(1))
            }
            None => {
                engines.step = 0;
                otherwise
            }
        }
    }

    /// It waits for twice the typical time, so that only a broken wire ends the wait.
    fn wait_for(&mut self, high: bool, job: &EngineJob, now: u64) {
        let typical = breath_ms(job).max(job.detail);
        *self = Self { high, deadline: now.saturating_add(2 * u64::from(typical.max(1))) };
    }
}

fn marked<'a>(engines: &Engines, program: &'a [u8]) -> Option<(State, EngineJob<'a>)> {
    let mut jobs =
        engines.chips.iter().filter_map(|[unit, ..]| Some((unit.state, unit.job(program)?)));
    jobs.find(|(_, job)| job.kind == EngineKind::MarkedBreath)
}

fn breath_ms(job: &EngineJob) -> u32 {
    job.pass / job.steps.max(1)
}
