//! Samples of a duty go in, and the bytes of curves come out. A change may be stored at any time
//! between two samples, so it goes where its code is shortest.

use super::write::{BitWriter, OrderFinder, Writer, zigzag};
use crate::compile::stream::{HOLD_MS, Tolerance, overlap};

/// The longest period of a curve, in its steps.
pub(super) const LONGEST_PERIOD: u32 = u16::MAX as u32;
/// How many changes ahead a new interval is made to suit.
const LOOK_AHEAD: usize = 64;

/// A duty, and the first and the last phase at which it was sampled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Level {
    pub duty: u8,
    pub first: u32,
    pub last: u32,
}

/// A channel that reads a curve, and how many steps ahead it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tap {
    pub lead: u32,
    pub channel: usize,
}

pub(super) struct Curve {
    /// In order of phase. Neighbours differ.
    pub levels: Vec<Level>,
    pub taps: Vec<Tap>,
}

/// The levels of samples that are in order of phase.
pub(super) fn levels_of(samples: impl Iterator<Item = (u32, u8)>) -> Vec<Level> {
    let mut levels: Vec<Level> = Vec::new();
    for (phase, duty) in samples {
        match levels.last_mut() {
            Some(level) if level.duty == duty => level.last = phase,
            _ => levels.push(Level { duty, first: phase, last: phase }),
        }
    }
    levels
}

/// Joins levels that one duty can stand for. Holds stay exact, and so do the two ends, which may
/// be parts of holds. A phase has `step_ms`.
pub(super) fn thin(levels: &[Level], tolerance: &Tolerance, step_ms: u32) -> Vec<Level> {
    let band = |(index, level): (usize, &Level)| {
        let neighbours =
            index.checked_sub(1).and_then(|before| levels.get(before)).zip(levels.get(index + 1));
        // The frames that show it can reach from the sample before it to the sample after.
        let is_brief = neighbours.is_some_and(|(before, after)| {
            (after.first - before.last).saturating_mul(step_ms) < HOLD_MS
        });
        if is_brief { tolerance.0[usize::from(level.duty)] } else { [level.duty; 2] }
    };
    let (bands, mut thinned) =
        (levels.iter().enumerate().map(band).collect::<Vec<[u8; 2]>>(), Vec::<Level>::new());
    for (index, (&level, &[low, high])) in levels.iter().zip(&bands).enumerate() {
        match thinned.last_mut() {
            Some(last) if (low..=high).contains(&last.duty) => last.last = level.last,
            _ => {
                let [low, high] = overlap(bands[index..].iter());
                thinned.push(Level { duty: level.duty.clamp(low, high), ..level });
            }
        }
    }
    thinned
}

/// The body of a part. Curves whose taps differ only by a shift of channels share them.
pub(super) fn encode_curves(mut curves: Vec<Curve>, period: u32) -> Vec<u8> {
    curves.iter_mut().for_each(|curve| curve.taps.sort_unstable());
    let shape = |curve: &Curve| -> Vec<(u32, isize)> {
        curve
            .taps
            .iter()
            .map(|tap| (tap.lead, tap.channel as isize - curve.taps[0].channel as isize))
            .collect()
    };
    curves.sort_by_cached_key(shape);
    let mut body = Writer::default();
    for alike in curves.chunk_by(|a, b| shape(a) == shape(b)) {
        for (index, curve) in alike.iter().enumerate() {
            let shift = curve.taps[0].channel as i32 - alike[0].taps[0].channel as i32;
            let taps = if index == 0 { encode_taps(&curve.taps) } else { Vec::new() };
            body.numbers([zigzag(shift)])
                .block(&taps)
                .block(&encode_changes(&curve.levels, period));
        }
    }
    body.0
}

fn encode_taps(taps: &[Tap]) -> Vec<u8> {
    let (mut before, mut stride) = (Tap { lead: 0, channel: 0 }, 0);
    let differences = taps.iter().map(|&tap| {
        let before = std::mem::replace(&mut before, tap);
        let step = tap.channel as i32 - before.channel as i32;
        [tap.lead - before.lead, zigzag(step - std::mem::replace(&mut stride, step))]
    });
    let differences: Vec<[u32; 2]> = differences.collect();
    let orders = [0, 1].map(|field| {
        let mut finder = OrderFinder::default();
        differences.iter().for_each(|pair| finder.add(pair[field], 1));
        finder.best().0
    });
    let (mut bytes, mut bits) = (Writer::default(), BitWriter::default());
    differences
        .iter()
        .flat_map(|pair| pair.iter().zip(orders))
        .for_each(|(&number, order)| bits.number(number, order));
    bytes.numbers([taps.len() as u32]).bytes(&[orders[0] << 4 | orders[1]]).bytes(&bits.finish());
    bytes.0
}

/// One curve.
pub(super) fn encode_changes(levels: &[Level], period: u32) -> Vec<u8> {
    // For each change: the earliest and the latest phase that it can have, and its size. One more,
    // past the period, ends the curve.
    let change = |pair: &[Level]| {
        (pair[0].last + 1, pair[1].first, Some(pair[1].duty.wrapping_sub(pair[0].duty)))
    };
    let changes: Vec<(u32, u32, Option<u8>)> =
        levels.windows(2).map(change).chain([(period, LONGEST_PERIOD, None)]).collect();
    let (mut bits, mut phase, mut interval, mut step) = (BitWriter::default(), 0, 0, 0_u8);
    for (index, &(earliest, latest, size)) in changes.iter().enumerate() {
        let mut new_interval = interval;
        if !(earliest..=latest).contains(&(phase + interval)) {
            // The nearest interval among those that suit as many of the next changes as any does.
            let mut suits = (0, u32::MAX);
            for (count, &(earliest, latest, _)) in (1..).zip(&changes[index..]).take(LOOK_AHEAD) {
                let narrower = (
                    suits.0.max((earliest - phase).div_ceil(count)),
                    suits.1.min((latest - phase) / count),
                );
                if narrower.0 > narrower.1 {
                    break;
                }
                suits = narrower;
            }
            new_interval = interval.clamp(suits.0, suits.1);
        }
        let new_step = size.unwrap_or(step);
        match (new_interval != interval, new_step != step) {
            (false, false) => bits.put(0b1, 1),
            (true, false) => bits.put(0b01, 2),
            (false, true) => bits.put(0b001, 3),
            (true, true) => bits.put(0b000, 3),
        }
        if new_interval != interval {
            bits.difference((new_interval.wrapping_sub(interval) as i16).into(), 1);
        }
        if new_step != step {
            bits.difference((new_step.wrapping_sub(step) as i8).into(), 1);
        }
        (phase, interval, step) = (phase + new_interval, new_interval, new_step);
    }
    [&[levels.first().map_or(0, |level| level.duty)], &bits.finish()[..]].concat()
}
