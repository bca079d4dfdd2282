//! Edits that bring a clip to times that an engine has. Only those that work in a trial are offered.

use serde::{Deserialize, Serialize};

use crate::project::engine_times::{Phase, nearest_time};
use crate::project::{
    Board, Clip, Color, Content, Easing, Frames, Keyframe, Motion, Part, Pattern, Plays, limits,
};

/// A clip with more keys or frames than this is no near miss.
const MOST_STEPS: usize = 64;

/// An edit that lets an engine play a clip.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fit {
    /// What it changes, as a phrase.
    pub description: String,
    /// The places of the track and the clip.
    pub place: (usize, usize),
    /// What the clip becomes.
    pub content: Clip,
    /// The time up to which the clip took the timeline. All that follows moves with its end.
    pub replaces_ms: u32,
}

impl Fit {
    /// Makes the edit in the pattern that was reported on.
    pub fn apply(&self, pattern: &mut Pattern) {
        let (old, new) = (self.replaces_ms, self.content.end_ms());
        let shift = |at: &mut u32| {
            *at = if *at >= old { (*at - old).saturating_add(new) } else { new.min(*at) }
        };
        let Some(track) = pattern.tracks.get_mut(self.place.0) else { return };
        track
            .clips
            .iter_mut()
            .filter(|clip| clip.start_ms >= old)
            .for_each(|clip| shift(&mut clip.start_ms));
        if let Some(clip) = track.clips.get_mut(self.place.1) {
            *clip = self.content.clone();
        }
        shift(&mut pattern.length_ms);
        if let Plays::Loop { start_ms, end_ms } = &mut pattern.plays {
            shift(start_ms);
            shift(end_ms);
        }
    }
}

/// Edits that may make a clip fit the chip at a place on the board.
pub(super) fn candidates(
    board: &Board,
    pattern: &Pattern,
    place: (usize, usize),
    chip: usize,
) -> Vec<Fit> {
    let clips = &pattern.tracks[place.0].clips;
    let (clip, part) = (&clips[place.1], board.chips[chip].part);
    // In a loop, the dark time after the last clip is a part of its rest.
    let is_last = clips.iter().all(|other| other.start_ms <= clip.start_ms);
    let loop_end = pattern
        .endless_loop()
        .map(|looped| looped.end)
        .filter(|&end| is_last && end > clip.end_ms());
    let ends = loop_end.into_iter().chain([clip.end_ms().min(pattern.length_ms)]);
    let fit = |replaces_ms: u32| {
        let length = replaces_ms.checked_sub(clip.start_ms)?;
        let (mut snapper, mut content) =
            (Snapper { part, rise_ms: 0, changes: Vec::new() }, clip.content.clone());
        let length_ms = match &mut content {
            Content::Keyframes(keys) if clip.offset_ms == 0 => snapper.keys(keys, length)?,
            Content::Frames(frames) => {
                whole_cycles(length, frames.length_ms(), snapper.frames(frames)?)?
            }
            Content::Effect(effect) => whole_cycles(
                length,
                effect.motion.period_ms(),
                snapper.motion(&mut effect.motion)?,
            )?,
            _ => return None,
        };
        if length_ms != clip.length_ms {
            snapper.changes.push(format!("length {length_ms} ms"));
        }
        let content = Clip { length_ms, offset_ms: 0, content, ..clip.clone() };
        let edit = Fit { description: snapper.changes.join(", "), place, content, replaces_ms };
        let mut edited = pattern.clone();
        edit.apply(&mut edited);
        let project = crate::project::Project::new("", board.clone(), vec![edited]);
        (edit.content != *clip && project.check().is_ok()).then_some(edit)
    };
    ends.filter_map(fit).collect()
}

/// The length of as many new cycles as there were old ones.
fn whole_cycles(length: u32, old: u32, new: u32) -> Option<u32> {
    (length + old / 2)
        .checked_div(old)?
        .max(1)
        .checked_mul(new)
        .filter(|&ms| ms <= limits::LENGTH_MS)
}

struct Snapper {
    part: Part,
    /// The latest rise, which limits the fall of an IS31FL3196A.
    rise_ms: u32,
    changes: Vec<String>,
}

impl Snapper {
    fn note(&mut self, change: String) {
        if !self.changes.contains(&change) {
            self.changes.push(change);
        }
    }

    fn snap(&mut self, phase: Phase, ms: u32) -> u32 {
        let nearest = nearest_time(self.part, phase, ms, self.rise_ms);
        if phase == Phase::Rise {
            self.rise_ms = nearest;
        }
        if nearest != ms {
            self.note(format!("{} {nearest} ms", phase.name()));
        }
        nearest
    }

