//! The best case: from some moment on the engines play all that moves, and the bus is silent.

use std::ops::Range;

use glowline_protocol::program::Op;

use super::miss::Miss;
use super::outline::Trace;
use super::takeover::Takeover;
use super::view::{Ending, View};
use super::{Arranger, mark};
use crate::compile::script::Script;
use crate::compile::section::{ENDLESS, Score, Section, Stretch};
use crate::project::{Part, Plays};

/// The most frames that the passes of a counted pattern are unrolled to.
const UNROLLED: usize = 200_000;
/// How many channels of a chip are asked for a moment at which an engine could begin.
const STARTS: usize = 6;

impl Arranger<'_> {
    /// The score with the engines on their own, or why there is none.
    pub(super) fn alone(&self) -> Result<Score, Option<Miss>> {
        let times = self.levels.times();
        let Some(looped) = self.pattern.endless_loop() else { return self.to_the_end() };
        let frames = Stretch::over(looped.clone(), times).frames;
        let period_ms = f64::from(looped.end - looped.start);
        let from = |first: usize| {
            let opening = first..frames.end;
            let from_ms = f64::from(looped.start.saturating_sub(times[first]));
            let mut parts = vec![opening, frames.clone(), frames.clone()];
            parts.extend((first > frames.start).then_some(frames.start..first));
            self.view(parts, Ending::Loops { from_ms, period_ms })
        };
        // With the intro if they can, and otherwise after it. A loop with no outro can also be
        // streamed up to a rise, if it begins where no engine can.
        let mut firsts = vec![0, frames.start];
        firsts.dedup();
        let (mut tried, mut miss) = (0, None);
        while let Some(&first) = firsts.get(tried) {
            match self.take_all(&from(first)) {
                Ok(takeovers) => return Ok(self.looping(first, looped, takeovers)),
                Err(None) => break,
                Err(why) if first <= frames.start => miss = why,
                Err(_) => {}
            }
            if tried == 0 && self.pattern.plays == Plays::Forever {
                firsts.extend(self.rises(&from(0)));
            }
            tried += 1;
        }
        Err(miss)
    }

    fn to_the_end(&self) -> Result<Score, Option<Miss>> {
        let last = self.levels.times().len() - 1;
        let passes = (self.pattern.total_ms() / self.pattern.length_ms) as usize;
        if passes > 1 && passes.saturating_mul(last) > UNROLLED {
            return Err(None);
        }
        let parts = std::iter::repeat_n(0..last, passes).chain(std::iter::once(last..last + 1));
        let takeovers = self.take_all(&self.view(parts.collect(), Ending::Stays)).or(Err(None))?;
        let (frames, end_ms) = (0..last + 1, self.pattern.length_ms);
        let stretch = Stretch { frames, end_ms, takeovers, alone: Some(Script::default()) };
        Ok(Score { sections: vec![Section::once(stretch)] })
    }

    /// The score in which the engines play from the frame `first` to the end of the loop.
    fn looping(&self, first: usize, looped: Range<u32>, takeovers: Vec<Takeover>) -> Score {
        let times = self.levels.times();
        let mut body = Script::default();
        if let Some(marks) = takeovers.iter().find_map(|takeover| takeover.marks.as_ref()) {
            body.append(marks);
        } else if self.pattern.plays != Plays::Forever {
            // The player only counts passes, so that the outro follows a whole one.
            let mut pass = Script::default();
            pass.push(Op::Wait(takeovers[0].passes_ms[0]));
            body.push(Op::Wait(looped.start - times[first]));
            body.repeat(ENDLESS, Script::default(), &pass);
        }
        let intro = (first > 0).then(|| Stretch::over(0..times[first], times));
        let engines = Stretch {
            takeovers,
            alone: Some(body),
            ..Stretch::over(times[first]..looped.end, times)
        };
        let mut sections: Vec<Section> =
            intro.into_iter().chain([engines]).map(Section::once).collect();
        let outro = Score::streamed(self.pattern, times).sections.into_iter();
        sections.extend(outro.skip_while(|section| section.passes != ENDLESS).skip(1));
        Score { sections }
    }

    /// Takeovers for all that moves, which stay in step for ever. With no reason, nothing moves.
    fn take_all(&self, view: &View) -> Result<Vec<Takeover>, Option<Miss>> {
        let mut takeovers = Vec::new();
        for lane in self.lanes {
            let offer = self.offer(view, lane);
            let Some(&(_, miss)) = offer.misses.first() else {
                takeovers.extend(offer.takeover);
                continue;
            };
            let marked = match lane.part {
                Part::Is31fl3196a(settings) if settings.mark_wired => {
                    mark::takeover(view, lane, settings, &view.teams(lane))
                }
                _ => None,
            };
            takeovers.push(marked.ok_or(miss)?);
        }
        let lead = takeovers.first().ok_or(None)?;
        let marked = takeovers.iter().filter(|takeover| takeover.marks.is_some()).count();
        if marked > 1
            || takeovers.iter().any(|other| self.clock(other.chip) != self.clock(lead.chip))
        {
            return Err(Some(Miss::OtherClocks));
        }
        if takeovers.iter().flat_map(|other| &other.passes_ms).any(|&ms| ms != lead.passes_ms[0]) {
            return Err(Some(Miss::OtherPeriods));
        }
        if self.within_limit(view, &takeovers) {
            Ok(takeovers)
        } else {
            Err(Some(Miss::CurrentLimit))
        }
    }

    /// The frames at which some channels of the first chip that moves begin to rise.
    fn rises(&self, view: &View) -> Vec<usize> {
        let (times, length) = (self.levels.times(), f64::from(self.pattern.length_ms));
        let teams = self.lanes.iter().map(|lane| view.teams(lane)).find(|teams| !teams.is_empty());
        let mut frames = Vec::new();
        for team in teams.iter().flatten().take(STARTS) {
            let read = |frame: usize| [self.levels.frame(frame)[team.output], team.peak];
            let trace = Trace { view, read: &read, from_dark: false };
            let rise = trace.edges().take(4).find(|edge| edge.rising && edge.start > 0.0);
            let Some(start) = rise.map(|edge| edge.start).filter(|&start| start < length) else {
                continue;
            };
            let after = times.partition_point(|&time| f64::from(time) < start);
            let nearest = after
                - usize::from(
                    start - f64::from(times[after - 1]) < f64::from(times[after]) - start,
                );
            frames.extend((1..times.len() - 1).contains(&nearest).then_some(nearest));
        }
        frames.sort_unstable();
        frames.dedup();
        frames
    }
}
