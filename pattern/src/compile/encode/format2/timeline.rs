//! One pattern's frames and plan go in, and its record comes out: its clock, the smallest parts
//! that show its light, and its engine jobs.

use glowline_protocol::format2::{Blend, Style};

use super::by_clip::ClipEncoder;
use super::clock;
use super::engines::{self, TimedJob};
use super::frames::{Channels, Frames};
use super::part::{self, PartRecord};
use super::plain::PlainEncoder;
use super::style::{self, Matrix};
use super::write::Writer;
use crate::compile::family;
use crate::compile::plan::{ChipLayout, Plan};
use crate::compile::stream::{self, Tolerance};
use crate::project::{Pattern, Plays, Project};
use crate::render::Levels;

/// Parts that take less than a byte for so many changed duties are smaller than any recording, so
/// none is tried.
const CHANGES_PER_BYTE: usize = 32;

/// A pattern, and what it is compiled for.
pub(super) struct Design<'a> {
    pub project: &'a Project,
    pub layouts: &'a [ChipLayout],
    pub channels: &'a Channels,
    pub pattern: &'a Pattern,
    pub levels: &'a Levels,
}

/// A pattern's bytes, around the number of its image, which depends on the other patterns.
pub(super) struct TimelineRecord {
    before_image: Writer,
    after_image: Writer,
    pub style: Style,
    pub is_recorded: bool,
}

impl TimelineRecord {
    pub fn encode(&self, image: usize) -> Vec<u8> {
        let mut bytes = self.before_image.clone();
        bytes.numbers([if self.is_recorded { image as u32 } else { 0 }]).bytes(&self.after_image.0);
        bytes.0
    }
}

