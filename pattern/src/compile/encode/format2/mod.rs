//! Frames and plans go in, and a program of format 2 comes out, in which each pattern is a function
//! of time. `docs/program.md` lays out the bytes.

mod by_clip;
mod clip;
mod clock;
mod curve;
mod engines;
mod frames;
mod part;
mod plain;
mod recording;
mod style;
mod tables;
mod timeline;
mod write;

use frames::Channels;
use glowline_protocol::format2::{MAX_IMAGES, MAX_MEMORY, SWITCH_BYTES, Style};
use glowline_protocol::program::{self, ChipEntry};
use tables::Needs;
use timeline::TimelineRecord;

use super::Encoder;
use crate::compile::family;
use crate::compile::plan::{ChipLayout, Plan};
use crate::project::{Pattern, Problem, Project};
use crate::render::Levels;

pub struct Format2<'a> {
    project: &'a Project,
    layouts: &'a [ChipLayout],
    channels: Channels,
    timelines: Vec<TimelineRecord>,
}

impl<'a> Format2<'a> {
    pub fn new(project: &'a Project, layouts: &'a [ChipLayout]) -> Self {
        Self {
            project,
            layouts,
            channels: Channels::new(&project.board, layouts),
            timelines: Vec::new(),
        }
    }

    /// For each pattern, the image that its recordings are decoded into, and how many images that
    /// makes. Patterns that can show together get one each, as far as there is room. Sharing one is
    /// only slower.
    fn images(&self, room: usize) -> (Vec<usize>, usize) {
        let (project, mut count) = (self.project, 0);
        let mut images = vec![None; self.timelines.len()];
        for layer in &project.layers {
            let mut own = None;
            for rule in &layer.rules {
                let place = project.patterns.iter().position(|pattern| pattern.name == rule.play);
                let Some(place) = place.filter(|&place| self.timelines[place].is_recorded) else {
                    continue;
                };
                if images[place].is_none() {
                    if own.is_none() || layer.fade_ms > 0 {
                        (own, count) = (Some(count), count + 1);
                    }
                    images[place] = own;
                }
            }
        }
        // Those that no rule plays share the image of the pattern under the layers.
        let under = count;
        count += usize::from(
            self.timelines
                .iter()
                .zip(&images)
                .any(|(timeline, image)| timeline.is_recorded && image.is_none()),
        );
        let count = count.min(room.clamp(1, MAX_IMAGES));
        (images.into_iter().map(|image| image.unwrap_or(under) % count.max(1)).collect(), count)
    }
}

impl Encoder for Format2<'_> {
    fn add(&mut self, pattern: &Pattern, levels: &Levels, plan: &Plan) {
        let design = timeline::Design {
            project: self.project,
            layouts: self.layouts,
            channels: &self.channels,
            pattern,
            levels,
        };
        self.timelines.push(design.record(plan));
    }

    fn finish(self) -> Result<Vec<u8>, Problem> {
        let (project, channels) = (self.project, self.channels.count());
        let switches = self.timelines.iter().any(|timeline| timeline.style == Style::Switches);
        let (buffers, switch_bytes) =
            (tables::buffers(project), usize::from(switches) * self.layouts.len() * SWITCH_BYTES);
        let room = ((MAX_MEMORY - switch_bytes) / channels.max(1)).saturating_sub(buffers);
        let (images, count) = self.images(room);
        let memory = channels * (buffers + count) + switch_bytes;
        if memory > MAX_MEMORY {
            let cause = format!(
                "on {channels} channels these layers need {memory} bytes of a player's memory, and it has {MAX_MEMORY}; use no fades, or fewer LEDs"
            );
            return Err(Problem { place: "layers".into(), cause });
        }
        let encoded: Vec<Vec<u8>> = self
            .timelines
            .iter()
            .zip(images)
            .map(|(timeline, image)| timeline.encode(image))
            .collect();
        let tail = tables::encode(
            project,
            self.layouts,
            &self.channels,
            Needs { buffers, images: count, switches },
        );
        let chips: Vec<ChipEntry> = self.layouts.iter().map(|layout| layout.entry).collect();
        let scripts = [family::setup(project), family::shutdown(project)]
            .map(|writes| engines::script(&writes));
        let patterns = super::named(project, &encoded);
        Ok(program::build_with_tail(
            2,
            &chips,
            project.board.bus_khz,
            [&scripts[0], &scripts[1]],
            &patterns,
            &tail,
        ))
    }
}
