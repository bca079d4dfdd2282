//! Puts a pattern's operations together.

use glowline_protocol::program::Op;

use super::entry::StaleRegisters;
use super::pack::{Packer, with_palette};
use super::script::Script;
use crate::compile::family;
use crate::compile::plan::{ChipLayout, ENDLESS, Plan, Segment};
use crate::compile::stream::{self, ChipFrames};
use crate::project::{Pattern, Plays, Project};
use crate::render::Levels;

/// Where the chips were left: in a segment, at one of its frames.
type Standing<'a> = (&'a Segment, usize);

/// A pattern's operations, but for its entry, which depends on the other patterns.
pub(super) struct Draft {
    /// For each chip: the image that the entry must leave.
    opening: Vec<Vec<u8>>,
    body: Script,
}

impl Draft {
    pub fn new(
        (project, pattern): (&Project, &Pattern),
        layouts: &[ChipLayout],
        levels: &Levels,
        plan: &Plan,
        stale_registers: &mut [StaleRegisters],
    ) -> Self {
        let chips: Vec<(&ChipLayout, ChipFrames)> = layouts
            .iter()
            .map(|layout| (layout, stream::cheapest(project, layout, levels, plan)))
            .collect();
        for ((layout, images), stale_registers) in chips.iter().zip(stale_registers) {
            stale_registers.add(layout, images, plan);
        }
        let mut packer = Packer::new(&chips, levels.times().len());
        let (mut script, mut standing) = (Script::default(), None);
        for section in &plan.sections {
            let (first, repeats) = (&section.segments[0], section.passes != 1);
            cross(&mut script, &chips, standing, first);
            let mut body = Script::default();
            for (index, segment) in section.segments.iter().enumerate() {
                if index > 0 {
                    cross(&mut body, &chips, standing, segment);
                }
                let last = if segment.alone {
                    body.append(&beside_engines(pattern, layouts, segment, levels));
                    segment.frames.start
                } else {
                    let shown_frames = stream::schedule(
                        &project.board,
                        &chips,
                        levels.times(),
                        (segment, repeats),
                        &mut Vec::new(),
                    );
                    packer.play(&mut body, &shown_frames, repeats.into());
                    shown_frames[shown_frames.len() - 1].frame
                };
                standing = Some((segment, last));
            }
            if repeats {
                let mut rewind = Script::default();
                cross(&mut rewind, &chips, standing, first);
                script.repeat(section.passes, rewind, &body);
            } else {
                script.append(&body);
            }
        }
        let first = &plan.sections[0].segments[0];
        let opening = chips.iter().map(|(layout, images)| opening(layout, images, first)).collect();
        Self { opening, body: script }
    }

    pub fn encode(&self, layouts: &[ChipLayout], stale_registers: &[StaleRegisters]) -> Vec<u8> {
        let mut script = Script::default();
        for ((layout, stale_registers), image) in
            layouts.iter().zip(stale_registers).zip(&self.opening)
        {
            stale_registers.enter(&mut script, layout, image);
        }
        script.append(&self.body);
        with_palette(script.encode())
    }
}

/// What the player does while engines play all that moves.
fn beside_engines(
    pattern: &Pattern,
    layouts: &[ChipLayout],
    segment: &Segment,
    levels: &Levels,
) -> Script {
    let (mut body, mut pass) = (Script::default(), Script::default());
    let marked =
        segment.engines.iter().find_map(|engines| Some((engines.chip, engines.marks.as_ref()?)));
    if let Some((chip, marks)) = marked {
        for (color, next) in marks.colors.iter().zip(marks.colors.iter().cycle().skip(1)) {
            [false, true]
                .into_iter()
                .for_each(|high| pass.push(Op::WaitMark { high, timeout_ms: marks.timeout_ms }));
            layouts[chip].change(&mut pass, color, next);
        }
        // Most of the rest, for an outro to begin on time.
        pass.push(Op::Wait((marks.rest_ms * 0.75).max(1.0) as u32));
    } else if let Plays::Loop { start_ms, .. } = pattern.plays {
        // The player only counts passes, so that the outro follows a whole one.
        pass.push(Op::Wait(segment.engines[0].passes_ms[0]));
        body.push(Op::Wait(start_ms - levels.times()[segment.frames.start]));
    } else {
        return body;
    }
    body.repeat(ENDLESS, Script::default(), &pass);
    body
}

/// The image that a chip shows just before the engine of a segment starts.
fn opening(layout: &ChipLayout, images: &ChipFrames, segment: &Segment) -> Vec<u8> {
    let mut image = images.image(segment.frames.start).to_vec();
    for &(channel, duty) in segment.engines_of(layout).iter().flat_map(|assigned| &assigned.opening)
    {
        image[layout.offset(channel)] = duty;
    }
    image
}

/// Appends what leads to the first frame of a segment: from another, from its own end, or from
/// the entry.
fn cross(
    script: &mut Script,
    chips: &[(&ChipLayout, ChipFrames)],
    from: Option<Standing>,
    to: &Segment,
) {
    let again = from.is_some_and(|(segment, _)| std::ptr::eq(segment, to));
    for (layout, images) in chips {
        let first = images.image(to.frames.start);
        let opening = if again { first.to_vec() } else { opening(layout, images, to) };
        if let Some((segment, frame)) = from {
            layout.change(script, images.image(frame), &opening);
            if !again && segment.engines_of(layout).is_some() {
                script.extend(&family::halt(layout.part, layout.place));
            }
        }
        if let Some(assigned) = to.engines_of(layout).filter(|_| !again) {
            script.extend(&assigned.start);
            if !assigned.start_writes_frame {
                layout.change(script, &opening, first);
            }
        }
    }
    // Starting takes milliseconds for each chip, so several then begin again together.
    if again || to.engines.len() > 1 {
        to.engines.iter().for_each(|assigned| script.extend(&assigned.restart));
    }
}
