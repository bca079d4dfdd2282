//! Stores frames in few bytes: as repeats and fades where it can, and as writes where not. The
//! light is the same either way.

mod fade;
mod palette;
mod polynomial;
mod repeats;

use std::collections::HashMap;

use fade::Curves;
use glowline_protocol::program::{MAX_DEPTH, Op};
pub(super) use palette::with_palette;
use polynomial::Fitter;
use repeats::Symbol;

use super::lane::Lane;
use super::script::Script;
use super::stream::{Reel, Shot};

/// Fewer steps than this are shorter as writes.
const SHORTEST_FADE: usize = 5;
/// The multiplications that fitting may take for any pattern, and for each frame besides.
const EFFORT: [usize; 2] = [12_000_000, 2000];

pub(super) struct Packer<'a> {
    chips: &'a [(&'a Lane, Reel)],
    /// For each frame: the first frame that has the same images.
    pictures: Vec<u32>,
    fitter: Fitter,
}

impl<'a> Packer<'a> {
    pub fn new(chips: &'a [(&'a Lane, Reel)], frames: usize) -> Self {
        let mut seen: HashMap<Vec<&[u8]>, u32> = HashMap::new();
        let picture = |frame: usize| {
            *seen
                .entry(chips.iter().map(|(_, reel)| reel.image(frame)).collect())
                .or_insert(frame as u32)
        };
        let pictures = (0..frames).map(picture).collect();
        Self { chips, pictures, fitter: Fitter { effort: EFFORT[0] + EFFORT[1] * frames } }
    }

    /// Appends what plays `shots`, from when the first shows to the end of the last. `depth`
    /// repeats are open around it.
    pub fn play(&mut self, script: &mut Script, shots: &[Shot], depth: usize) {
        let symbols: Vec<Symbol> =
            shots.iter().map(|shot| (self.pictures[shot.frame], shot.ms)).collect();
        // The innermost level is kept for fades.
        let repeats = if depth + 1 < MAX_DEPTH { repeats::find(&symbols) } else { Vec::new() };
        let mut at = 0;
        for repeat in repeats {
            self.lead(script, &shots[at..=repeat.body.start]);
            let pass = &shots[repeat.body.clone()];
            let (first, last) = (pass[0], pass[pass.len() - 1]);
            let (mut rewind, mut body) = (Script::default(), Script::default());
            self.change(&mut rewind, last, first);
            self.play(&mut body, pass, depth + 1);
            script.repeat(repeat.times as u32, rewind, &body);
            at = repeat.body.start + pass.len() * repeat.times;
            let Some(&next) = shots.get(at) else { return };
            self.change(script, last, next);
        }
        self.lead(script, &shots[at..]);
        script.push(Op::Wait(shots[shots.len() - 1].ms));
    }

    /// Appends what leads from when the first of `shots` shows to when the last does.
    fn lead(&mut self, script: &mut Script, mut shots: &[Shot]) {
        while let [first, rest @ ..] = shots
            && !rest.is_empty()
        {
            let steps = shots[..rest.len()].iter().take_while(|shot| shot.ms == first.ms).count();
            self.even(script, &shots[..=steps]);
            shots = &shots[steps..];
        }
    }

    /// The same for evenly spaced shots.
    fn even(&mut self, script: &mut Script, shots: &[Shot]) {
        let steps = shots.len() - 1;
        let worth_trying = steps >= SHORTEST_FADE && self.fitter.effort > 0;
        let curves = if worth_trying { Curves::of(self.chips, shots) } else { None };
        let Some(curves) = curves.filter(|curves| !curves.is_empty()) else {
            return self.writes(script, shots);
        };
        let mut step = Script::default();
        step.push(Op::Wait(shots[0].ms));
        if curves.iter().try_for_each(|curves| curves.push(&mut step, &mut self.fitter)).is_none() {
            self.even(script, &shots[..=steps / 2]);
            return self.even(script, &shots[steps / 2..]);
        }
        let (mut fade, mut writes) = (Script::default(), Script::default());
        fade.repeat(steps as u32, Script::default(), &step);
        self.writes(&mut writes, shots);
        script.append(if fade.size() < writes.size() { &fade } else { &writes });
    }

    fn writes(&self, script: &mut Script, shots: &[Shot]) {
        for pair in shots.windows(2) {
            script.push(Op::Wait(pair[0].ms));
            self.change(script, pair[0], pair[1]);
        }
    }

    fn change(&self, script: &mut Script, from: Shot, to: Shot) {
        for (lane, reel) in self.chips {
            lane.change(script, reel.image(from.frame), reel.image(to.frame));
        }
    }
}
