//! Painting the frame that is at the playhead.

use std::collections::HashMap;

use glowline_pattern::project::{Clip, Color, Content, Frames, Layout, Pixels};

use super::{difference, shifted};
use crate::editor::{ClipId, Draft};

/// A frame, opened for painting.
pub struct Easel {
    pub clip: ClipId,
    /// The frame's place in its clip.
    pub frame: usize,
    /// The track's LEDs, as places on the board.
    pub leds: Vec<usize>,
    /// The colour of each of them.
    pub colors: Vec<Color>,
    /// The same in the frame before, if there is another.
    pub before: Vec<Color>,
    pub(super) points: Vec<[f64; 2]>,
    pub(crate) layout: Layout,
}

/// The place of the frame that a clip shows at a time of the pattern, or at its nearer end.
pub fn frame_at(clip: &Clip, at_ms: u32) -> Option<usize> {
    let Content::Frames(frames) = &clip.content else { return None };
    let at_ms = at_ms.min(clip.end_ms().saturating_sub(1)).max(clip.start_ms);
    let mut left = clip.content_ms(at_ms).checked_rem(frames.length_ms())?;
    frames
        .frames
        .iter()
        .position(|frame| left.checked_sub(frame.ms).map(|rest| left = rest).is_none())
}

impl Draft {
    /// The frame of the selected clip at a time, if that clip has frames.
    pub fn easel(&self, at_ms: u32) -> Option<Easel> {
        let id = self.selection.clip()?;
        let clip = self.clip(id)?;
        let Content::Frames(frames) = &clip.content else { return None };
        let frame = frame_at(clip, at_ms)?;
        let (leds, count) = (self.leds_of(id.0), frames.frames.len());
        let colors = |place: usize| {
            (0..leds.len()).map(|led| frames.color(&frames.frames[place], led)).collect()
        };
        let placed = || leds.iter().map(|&led| &self.project.board.leds[led]);
        Some(Easel {
            clip: id,
            frame,
            colors: colors(frame),
            before: if count > 1 { colors((frame + count - 1) % count) } else { Vec::new() },
            points: placed().map(|led| [led.x, led.y]).collect(),
            layout: Layout::of(placed()),
            leds,
        })
    }

    pub(crate) fn frames_mut(&mut self, id: ClipId) -> Option<&mut Frames> {
        if let Content::Frames(frames) = &mut self.clip_mut(id)?.content {
            Some(frames)
        } else {
            None
        }
    }

    /// Where a frame first shows in the pattern.
    pub(crate) fn frame_start(&self, id: ClipId, frame: usize) -> Option<u32> {
        let clip = self.clip(id)?;
        let Content::Frames(frames) = &clip.content else { return None };
        let start =
            frames.frames.iter().take(frame).fold(0_u32, |sum, frame| sum.saturating_add(frame.ms));
        let after =
            difference(start, clip.offset_ms).checked_rem_euclid(frames.length_ms().into())?;
        Some(shifted(clip.start_ms, after))
    }

    /// When the frame that shows at a time of the pattern ends.
    pub fn frame_after(&self, id: ClipId, at_ms: u32) -> Option<u32> {
        let clip = self.clip(id)?;
        let Content::Frames(frames) = &clip.content else { return None };
        let shown = frames.frames.get(..=frame_at(clip, at_ms)?)?;
        let end = shown.iter().fold(0_u32, |sum, frame| sum.saturating_add(frame.ms));
        let phase = clip.content_ms(at_ms).checked_rem(frames.length_ms())?;
        Some(shifted(at_ms, difference(end, phase)))
    }

    /// The time of the next frame or the one before: a painted one, if such a clip is selected.
    pub(crate) fn next_frame(&mut self, at_ms: u32, back: bool) -> Option<u32> {
        let Some(Easel { clip, frame, .. }) = self.easel(at_ms) else {
            return Some(shifted(
                at_ms,
                i64::from(self.pattern().frame_ms) * if back { -1 } else { 1 },
            ));
        };
        let count = self.frames_mut(clip)?.frames.len();
        self.frame_start(clip, (frame + if back { count - 1 } else { 1 }) % count)
    }

