//! Puts a pattern's operations together.

use super::entry::Leftovers;
use super::lane::Lane;
use super::pack::{Packer, with_palette};
use super::record;
use super::script::Script;
use super::section::{Score, Stretch};
use super::stream::{self, Overload, Reel};
use crate::project::Project;
use crate::render::Levels;

/// A stretch, and the frame of it that shows.
type Standing<'a> = (&'a Stretch, usize);

/// A pattern's operations, but for its entry, which depends on the other patterns.
pub(super) struct Draft {
    /// For each chip: the image that the entry must leave.
    opening: Vec<Vec<u8>>,
    body: Script,
    pub overloads: Vec<Overload>,
}

impl Draft {
    pub fn new(
        project: &Project,
        lanes: &[Lane],
        levels: &Levels,
        score: &Score,
        leftovers: &mut [Leftovers],
    ) -> Self {
        let chips: Vec<(&Lane, Reel)> =
            lanes.iter().map(|lane| (lane, Reel::new(project, lane, levels, score))).collect();
        for ((lane, reel), leftovers) in chips.iter().zip(leftovers) {
            leftovers.add(lane, reel, score);
        }
        let mut packer = Packer::new(&chips, levels.times().len());
        let (mut script, mut overloads, mut standing) = (Script::default(), Vec::new(), None);
        for section in &score.sections {
            let (first, repeats) = (&section.stretches[0], section.passes != 1);
            cross(&mut script, &chips, standing, first);
            let mut body = Script::default();
            for (index, stretch) in section.stretches.iter().enumerate() {
                if index > 0 {
                    cross(&mut body, &chips, standing, stretch);
                }
                let last = if let Some(alone) = &stretch.alone {
                    body.append(alone);
                    stretch.frames.start
                } else {
                    let shots = stream::schedule(
                        &project.board,
                        &chips,
                        levels.times(),
                        (stretch, repeats),
                        &mut overloads,
                    );
                    packer.play(&mut body, &shots, repeats.into());
                    shots[shots.len() - 1].frame
                };
                standing = Some((stretch, last));
            }
            if repeats {
                let mut rewind = Script::default();
                cross(&mut rewind, &chips, standing, first);
                script.repeat(section.passes, rewind, &body);
            } else {
                script.append(&body);
            }
        }
        let first = &score.sections[0].stretches[0];
        let opening = chips.iter().map(|(lane, reel)| opening(lane, reel, first)).collect();
        Self { opening, body: script, overloads }
    }

    pub fn encode(&self, lanes: &[Lane], leftovers: &[Leftovers]) -> Vec<u8> {
        let mut script = Script::default();
        for ((lane, leftovers), image) in lanes.iter().zip(leftovers).zip(&self.opening) {
            leftovers.enter(&mut script, lane, image);
        }
        script.append(&self.body);
        with_palette(script.encode())
    }
}

/// The image that a chip shows just before the engine of a stretch starts.
fn opening(lane: &Lane, reel: &Reel, stretch: &Stretch) -> Vec<u8> {
    let mut image = reel.image(stretch.frames.start).to_vec();
    for &(channel, duty) in stretch.takeover(lane).iter().flat_map(|takeover| &takeover.opening) {
        image[lane.offset(channel)] = duty;
    }
    image
}

/// Appends what leads to the first frame of a stretch: from another, from its own end, or from
/// the entry.
fn cross(script: &mut Script, chips: &[(&Lane, Reel)], from: Option<Standing>, to: &Stretch) {
    let again = from.is_some_and(|(stretch, _)| std::ptr::eq(stretch, to));
    for (lane, reel) in chips {
        let first = reel.image(to.frames.start);
        let opening = if again { first.to_vec() } else { opening(lane, reel, to) };
        if let Some((stretch, frame)) = from {
            lane.change(script, reel.image(frame), &opening);
            if !again && stretch.takeover(lane).is_some() {
                script.append(&record::halt(lane.part, lane.place));
            }
        }
        if let Some(takeover) = to.takeover(lane).filter(|_| !again) {
            script.append(&takeover.start);
            if !takeover.start_writes_frame {
                lane.change(script, &opening, first);
            }
        }
    }
    // Starting takes milliseconds for each chip, so several then begin again together.
    if again || to.takeovers.len() > 1 {
        to.takeovers.iter().for_each(|takeover| script.append(&takeover.restart));
    }
}