    /// Returns the clip's length.
    fn keys(&mut self, keys: &mut [Keyframe], length: u32) -> Option<u32> {
        let (lead, last) =
            (keys.first()?.at_ms, *keys.last().filter(|_| keys.len() <= MOST_STEPS)?);
        let mut gaps: Vec<u32> =
            keys.windows(2).map(|pair| pair[1].at_ms - pair[0].at_ms).collect();
        gaps.push(length.checked_sub(last.at_ms)?);
        let mut at_ms = 0;
        if let Part::Is31fl3216(_) = self.part {
            gaps[0] += lead;
            self.share_frames(&mut gaps)?;
        } else {
            at_ms = if lead > 0 { self.snap(Phase::Delay, lead) } else { 0 };
            for index in 1..keys.len() {
                let (to, key) = (keys[index].color, &mut keys[index - 1]);
                let phase = match (
                    key.ease != Easing::Hold && key.color != to,
                    key.color == Color::BLACK,
                ) {
                    (true, true) => Phase::Rise,
                    (true, false) => Phase::Fall,
                    (false, true) => Phase::Rest,
                    (false, false) => Phase::Hold,
                };
                if matches!(phase, Phase::Rise | Phase::Fall)
                    && std::mem::replace(&mut key.ease, Easing::Breath) != Easing::Breath
                {
                    self.note("the chip's ramp".into());
                }
                gaps[index - 1] = self.snap(phase, gaps[index - 1]);
            }
            let tail = &mut gaps[keys.len() - 1];
            *tail = match last.color {
                Color::BLACK => self.snap(Phase::Rest, *tail + lead).saturating_sub(at_ms),
                _ => self.snap(Phase::Hold, *tail),
            };
        }
        for (key, gap) in keys.iter_mut().zip(gaps) {
            key.at_ms = at_ms;
            at_ms += gap;
        }
        Some(at_ms)
    }

    /// Returns the new period.
    fn motion(&mut self, motion: &mut Motion) -> Option<u32> {
        match (&mut *motion, self.part) {
            (Motion::Blink { on_ms, off_ms }, Part::Is31fl3216(_)) => {
                let mut steps = [*on_ms, *off_ms];
                self.share_frames(&mut steps)?;
                [*on_ms, *off_ms] = steps;
            }
            (Motion::Chase { step_ms, steps, .. }, Part::Is31fl3216(_)) => {
                let period = *step_ms * *steps;
                if !matches!(steps, 2 | 4 | 8) {
                    *steps = steps.next_power_of_two().min(8);
                    self.note(format!("{steps} steps"));
                }
                *step_ms = self.snap(Phase::Frame, period / *steps);
            }
            (Motion::Blink { on_ms, off_ms }, _) => {
                *on_ms = self.snap(Phase::Hold, (*on_ms).max(131));
                *off_ms = self.snap(Phase::Rest, (*off_ms).max(131));
            }
            (Motion::Breathe { rise_ms, hold_ms, fall_ms, rest_ms }, _) => {
                for (phase, ms) in
                    Phase::CYCLE.into_iter().zip([rise_ms, hold_ms, fall_ms, rest_ms])
                {
                    *ms = self.snap(phase, *ms);
                }
            }
            _ => return None,
        }
        Some(motion.period_ms())
    }

    /// Returns the new period.
    fn frames(&mut self, frames: &mut Frames) -> Option<u32> {
        let mut steps: Vec<u32> =
            frames.frames.iter().take(MOST_STEPS).map(|frame| frame.ms).collect();
        self.share_frames(&mut steps).filter(|()| matches!(self.part, Part::Is31fl3216(_)))?;
        frames.frames.iter_mut().zip(steps).for_each(|(frame, ms)| frame.ms = ms);
        Some(frames.length_ms())
    }

    /// Shares the eight frames of an IS31FL3216 among steps, in proportion to their times.
    fn share_frames(&mut self, steps: &mut [u32]) -> Option<()> {
        let mut shares: Vec<u32> = steps.iter().map(|&ms| u32::from(ms > 0)).collect();
        let total = steps.iter().copied().fold(0, u32::saturating_add);
        let used: u32 = shares.iter().sum();
        // A short loop comes round more than once in the eight.
        let slots = [8, 4, 2].into_iter().find(|slots| total / slots >= 24 || slots / 2 < used)?;
        for _ in 0..slots.checked_sub(used)? {
            let need =
                |index: &usize| u64::from(steps[*index]) * 1024 / u64::from(2 * shares[*index] + 1);
            let neediest = (0..steps.len()).max_by_key(need)?;
            shares[neediest] += 1;
        }
        let delay = nearest_time(self.part, Phase::Frame, total / slots, 0);
        steps.iter_mut().zip(shares).for_each(|(ms, share)| *ms = share * delay);
        let mut times: Vec<String> =
            steps.iter().filter(|&&ms| ms > 0).map(u32::to_string).collect();
        if times.iter().all(|time| *time == times[0]) {
            times.truncate(1);
        }
        self.note(format!("frames of {} ms", times.join(", ")));
        Some(())
    }
}