    /// Paints the frame at a time.
    pub(crate) fn paint(&mut self, at_ms: u32, paint: impl FnOnce(&mut Easel)) -> Option<()> {
        let mut easel = self.easel(at_ms)?;
        let before = easel.colors.clone();
        paint(&mut easel);
        let frames = self.frames_mut(easel.clip).filter(|_| easel.colors != before)?;
        let bytes: Vec<u8> = match frames.rgb {
            true => easel.colors.iter().flat_map(|color| color.0).collect(),
            false => easel.colors.iter().filter_map(|color| color.0.into_iter().max()).collect(),
        };
        frames.frames[easel.frame].pixels = Pixels(bytes.into());
        Some(())
    }
}

impl Easel {
    /// Paints the LEDs on a straight way.
    pub(crate) fn line(&mut self, from: [f64; 2], to: [f64; 2], color: Color) {
        let longest = (to[0] - from[0]).abs().max((to[1] - from[1]).abs());
        let steps = (longest / self.layout.pitch).round().clamp(1.0, 4096.0);
        for step in 0..=steps as u32 {
            let point =
                [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * f64::from(step) / steps);
            if let Some(led) = self.led_at(point) {
                self.colors[led] = color;
            }
        }
    }

    /// Paints the outline of the rectangle between two corners, or all of it.
    pub(crate) fn rectangle(&mut self, corners: [[f64; 2]; 2], filled: bool, color: Color) {
        let [a, b] = corners.map(|corner| self.centre(corner));
        for (point, painted) in self.points.iter().zip(&mut self.colors) {
            let inset = |axis: usize| {
                (point[axis] - a[axis].min(b[axis])).min(a[axis].max(b[axis]) - point[axis])
            };
            let depth = inset(0).min(inset(1)) / self.layout.pitch;
            if depth > -0.5 && (filled || depth < 0.5) {
                *painted = color;
            }
        }
    }

    /// Paints the LED at a point, and those of its colour that touch it.
    pub(crate) fn fill(&mut self, at: [f64; 2], color: Color) {
        let Some(first) = self.led_at(at).filter(|&led| self.colors[led] != color) else { return };
        let (old, mut edge) = (std::mem::replace(&mut self.colors[first], color), vec![first]);
        while let Some(led) = edge.pop() {
            for other in 0..self.points.len() {
                if self.colors[other] == old
                    && distance(self.points[led], self.points[other]) < 1.3 * self.layout.pitch
                {
                    self.colors[other] = color;
                    edge.push(other);
                }
            }
        }
    }

    /// Moves the picture by one LED. What leaves on one side comes in on the other.
    pub(crate) fn shift(&mut self, by: [i64; 2]) {
        let (layout, grid) = (self.layout, self.layout.grid());
        let cell = |point: &[f64; 2]| layout.cell(*point);
        let old: HashMap<[i64; 2], Color> =
            self.points.iter().map(cell).zip(self.colors.clone()).collect();
        for (point, color) in self.points.iter().zip(&mut self.colors) {
            let source = [0, 1].map(|axis| (cell(point)[axis] - by[axis]).rem_euclid(grid[axis]));
            *color = old.get(&source).copied().unwrap_or_default();
        }
    }

    /// The position of the LED at a point, or else the point.
    pub(crate) fn centre(&self, point: [f64; 2]) -> [f64; 2] {
        self.led_at(point).map_or(point, |led| self.points[led])
    }

    pub(crate) fn led_at(&self, point: [f64; 2]) -> Option<usize> {
        nearest(self.points.iter().copied(), point, 0.72 * self.layout.pitch)
    }
}

/// The place of the nearest of `points` that is within reach of a point.
pub(crate) fn nearest(
    points: impl Iterator<Item = [f64; 2]>,
    to: [f64; 2],
    reach: f64,
) -> Option<usize> {
    let distances = points.map(|point| distance(point, to)).enumerate();
    distances
        .filter(|(_, far)| *far <= reach)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(place, _)| place)
}

fn distance(from: [f64; 2], to: [f64; 2]) -> f64 {
    ((to[0] - from[0]).powi(2) + (to[1] - from[1]).powi(2)).sqrt()
}
