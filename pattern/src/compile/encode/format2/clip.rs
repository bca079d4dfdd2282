//! One clip's frames go in, and its parts come out. Each also lays what its parts will show into
//! `shown`, so that the difference from the design can be corrected.

use std::collections::BTreeMap;
use std::ops::Range;

use glowline_protocol::format2::Blend;

use super::curve::{self, Curve, LONGEST_PERIOD, Level, Tap};
use super::frames::Frames;
use super::part::PartRecord;
use super::plain::PlainEncoder;
use crate::compile::stream::Tolerance;
use crate::render::clips::Cycle;

/// A clip's own frames, and what is needed to find its curves in them.
pub(super) struct ClipFrames<'a> {
    pub frames: &'a Frames,
    /// Which of those it shows in, and where the first of them is among the design's.
    pub range: Range<usize>,
    pub first_in_design: usize,
    /// How many of its frames its fade-in dims.
    pub fading_in: usize,
    pub blend: Blend,
    /// The time in its content, less the time in the pattern.
    pub content_ms: i64,
    /// For each of its channels: the channel, its lag, and a key that those with one curve share.
    pub lags: Vec<(usize, i64, CurveKey)>,
}

/// The content's cycle, the colour of the channel, and its duty for white.
pub(super) type CurveKey = (i64, usize, u8);

