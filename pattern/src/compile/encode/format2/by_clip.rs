//! A pattern's clips go in, and parts come out that keep them apart. An effect or a scrolling text
//! is then one cycle that each LED reads at its own lag, however long it plays. What that gets
//! wrong, such as the rounding of a blend, a recording puts right, so the light stays exact.

use std::ops::Range;

use glowline_protocol::format2::Blend;

use super::clip::{ClipFrames, CurveKey};
use super::curve::LONGEST_PERIOD;
use super::frames::{Channels, Frames};
use super::part::PartRecord;
use super::recording;
use crate::compile::stream::Tolerance;
use crate::project::{self, Board, Content, Motion, Pattern};
use crate::render::clips::{Cycle, PlacedClip, placed_clips};

/// Each clip may be rendered once more, and the player looks at each part in every frame.
const MOST_CLIPS: usize = 64;

pub(super) struct ClipEncoder<'a> {
    pub board: &'a Board,
    pub pattern: &'a Pattern,
    pub channels: &'a Channels,
    /// The design.
    pub frames: &'a Frames,
    pub tolerance: Option<&'a Tolerance>,
}

impl ClipEncoder<'_> {
    /// The parts, unless no clip has a cycle to share.
    pub fn parts(&self) -> Option<Vec<PartRecord>> {
        let clips = Some(placed_clips(self.board, self.pattern))
            .filter(|clips| clips.len() <= MOST_CLIPS)?;
        let fits = |cycle: &Cycle| {
            cycle.steps <= (LONGEST_PERIOD / if cycle.skips_cycles { 4 } else { 1 }).into()
        };
        let cycles: Vec<Option<Cycle>> =
            clips.iter().map(|clip| clip.cycle(self.board).filter(fits)).collect();
        cycles.iter().flatten().next()?;
        let (mut parts, mut shown) = (Vec::new(), self.frames.dark());
        for (place, (clip, cycle)) in clips.iter().zip(&cycles).enumerate() {
            let meets = |others: &[PlacedClip]| others.iter().any(|other| other.overlaps(clip));
            let is_lowest = !meets(&clips[..place]);
            let range = self.frames_of(clip);
            // Fire has no curves, so the correction records it.
            let is_fire = matches!(&clip.clip.content, Content::Effect(effect) if matches!(effect.motion, Motion::Fire { .. }));
            if range.is_empty() || is_fire {
                continue;
            }
            let is_alone = is_lowest && !meets(&clips[place + 1..]);
            let own = (!is_alone || cycle.is_none()).then(|| self.render(clip, range.clone()));
            let blend = match clip.blend {
                // Over nothing they are all the same, and with this one dark needs no curve.
                _ if is_lowest => Blend::Lighten,
                project::Blend::Add => Blend::Add,
                project::Blend::Lighten => Blend::Lighten,
                _ => Blend::Replace,
            };
            let own = ClipFrames {
                range: if own.is_some() { 0..range.len() } else { range.clone() },
                frames: own.as_ref().unwrap_or(self.frames),
                first_in_design: range.start,
                fading_in: self
                    .frames
                    .within(clip.clip.start_ms..clip.clip.start_ms + clip.clip.fade_in_ms)
                    .len(),
                blend,
                content_ms: i64::from(clip.clip.offset_ms) - i64::from(clip.clip.start_ms),
                lags: self.lags(clip, cycle.as_ref()),
            };
            parts.extend(match cycle {
                Some(cycle) if cycle.skips_cycles => own.flares(cycle, self.tolerance, &mut shown),
                Some(cycle) => own.cycles(cycle, self.tolerance, &mut shown),
                None => own.plain(&mut shown),
            });
        }
        parts.extend(self.correction(shown));
        Some(parts)
    }

    /// The design's frames that a clip shows in. The last moment belongs to what ends there.
    fn frames_of(&self, placed: &PlacedClip) -> Range<usize> {
        let end_ms = placed.clip.end_ms();
        self.frames.within(
            placed.clip.start_ms..if end_ms < self.pattern.length_ms { end_ms } else { u32::MAX },
        )
    }

    fn render(&self, clip: &PlacedClip, range: Range<usize>) -> Frames {
        let levels = clip.render(self.board, self.pattern, &self.frames.times[range.clone()]);
        Frames::of(&levels, 0..range.len(), self.frames.times[range.end], self.channels)
    }

    fn lags(&self, clip: &PlacedClip, cycle: Option<&Cycle>) -> Vec<(usize, i64, CurveKey)> {
        let (white, mut lags) = (clip.white(self.board, self.pattern), Vec::new());
        for (place, &led) in clip.leds.iter().enumerate() {
            let (lag, kind) = cycle.map_or((0, 0), |cycle| cycle.lags[place]);
            let channels = &self.channels.leds[led];
            for (color, &channel) in (channels.len()..).zip(channels) {
                let white = self.channels.outputs[channel].map_or(0, |output| white[output]);
                lags.push((channel, lag, (kind, color, white)));
            }
        }
        lags
    }

    /// Recordings of what the design has more than `shown`, where that is beyond the tolerance.
    fn correction(&self, mut shown: Frames) -> Vec<PartRecord> {
        let design = self.frames;
        let (times, end_ms) = (&design.times[..design.count()], design.times[design.count()]);
        let bands = self
            .tolerance
            .map(|tolerance| tolerance.bands(|frame| design.frame(frame), times, 0, end_ms));
        for (index, (duty, &wanted)) in shown.duties.iter_mut().zip(&design.duties).enumerate() {
            let is_near = bands
                .as_ref()
                .is_some_and(|bands| (bands[index][0]..=bands[index][1]).contains(duty));
            *duty = if is_near { 0 } else { wanted.wrapping_sub(*duty) };
        }
        recording::corrections(&shown)
    }
}
