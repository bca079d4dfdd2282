//! Fades: register values as polynomials of the step.
//!
//! Polynomials, rather than named easings, let the player reproduce any smooth curve that the
//! editor can draw with one short integer loop.

use serde::{Deserialize, Serialize};

use super::{Target, take};

/// The most curves in one fade.
pub const MAX_CURVES: usize = 16;
/// The most bytes in the curves of one fade, which bounds the time that a step takes.
pub const MAX_CURVE_BYTES: usize = 1024;
/// The most terms in one segment.
pub const MAX_TERMS: usize = 12;

/// A block of registers that follow curves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fade<'a> {
    /// The chip and page.
    pub target: Target,
    /// The first register.
    pub first: u8,
    /// How many registers.
    pub count: u8,
    /// The curve of each register. A short map repeats.
    pub map: &'a [u8],
    /// The curves, each a length in bytes and then its [`Segment`]s. Sample 0 of a curve is what
    /// its registers hold before the first step.
    pub curves: &'a [u8],
}

/// A stretch of a curve: a sum of Chebyshev polynomials.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment<'a> {
    /// How many samples it covers.
    pub samples: u32,
    /// The coefficients are in units of 2 to the power of `shift - 16`. At most 15.
    pub shift: u8,
    /// The coefficients, highest order first.
    pub terms: &'a [i32],
}

impl Segment<'_> {
    /// Where a sample lies between -1 and 1, in units of 2 to the power of -30.
    pub fn position(samples: u32, sample: u32) -> i32 {
        let centred = sample.wrapping_mul(2).wrapping_add(1).wrapping_sub(samples);
        centred.wrapping_mul((1_u32 << 30).checked_div(samples).unwrap_or(0)) as i32
    }

    /// The register value at a sample, by Clenshaw's recurrence.
    pub fn value(&self, sample: u32) -> u8 {
        let x = i64::from(Self::position(self.samples, sample));
        let (mut sum, mut last, mut product) = (0_i32, 0_i32, 0_i32);
        for term in self.terms {
            product = ((x * i64::from(sum)) >> 30) as i32;
            let next = (term << (self.shift & 15)).wrapping_add(product.wrapping_mul(2));
            (sum, last) = (next.wrapping_sub(last), sum);
        }
        (sum.wrapping_sub(product).wrapping_add(1 << 15) >> 16).clamp(0, 255) as u8
    }
}

/// Takes one segment off `bytes`, keeping its coefficients in `terms`.
fn take_segment<'t>(bytes: &mut &[u8], terms: &'t mut [i32; MAX_TERMS]) -> Option<Segment<'t>> {
    let (samples, rest) = take::<u32>(bytes)?;
    *bytes = rest;
    let shape = *bytes.split_off_first()?;
    let terms = terms.get_mut(..usize::from(shape & 15))?;
    for term in terms.iter_mut() {
        (*term, *bytes) = take(bytes)?;
    }
    Some(Segment { samples, shift: shape >> 4, terms })
}

/// A curve's value at a sample, or `None` past its end.
fn value_at(mut curve: &[u8], mut sample: u32) -> Option<u8> {
    let mut terms = [0; MAX_TERMS];
    loop {
        let segment = take_segment(&mut curve, &mut terms)?;
        match sample.checked_sub(segment.samples) {
            Some(beyond) => sample = beyond,
            None => return Some(segment.value(sample)),
        }
    }
}

/// A fade's curves before and after one step.
#[derive(Debug)]
pub(crate) struct FadeStep<'a> {
    pub fade: Fade<'a>,
    values: [[u8; 2]; MAX_CURVES],
}

impl<'a> FadeStep<'a> {
    /// `None` when a curve is damaged, too short or missing.
    pub fn new(fade: Fade<'a>, step: u32) -> Option<Self> {
        let mut values = [[0; 2]; MAX_CURVES];
        let (mut rest, mut count) = (fade.curves, 0);
        while !rest.is_empty() {
            let curve;
            (curve, rest) = take(rest)?;
            let pair = [value_at(curve, step)?, value_at(curve, step.checked_add(1)?)?];
            *values.get_mut(usize::from(count))? = pair;
            count += 1;
        }
        let mapped = !fade.map.is_empty() && fade.map.iter().all(|&curve| curve < count);
        (mapped && fade.curves.len() <= MAX_CURVE_BYTES).then_some(Self { fade, values })
    }

    pub fn is_still(&self) -> bool {
        self.values.iter().all(|[before, after]| before == after)
    }

    pub fn changes(&self, index: usize) -> bool {
        let [before, after] = self.pair(index);
        before != after
    }

    pub fn value(&self, index: usize) -> u8 {
        self.pair(index)[1]
    }

    fn pair(&self, index: usize) -> [u8; 2] {
        let curve = index.checked_rem(self.fade.map.len()).and_then(|at| self.fade.map.get(at));
        curve.and_then(|&curve| self.values.get(usize::from(curve))).copied().unwrap_or_default()
    }
}