impl ClipFrames<'_> {
    /// One part whose curves are the clip's cycle.
    pub fn cycles(
        &self,
        cycle: &Cycle,
        tolerance: Option<&Tolerance>,
        shown: &mut Frames,
    ) -> Vec<PartRecord> {
        let (period, steps) = (cycle.steps as i64, self.steps(cycle));
        let phases: Vec<u32> = steps.iter().map(|step| (step % period) as u32).collect();
        let (mut curves, mut waiting) = (Vec::new(), Vec::new());
        let last_turn =
            self.lags.iter().map(|&(_, lag, _)| steps.partition_point(|&step| step < lag)).max();
        let masks_waits = cycle.waits_for_turn
            && 2 * self.wait_phases(last_turn.unwrap_or(0)).1 <= LONGEST_PERIOD;
        for members in self.by_curve() {
            let taps = members
                .iter()
                .map(|&(channel, lag)| Tap { lead: (-lag).rem_euclid(period) as u32, channel });
            let taps: Vec<Tap> = taps.collect();
            let phase = |frame: usize, tap: &Tap| {
                let ahead = phases[frame] + tap.lead;
                (if ahead >= period as u32 { ahead - period as u32 } else { ahead }) as usize
            };
            // The frame from which each channel follows the cycle.
            let turn =
                |lag: i64| if masks_waits { steps.partition_point(|&step| step < lag) } else { 0 };
            let turns: Vec<usize> = members.iter().map(|&(_, lag)| turn(lag)).collect();
            let mut samples = vec![None; period as usize];
            // Backward, so that the last moment, which can be off the cycle, gives way to the rest.
            // A fade-in gives way to all of them.
            let steady = self.fading_in.min(phases.len());
            for frame in (0..steady).chain((steady..phases.len()).rev()) {
                let duties = self.frames.frame(self.range.start + frame);
                for (tap, _) in taps.iter().zip(&turns).filter(|&(_, &turn)| turn <= frame) {
                    samples[phase(frame, tap)] = Some(duties[tap.channel]);
                }
            }
            let levels = thinned(&samples, tolerance, cycle.step_ms);
            let table = table_of(&levels, samples.len());
            for frame in 0..phases.len() {
                let duties = shown.frame_mut(self.first_in_design + frame);
                for tap in &taps {
                    let duty = &mut duties[tap.channel];
                    *duty = self.blend.apply(*duty, table[phase(frame, tap)]);
                }
            }
            waiting.extend(
                taps.iter().map(|tap| tap.channel).zip(turns).filter(|&(_, turn)| turn > 0),
            );
            curves.push(Curve { levels, taps });
        }
        let offset = self.content_ms_at(0) % (period * i64::from(cycle.step_ms));
        let part = PartRecord {
            span: self.span(0..phases.len()),
            blend: Some(self.blend),
            offset: offset as u32,
            unit: cycle.step_ms,
            period: period as u32,
            body: curve::encode_curves(self.needed(curves), period as u32),
        };
        [part].into_iter().chain(self.waits(&waiting, shown)).collect()
    }

    /// Parts that show the background on channels that wait for their turn, given each one's first
    /// frame: one that masks the cycle until then, and one for the background's duty.
    fn waits(&self, waiting: &[(usize, usize)], shown: &mut Frames) -> Vec<PartRecord> {
        let Some(frames) = waiting.iter().map(|&(_, turn)| turn).max() else { return Vec::new() };
        let ((unit, edge), mut backgrounds) =
            (self.wait_phases(frames), BTreeMap::<u8, Vec<Tap>>::new());
        let phase = |frame: usize| self.span(0..frame).len() as u32 / unit;
        for &(channel, turn) in waiting {
            let background = self.frames.duty(self.range.start, channel);
            backgrounds
                .entry(background)
                .or_default()
                .push(Tap { lead: edge - phase(turn), channel });
            (0..turn).for_each(|frame| {
                shown.frame_mut(self.first_in_design + frame)[channel] = background
            });
        }
        let step = |before: u8, after: u8, taps: Vec<Tap>| Curve {
            levels: vec![
                Level { duty: before, first: 0, last: edge - 1 },
                Level { duty: after, first: edge, last: edge },
            ],
            taps,
        };
        let mask = vec![step(0, 255, backgrounds.values().flatten().copied().collect())];
        let lit = backgrounds
            .into_iter()
            .filter(|&(duty, _)| duty > 0)
            .map(|(duty, taps)| step(duty, 0, taps));
        let part = |(blend, curves): (Blend, Vec<Curve>)| {
            let (span, period) = (self.span(0..frames), 2 * edge);
            (!curves.is_empty()).then(|| PartRecord {
                span,
                blend: Some(blend),
                offset: 0,
                unit,
                period,
                body: curve::encode_curves(curves, period),
            })
        };
        [(Blend::Multiply, mask), (Blend::Lighten, lit.collect())]
            .into_iter()
            .filter_map(part)
            .collect()
    }

    /// The shortest of the clip's first frames, and how many of that they take together. Waits are
    /// counted in it, so that ten periods fit a curve.
    fn wait_phases(&self, frames: usize) -> (u32, u32) {
        let unit =
            (0..frames).map(|frame| self.span(frame..frame + 1).len() as u32).min().unwrap_or(1);
        (unit, self.span(0..frames).len() as u32 / unit)
    }

    /// Parts for a sparkle: a curve that is one flare, with a tap for each time that an LED flares.
    pub fn flares(
        &self,
        cycle: &Cycle,
        tolerance: Option<&Tolerance>,
        shown: &mut Frames,
    ) -> Vec<PartRecord> {
        let (flare, steps) = (cycle.steps as i64, self.steps(cycle));
        let blend = if self.blend == Blend::Add { Blend::Add } else { Blend::Lighten };
        let (mut parts, mut first) = (Vec::new(), 0);
        while first < steps.len() {
            // A flare's curve is dark for long enough that no tap wraps round into it.
            let end = steps.partition_point(|&step| {
                step - steps[first] < i64::from(LONGEST_PERIOD) - 2 * flare
            });
            let (period, mut curves) = (steps[end - 1] - steps[first] + 1 + flare, Vec::new());
            for members in self.by_curve() {
                let (mut samples, mut flares) = (vec![None; period as usize + 1], Vec::new());
                for (channel, lag) in members {
                    let frames: Vec<usize> = (first..end).collect();
                    let turn = |frame: usize| (steps[frame] - lag).div_euclid(flare);
                    let duty = |frame: usize| self.frames.duty(self.range.start + frame, channel);
                    for frames in frames
                        .chunk_by(|&a, &b| turn(a) == turn(b))
                        .filter(|frames| frames.iter().any(|&frame| duty(frame) > 0))
                    {
                        let began = turn(frames[0]) * flare + lag;
                        frames.iter().for_each(|&frame| {
                            samples[(steps[frame] - began) as usize] = Some(duty(frame))
                        });
                        flares.push((channel, began, frames[0]..frames[0] + frames.len()));
                    }
                }
                samples[flare as usize..].fill(Some(0));
                samples.truncate(period as usize);
                let levels = thinned(&samples, tolerance, 1);
                let (table, mut taps) = (table_of(&levels, samples.len()), Vec::new());
                for (channel, began, frames) in flares {
                    for frame in frames {
                        let duty = &mut shown.frame_mut(self.first_in_design + frame)[channel];
                        *duty = blend.apply(*duty, table[(steps[frame] - began) as usize]);
                    }
                    taps.push(Tap {
                        lead: (steps[first] - began).rem_euclid(period) as u32,
                        channel,
                    });
                }
                curves.extend((!taps.is_empty()).then_some(Curve { levels, taps }));
            }
            let (span, period) = (self.span(first..end), period as u32);
            parts.push(PartRecord {
                span,
                blend: Some(blend),
                offset: 0,
                unit: 1,
                period,
                body: curve::encode_curves(curves, period),
            });
            first = end;
        }
        parts
    }

    /// Parts for a clip with no cycle, which has frames of its own.
    pub fn plain(&self, shown: &mut Frames) -> Vec<PartRecord> {
        let channels: Vec<usize> = self.lags.iter().map(|&(channel, ..)| channel).collect();
        for frame in self.range.clone() {
            let (duties, own) =
                (shown.frame_mut(self.first_in_design + frame), self.frames.frame(frame));
            channels.iter().for_each(|&channel| {
                duties[channel] = self.blend.apply(duties[channel], own[channel])
            });
        }
        PlainEncoder {
            frames: self.frames,
            channels: &channels,
            blend: self.blend,
            tolerance: None,
            recorded: None,
        }
        .parts()
    }

    /// The channels and their lags, in sets that should have one curve.
    fn by_curve(&self) -> impl Iterator<Item = Vec<(usize, i64)>> {
        let mut sets = BTreeMap::<CurveKey, Vec<(usize, i64)>>::new();
        self.lags
            .iter()
            .for_each(|&(channel, lag, key)| sets.entry(key).or_default().push((channel, lag)));
        sets.into_values()
    }

    /// Leaves out the curves that change nothing, and joins those that are the same.
    fn needed(&self, curves: Vec<Curve>) -> Vec<Curve> {
        let mut needed: Vec<Curve> = Vec::new();
        let is_dark = |curve: &Curve| curve.levels.iter().all(|level| level.duty == 0);
        for curve in
            curves.into_iter().filter(|curve| self.blend == Blend::Replace || !is_dark(curve))
        {
            match needed.iter_mut().find(|known| known.levels == curve.levels) {
                Some(known) => known.taps.extend(curve.taps),
                None => needed.push(curve),
            }
        }
        needed
    }

    /// The step of the content at each of the clip's frames.
    fn steps(&self, cycle: &Cycle) -> Vec<i64> {
        (0..self.range.len())
            .map(|frame| self.content_ms_at(frame) / i64::from(cycle.step_ms))
            .collect()
    }

    fn content_ms_at(&self, frame: usize) -> i64 {
        i64::from(self.frames.times[self.range.start + frame]) + self.content_ms
    }

    /// The time that some of the clip's frames take in the pattern.
    fn span(&self, frames: Range<usize>) -> Range<u32> {
        self.frames.times[self.range.start + frames.start]
            ..self.frames.times[self.range.start + frames.end]
    }
}

/// The levels of a curve that was sampled at some of its phases.
fn thinned(samples: &[Option<u8>], tolerance: Option<&Tolerance>, step_ms: u32) -> Vec<Level> {
    let levels =
        curve::levels_of((0..).zip(samples).filter_map(|(phase, duty)| Some((phase, (*duty)?))));
    tolerance.map(|tolerance| curve::thin(&levels, tolerance, step_ms)).unwrap_or(levels)
}

/// A curve's duty at each phase that was sampled.
fn table_of(levels: &[Level], period: usize) -> Vec<u8> {
    let mut table = vec![0; period];
    levels
        .iter()
        .for_each(|level| table[level.first as usize..=level.last as usize].fill(level.duty));
    table
}