impl Design<'_> {
    pub fn record(&self, plan: &Plan) -> TimelineRecord {
        let (pattern, length) = (self.pattern, self.pattern.length_ms);
        let jobs = engines::jobs(pattern, plan, self.layouts, self.levels.times());
        let frames = self.frames();
        // A matrix's engine peaks where its brightest dot does, so no dot may be raised.
        let has_matrix_engine =
            jobs.iter().any(|job| family::matrix_settings(job.layout).is_some());
        let tolerance = Tolerance::of(self.project, has_matrix_engine);
        let thinned = tolerance.as_ref().map(|tolerance| self.thinned(&frames, tolerance));
        let parts = self.parts(&frames, thinned.as_ref(), tolerance.as_ref());
        let style = if has_matrix_engine {
            Style::Duties
        } else {
            self.style(thinned.as_ref().unwrap_or(&frames))
        };

        let looped = pattern.endless_loop().unwrap_or(0..length);
        let passes = if pattern.endless_loop().is_some() { 0 } else { pattern.total_ms() / length };
        let last = if pattern.plays == Plays::Forever { length - 1 } else { length };
        let (mut before_image, mut after_image) = (Writer::default(), Writer::default());
        before_image.set(&self.covers()).set(&self.moves(&frames, &jobs));
        before_image.numbers([length, looped.start, looped.end, passes, last, style as u32]);
        after_image.block(&engines::encode(&jobs, self.channels));
        after_image.block(&clock::encode(&frames, &self.edges(&jobs))).block(&part::encode(&parts));
        TimelineRecord {
            before_image,
            after_image,
            style,
            is_recorded: parts.iter().any(|part| part.blend.is_none()),
        }
    }

    /// The design's frames. The last moment is a frame only where it can show and differs.
    fn frames(&self) -> Frames {
        let (levels, last) = (self.levels, self.levels.times().len() - 1);
        let mut rules = self.project.layers.iter().flat_map(|layer| &layer.rules);
        let is_placed = rules.any(|rule| rule.position.is_some() && rule.play == self.pattern.name);
        let shows = (is_placed || self.pattern.plays != Plays::Forever)
            && levels.frame(last) != levels.frame(last - 1);
        Frames::of(levels, 0..last + usize::from(shows), self.pattern.length_ms + 1, self.channels)
    }

    /// The same frames with as few changes as the tolerance allows.
    fn thinned(&self, exact: &Frames, tolerance: &Tolerance) -> Frames {
        let (mut frames, streamed) =
            (exact.clone(), Plan::streamed(self.pattern, self.levels.times()));
        for (layout, range) in self.layouts.iter().zip(&self.channels.chips) {
            let images = stream::duties(Some(tolerance), layout, self.levels, &streamed);
            for frame in 0..exact.count().min(self.levels.times().len() - 1) {
                frames.frame_mut(frame)[range.clone()]
                    .copy_from_slice(&images.image(frame)[..range.len()]);
            }
        }
        frames
    }

    fn parts(
        &self,
        frames: &Frames,
        thinned: Option<&Frames>,
        tolerance: Option<&Tolerance>,
    ) -> Vec<PartRecord> {
        let (board, pattern, channels) = (&self.project.board, self.pattern, self.channels);
        let by_clip = ClipEncoder { board, pattern, channels, frames, tolerance }.parts();
        let changes = frames
            .duties
            .iter()
            .zip(&frames.duties[frames.width..])
            .filter(|(a, b)| a != b)
            .count();
        match by_clip {
            Some(parts) if part::cost(&parts) * CHANGES_PER_BYTE < changes => parts,
            by_clip => {
                let all: Vec<usize> = (0..frames.width).collect();
                let recorded = Some(thinned.unwrap_or(frames));
                let plain = PlainEncoder {
                    frames,
                    channels: &all,
                    blend: Blend::Lighten,
                    tolerance,
                    recorded,
                }
                .parts();
                by_clip
                    .into_iter()
                    .chain([plain])
                    .min_by_key(|parts| part::cost(parts))
                    .unwrap_or_default()
            }
        }
    }

    /// Layers share a matrix's global current and its on/off bits, so they move the duties alone.
    fn style(&self, frames: &Frames) -> Style {
        let matrix = |(layout, channels): (&ChipLayout, &std::ops::Range<usize>)| {
            let [global_current, _] = family::matrix_settings(layout)?;
            Some(Matrix {
                channels: channels.clone(),
                global_current,
                longest: layout.entry.longest.into(),
            })
        };
        let matrices: Vec<Matrix> =
            self.layouts.iter().zip(&self.channels.chips).filter_map(matrix).collect();
        if !self.project.layers.is_empty() {
            return Style::Duties;
        }
        style::cheapest(frames, &matrices, if self.pattern.plays == Plays::Once { 1 } else { 2 })
    }

    /// With no layers nothing lies under a pattern, so it may as well cover all.
    fn covers(&self) -> Vec<bool> {
        let mut covers = vec![self.project.layers.is_empty(); self.channels.count()];
        let leds = self
            .pattern
            .playing_tracks()
            .flat_map(|(_, track)| self.project.board.select(&track.leds));
        leds.flat_map(|led| &self.channels.leds[led]).for_each(|&channel| covers[channel] = true);
        covers
    }

    fn moves(&self, frames: &Frames, jobs: &[TimedJob]) -> Vec<bool> {
        let mut moves = vec![false; frames.width];
        for frame in 1..frames.count() {
            let changed =
                frames.frame(frame).iter().zip(frames.frame(0)).map(|(now, first)| now != first);
            moves.iter_mut().zip(changed).for_each(|(moves, changed)| *moves |= changed);
        }
        // The design of an audio clip stands still, yet the player has to wake to start it.
        let covers = self.covers();
        for TimedJob { job, layout, .. } in jobs {
            let first = self.channels.chips[layout.place].start;
            for channel in job.channels.iter().map(|&channel| first + layout.offset(channel)) {
                moves[channel] |= covers[channel];
            }
        }
        // Without engines or layers, it matters only whether anything moves.
        if jobs.is_empty() && self.project.layers.is_empty() {
            return vec![moves.contains(&true); frames.width];
        }
        moves
    }

    /// The times at which a frame has to begin, even if it changes nothing.
    fn edges(&self, jobs: &[TimedJob]) -> Vec<u32> {
        let of_jobs = jobs.iter().flat_map(|job| [job.start_ms, job.end_ms]);
        let clips = self.pattern.playing_tracks().flat_map(|(_, track)| &track.clips);
        let mut edges: Vec<u32> =
            of_jobs.chain(clips.flat_map(|clip| [clip.start_ms, clip.end_ms()])).collect();
        edges.sort_unstable();
        edges.dedup();
        edges
    }
}
