//! Finds parts of a sequence that come twice or more in a row.

use std::collections::HashMap;
use std::ops::Range;

/// How many later places with the same two symbols are tried as the end of a period.
const TRIES: usize = 24;
const BASE: u64 = 0x9E37_79B9_7F4A_7C15;

/// A first pass, and how often it plays.
pub(super) struct Repeat {
    pub body: Range<usize>,
    pub times: usize,
}

/// A picture's number, and how long it shows.
pub(super) type Symbol = (u32, u32);

/// The repeats of a sequence, in order and apart. Each has a change of picture in it.
pub(super) fn find(symbols: &[Symbol]) -> Vec<Repeat> {
    let count = symbols.len();
    // For each change of picture: the next place that has the same change.
    let (mut next, mut seen) = (vec![None; count], HashMap::new());
    for (at, pair) in
        symbols.windows(2).enumerate().rev().filter(|(_, pair)| pair[0].0 != pair[1].0)
    {
        next[at] = seen.insert((pair[0], pair[1].0), at);
    }
    // Hashes of the prefixes, so that most periods are ruled out in constant time.
    let (mut prefixes, mut powers) = (vec![0_u64], vec![1_u64]);
    for (at, &(picture, ms)) in symbols.iter().enumerate() {
        let symbol = u64::from(picture) << 32 | u64::from(ms);
        prefixes.push(prefixes[at].wrapping_mul(BASE).wrapping_add(symbol));
        powers.push(powers[at].wrapping_mul(BASE));
    }
    let hash = |at: usize, length: usize| {
        prefixes[at + length].wrapping_sub(prefixes[at].wrapping_mul(powers[length]))
    };

    let (mut found, mut done, mut at) = (Vec::new(), 0, 0);
    while at < count {
        let mut best: Option<Repeat> = None;
        for later in std::iter::successors(next[at], |&later| next[later]).take(TRIES) {
            let period = later - at;
            let agrees = |index: &usize| symbols[*index] == symbols[index + period];
            let start = (done..at).rev().take_while(agrees).last().unwrap_or(at);
            let covered = best.as_ref().map_or(0, |best| best.body.len() * best.times);
            if start + 2 * period > count
                || 2 * period <= covered
                || hash(start, period) != hash(start + period, period)
            {
                continue;
            }
            let times = 1 + (start..count - period).take_while(agrees).count() / period;
            if times > 1
                && period * (times - 1) > best.as_ref().map_or(0, |best| covered - best.body.len())
            {
                best = Some(Repeat { body: start..start + period, times });
            }
        }
        done = best.as_ref().map_or(done, |best| best.body.start + best.body.len() * best.times);
        at = done.max(at + 1);
        found.extend(best);
    }
    found
}
