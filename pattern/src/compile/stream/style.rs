//! The IS31FL3723 has three ways to show the same light. Each pattern gets the cheapest.

use super::frames::ChipFrames;
use crate::compile::plan::{ChipLayout, GLOBAL_CURRENT, ON_OFF, Plan};
use crate::project::Part;

/// About what it adds to the start of a pattern when more than the duties can be stale: the
/// on/off page, the current twice, and their page selects.
const DEARER_ENTRY: usize = 500;

pub fn cheapest(plain: ChipFrames, layout: &ChipLayout, plan: &Plan) -> ChipFrames {
    let Part::Is31fl3723(settings) = layout.part else { return plain };
    let mut engines = plan.segments().filter_map(|segment| segment.engines_of(layout));
    if let Some(assigned) = engines.next() {
        return at_current(plain, settings.global_current, assigned.current);
    }
    let others = [switched(&plain), dimmed(&plain, settings.global_current)];
    let mut best = (clocks(&plain, layout, plan), plain);
    for images in others.into_iter().flatten() {
        let cost = clocks(&images, layout, plan) + DEARER_ENTRY;
        if cost < best.0 {
            best = (cost, images);
        }
    }
    best.1
}

/// The clocks of one pass of each section, or of a few where it repeats.
fn clocks(images: &ChipFrames, layout: &ChipLayout, plan: &Plan) -> usize {
    let (mut total, mut page) = (0, layout.blocks[0].target.page());
    for section in &plan.sections {
        let frames = section.frames();
        let next =
            (frames.start + 1..frames.end).chain((section.passes != 1).then_some(frames.start));
        let cost = |(from, to): (usize, usize)| {
            layout.clocks(images.image(from), images.image(to), &mut page)
        };
        total += frames.clone().zip(next).map(cost).sum::<usize>();
    }
    total
}

/// The same light at the lower global current that sets the peak of the engines.
fn at_current(mut images: ChipFrames, full: u8, current: Option<u8>) -> ChipFrames {
    let Some(current) = current.filter(|&current| current != full) else { return images };
    for image in images.images_mut() {
        for duty in &mut image[..ON_OFF.start] {
            *duty = (f32::from(*duty) * f32::from(full) / f32::from(current) + 0.5) as u8;
        }
        image[GLOBAL_CURRENT] = current;
    }
    images
}

/// Dark dots are switched off, and keep their duties for when they come back.
fn switched(plain: &ChipFrames) -> Option<ChipFrames> {
    let mut kept = [0; ON_OFF.start];
    for image in plain.images() {
        kept.iter_mut()
            .zip(image)
            .for_each(|(kept, &duty)| *kept = if *kept == 0 { duty } else { *kept });
    }
    let (mut images, mut any) = (plain.clone(), false);
    for image in images.images_mut() {
        for (dot, kept) in kept.iter_mut().enumerate() {
            if image[dot] > 0 {
                *kept = image[dot];
            } else if *kept > 0 {
                (image[dot], any) = (*kept, true);
                image[ON_OFF.start + dot / 8] &= !(1 << (dot % 8));
            }
        }
    }
    any.then_some(images)
}

/// Where all lit dots of each frame are equally bright, the global current can be that level. It
/// has a step for each duty only if the board runs it at 255.
fn dimmed(plain: &ChipFrames, full: u8) -> Option<ChipFrames> {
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
    let mut images = plain.clone();
    for image in images.images_mut() {
        image[GLOBAL_CURRENT] = level(image);
        if image[GLOBAL_CURRENT] > 0 {
            lit = mask(image);
        }
        image[..ON_OFF.start].copy_from_slice(&lit);
    }
    Some(images)
}
