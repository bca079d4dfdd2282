//! Frames go in, with nothing known of what drew them, and parts come out: a curve for each set of
//! channels that move alike, or a recording where that is smaller. What repeats is stored once.

use std::collections::HashMap;
use std::ops::Range;

use glowline_protocol::format2::{Blend, max_recorded_frames};

use super::curve::{self, Curve, LONGEST_PERIOD, Level, Tap};
use super::frames::Frames;
use super::part::{PartRecord, cost};
use super::recording;
use crate::compile::encode::repeats;
use crate::compile::stream::Tolerance;

/// The most changes in the curves of one part. The player walks through them at every frame.
const MOST_CHANGES: usize = 2048;
/// A repeat is worth a part of its own once it saves this many frames.
const FEWEST_SAVED: usize = 8;

pub(super) struct PlainEncoder<'a> {
    /// What the curves are made of.
    pub frames: &'a Frames,
    /// The channels that they are for, and how they lie over what is under them.
    pub channels: &'a [usize],
    pub blend: Blend,
    pub tolerance: Option<&'a Tolerance>,
    /// What a recording would be made of, if one may be used.
    pub recorded: Option<&'a Frames>,
}

impl PlainEncoder<'_> {
    /// The parts for all frames.
    pub fn parts(&self) -> Vec<PartRecord> {
        let (frames, mut pictures) = (self.frames, HashMap::new());
        let symbol = |frame: usize| {
            let picture = *pictures.entry(frames.frame(frame)).or_insert(frame as u32);
            (picture, frames.times[frame + 1] - frames.times[frame])
        };
        let symbols: Vec<repeats::Symbol> = (0..frames.count()).map(symbol).collect();
        let (mut parts, mut done) = (Vec::new(), 0);
        for repeats::Repeat { body, times } in repeats::find(&symbols) {
            // A last pass that is cut short needs no part either.
            let goes_on = |&frame: &usize| symbols[frame] == symbols[frame - body.len()];
            let whole = body.start + body.len() * times;
            let end =
                whole + (whole..frames.count()).take_while(goes_on).count().min(body.len() - 1);
            if body.start < done || end - body.end < FEWEST_SAVED {
                continue;
            }
            let Some(repeated) = self.one_part(body.clone(), frames.times[end]) else { continue };
            parts.extend(self.straight(done..body.start).into_iter().chain(repeated));
            done = end;
        }
        if done == 0 {
            return self.straight(0..frames.count());
        }
        parts.extend(self.straight(done..frames.count()));
        std::cmp::min_by_key(parts, self.straight(0..frames.count()), |parts| cost(parts))
    }

    /// Parts for some frames, one after another.
    fn straight(&self, range: Range<usize>) -> Vec<PartRecord> {
        if range.is_empty() {
            return Vec::new();
        }
        if let Some(part) = self.one_part(range.clone(), self.frames.times[range.end]) {
            return part;
        }
        // It is cut in two, after some whole recordings. One frame is always one part.
        let middle = match self.recorded {
            Some(frames) => {
                let (stored, longest) =
                    (recording::stored(frames, range.clone()), max_recorded_frames(frames.width));
                stored[stored.len().div_ceil(longest) / 2 * longest]
            }
            None => range.start.midpoint(range.end),
        };
        let mut parts = self.straight(range.start..middle);
        parts.extend(self.straight(middle..range.end));
        parts
    }

    /// The part, if any is needed, that plays some frames round and round until a time.
    fn one_part(&self, range: Range<usize>, end_ms: u32) -> Option<Vec<PartRecord>> {
        let curves = self.curves(range.clone(), end_ms);
        if curves.as_ref().is_some_and(Vec::is_empty) {
            return curves;
        }
        let recorded = self.recorded.filter(|frames| {
            recording::stored(frames, range.clone()).len() <= max_recorded_frames(frames.width)
        });
        let recording = recorded.map(|frames| vec![recording::part(frames, range, end_ms)]);
        [curves, recording].into_iter().flatten().min_by_key(|part| cost(part))
    }

    fn curves(&self, range: Range<usize>, end_ms: u32) -> Option<Vec<PartRecord>> {
        let times = &self.frames.times[range.start..=range.end];
        let (start_ms, repeats) = (times[0], end_ms > times[range.len()]);
        // The player asks only for the times at which frames begin.
        let period_ms = if repeats {
            times[range.len()] - start_ms
        } else {
            times[range.len() - 1] - start_ms + 1
        };
        if period_ms > LONGEST_PERIOD {
            return None;
        }
        let groups = self.alike(range)?;
        let shortest = times
            .windows(2)
            .take(times.len() - 1 - usize::from(!repeats))
            .map(|pair| pair[1] - pair[0])
            .min();
        // Coarse steps make short codes, and fine ones leave room to keep an interval for longer.
        let coarse = shortest.into_iter().flat_map(|ms| [ms, ms / 2, ms / 4]);
        let coarse = coarse.filter(|&unit| unit > 1 && (!repeats || period_ms % unit == 0));
        let in_steps_of = |unit: u32| {
            let curve = |(levels, channels): &(Vec<Level>, Vec<usize>)| {
                let phase = |frame: u32| (times[frame as usize] - start_ms) / unit;
                let timed = levels.iter().map(|level| Level {
                    first: phase(level.first),
                    last: phase(level.last),
                    ..*level
                });
                let mut levels: Vec<Level> = timed.collect();
                if let Some(tolerance) = self.tolerance {
                    levels = curve::thin(&levels, tolerance, unit);
                }
                Curve {
                    levels,
                    taps: channels.iter().map(|&channel| Tap { lead: 0, channel }).collect(),
                }
            };
            let period = period_ms.div_ceil(unit);
            let body = curve::encode_curves(groups.iter().map(curve).collect(), period);
            PartRecord {
                span: start_ms..end_ms,
                blend: Some(self.blend),
                offset: 0,
                unit,
                period,
                body,
            }
        };
        let smallest =
            [1].into_iter().chain(coarse).map(in_steps_of).min_by_key(|part| part.body.len());
        Some(smallest.into_iter().filter(|part| !part.body.is_empty()).collect())
    }

    /// The channels that move alike in some frames, with their levels by frame, unless those are too many.
    fn alike(&self, range: Range<usize>) -> Option<Vec<(Vec<Level>, Vec<usize>)>> {
        let (mut groups, mut places, mut changes) =
            (Vec::<(Vec<Level>, Vec<usize>)>::new(), HashMap::new(), 0);
        for &channel in self.channels {
            let duties: Vec<u8> =
                range.clone().map(|frame| self.frames.duty(frame, channel)).collect();
            if self.blend != Blend::Replace && duties.iter().all(|&duty| duty == 0) {
                continue;
            }
            let place = *places.entry(duties).or_insert_with_key(|duties| {
                groups.push((curve::levels_of((0..).zip(duties.iter().copied())), Vec::new()));
                changes += groups[groups.len() - 1].0.len() - 1;
                groups.len() - 1
            });
            groups[place].1.push(channel);
            if changes > MOST_CHANGES {
                return None;
            }
        }
        Some(groups)
    }
}
