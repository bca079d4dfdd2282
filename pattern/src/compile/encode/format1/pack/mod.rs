//! Stores frames in few bytes: as repeats and fades where it can, and as writes where not. The
//! light is the same either way.

mod fade;
mod palette;
mod polynomial;

use std::collections::HashMap;

use fade::Curves;
use glowline_protocol::program::{MAX_DEPTH, Op};
pub(super) use palette::with_palette;
use polynomial::Fitter;

use super::script::Script;
use crate::compile::encode::repeats::{self, Symbol};
use crate::compile::plan::ChipLayout;
use crate::compile::stream::{ChipFrames, ShownFrame};

/// Fewer steps than this are shorter as writes.
const SHORTEST_FADE: usize = 5;
/// The multiplications that fitting may take for any pattern: some 10 ms, at one a nanosecond.
const EFFORT: usize = 12_000_000;
/// What it may take for each frame besides: 20 tries at fitting 10 terms to each of 10 curves.
const EFFORT_PER_FRAME: usize = 20 * 10 * 10;

pub(super) struct Packer<'a> {
    chips: &'a [(&'a ChipLayout, ChipFrames)],
    /// For each frame: the first frame that has the same images.
    pictures: Vec<u32>,
    fitter: Fitter,
}

impl<'a> Packer<'a> {
    pub fn new(chips: &'a [(&'a ChipLayout, ChipFrames)], frames: usize) -> Self {
        let mut seen: HashMap<Vec<&[u8]>, u32> = HashMap::new();
        let picture = |frame: usize| {
            *seen
                .entry(chips.iter().map(|(_, images)| images.image(frame)).collect())
                .or_insert(frame as u32)
        };
        let pictures = (0..frames).map(picture).collect();
        Self { chips, pictures, fitter: Fitter { effort: EFFORT + EFFORT_PER_FRAME * frames } }
    }

    /// Appends what plays `shown_frames`, from when the first shows to the end of the last. `depth`
    /// repeats are open around it.
    pub fn play(&mut self, script: &mut Script, shown_frames: &[ShownFrame], depth: usize) {
        let symbols: Vec<Symbol> =
            shown_frames.iter().map(|shown| (self.pictures[shown.frame], shown.ms)).collect();
        // The innermost level is kept for fades.
        let repeats = if depth + 1 < MAX_DEPTH { repeats::find(&symbols) } else { Vec::new() };
        let mut at = 0;
        for repeat in repeats {
            self.lead(script, &shown_frames[at..=repeat.body.start]);
            let pass = &shown_frames[repeat.body.clone()];
            let (first, last) = (pass[0], pass[pass.len() - 1]);
            let (mut rewind, mut body) = (Script::default(), Script::default());
            self.change(&mut rewind, last, first);
            self.play(&mut body, pass, depth + 1);
            script.repeat(repeat.times as u32, rewind, &body);
            at = repeat.body.start + pass.len() * repeat.times;
            let Some(&next) = shown_frames.get(at) else { return };
            self.change(script, last, next);
        }
        self.lead(script, &shown_frames[at..]);
        script.push(Op::Wait(shown_frames[shown_frames.len() - 1].ms));
    }

    /// Appends what leads from when the first of `shown_frames` shows to when the last does.
    fn lead(&mut self, script: &mut Script, mut shown_frames: &[ShownFrame]) {
        while let [first, rest @ ..] = shown_frames
            && !rest.is_empty()
        {
            let steps =
                shown_frames[..rest.len()].iter().take_while(|shown| shown.ms == first.ms).count();
            self.even(script, &shown_frames[..=steps]);
            shown_frames = &shown_frames[steps..];
        }
    }

    /// The same for evenly spaced shown_frames.
    fn even(&mut self, script: &mut Script, shown_frames: &[ShownFrame]) {
        let steps = shown_frames.len() - 1;
        let worth_trying = steps >= SHORTEST_FADE && self.fitter.effort > 0;
        let curves = if worth_trying { Curves::of(self.chips, shown_frames) } else { None };
        let Some(curves) = curves.filter(|curves| !curves.is_empty()) else {
            return self.writes(script, shown_frames);
        };
        let mut step = Script::default();
        step.push(Op::Wait(shown_frames[0].ms));
        if curves.iter().try_for_each(|curves| curves.push(&mut step, &mut self.fitter)).is_none() {
            self.even(script, &shown_frames[..=steps / 2]);
            return self.even(script, &shown_frames[steps / 2..]);
        }
        let (mut fade, mut writes) = (Script::default(), Script::default());
        fade.repeat(steps as u32, Script::default(), &step);
        self.writes(&mut writes, shown_frames);
        script.append(if fade.size() < writes.size() { &fade } else { &writes });
    }

    fn writes(&self, script: &mut Script, shown_frames: &[ShownFrame]) {
        for pair in shown_frames.windows(2) {
            script.push(Op::Wait(pair[0].ms));
            self.change(script, pair[0], pair[1]);
        }
    }

    fn change(&self, script: &mut Script, from: ShownFrame, to: ShownFrame) {
        for (layout, images) in self.chips {
            layout.change(script, images.image(from.frame), images.image(to.frame));
        }
    }
}
