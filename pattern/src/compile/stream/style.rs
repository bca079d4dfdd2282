//! The IS31FL3723 has three ways to show the same light. Each pattern gets the cheapest.

use super::Reel;
use crate::compile::lane::{GLOBAL_CURRENT, Lane, ON_OFF};
use crate::compile::section::Score;
use crate::project::Part;

/// About what it adds to the start of a pattern when more than the duties can be stale: the
/// on/off page, the current twice, and their page selects.
const DEARER_ENTRY: usize = 500;

pub(super) fn cheapest(plain: Reel, lane: &Lane, score: &Score) -> Reel {
    let Part::Is31fl3723(settings) = lane.part else { return plain };
    let mut takeovers = score.stretches().filter_map(|stretch| stretch.takeover(lane));
    if let Some(takeover) = takeovers.next() {
        return at_current(plain, settings.global_current, takeover.current);
    }
    let others = [switched(&plain), dimmed(&plain, settings.global_current)];
    let mut best = (clocks(&plain, lane, score), plain);
    for reel in others.into_iter().flatten() {
        let cost = clocks(&reel, lane, score) + DEARER_ENTRY;
        if cost < best.0 {
            best = (cost, reel);
        }
    }
    best.1
}

/// The clocks of one pass of each section, or of a few where it repeats.
fn clocks(reel: &Reel, lane: &Lane, score: &Score) -> usize {
    let (mut total, mut page) = (0, lane.blocks[0].target.page());
    for section in &score.sections {
        let frames = section.frames();
        let next =
            (frames.start + 1..frames.end).chain((section.passes != 1).then_some(frames.start));
        let cost =
            |(from, to): (usize, usize)| lane.clocks(reel.image(from), reel.image(to), &mut page);
        total += frames.clone().zip(next).map(cost).sum::<usize>();
    }
    total
}

/// The same light at the lower global current that sets the peak of the engines.
fn at_current(mut reel: Reel, full: u8, current: Option<u8>) -> Reel {
    let Some(current) = current.filter(|&current| current != full) else { return reel };
    for image in reel.images_mut() {
        for duty in &mut image[..ON_OFF.start] {
            *duty = (f32::from(*duty) * f32::from(full) / f32::from(current) + 0.5) as u8;
        }
        image[GLOBAL_CURRENT] = current;
    }
    reel
}

/// Dark dots are switched off, and keep their duties for when they come back.
fn switched(plain: &Reel) -> Option<Reel> {
    let mut kept = [0; ON_OFF.start];
    for image in plain.images() {
        kept.iter_mut()
            .zip(image)
            .for_each(|(kept, &duty)| *kept = if *kept == 0 { duty } else { *kept });
    }
    let (mut reel, mut any) = (plain.clone(), false);
    for image in reel.images_mut() {
        for (dot, kept) in kept.iter_mut().enumerate() {
            if image[dot] > 0 {
                *kept = image[dot];
            } else if *kept > 0 {
                (image[dot], any) = (*kept, true);
                image[ON_OFF.start + dot / 8] &= !(1 << (dot % 8));
            }
        }
    }
    any.then_some(reel)
}

/// Where all lit dots of each frame are equally bright, the global current can be that level. It
/// has a step for each duty only if the board runs it at 255.
fn dimmed(plain: &Reel, full: u8) -> Option<Reel> {
    let level = |image: &[u8]| image[..ON_OFF.start].iter().copied().max().unwrap_or(0);
    let is_even = |image: &[u8]| {
        let level = level(image);
        image[..ON_OFF.start].iter().all(|&duty| duty == 0 || duty == level)
    };
    if full != 255 || !plain.images().all(is_even) {
        return None;
    }
    let mask = |image: &[u8]| -> [u8; ON_OFF.start] {
        std::array::from_fn(|dot| 255 * u8::from(image[dot] > 0))
    };
    let mut lit = mask(plain.images().find(|image| level(image) > 0)?);
    let mut reel = plain.clone();
    for image in reel.images_mut() {
        image[GLOBAL_CURRENT] = level(image);
        if image[GLOBAL_CURRENT] > 0 {
            lit = mask(image);
        }
        image[..ON_OFF.start].copy_from_slice(&lit);
    }
    Some(reel)
}
