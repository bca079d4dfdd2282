//! Finds polynomials that round to exactly a register's values.

use glowline_protocol::program::{Segment, encode_curve};

/// More terms rarely pay for their bytes.
const TERMS: usize = 10;
const EXCHANGES: usize = 60;

/// Fits curves, within a limit on the work that it does. The work is counted, not timed, so
/// that every machine compiles the same bytes.
pub(super) struct Fitter {
    pub effort: usize,
}

struct Piece {
    samples: u32,
    shift: u8,
    terms: Vec<i32>,
}

impl Piece {
    fn segment(&self) -> Segment<'_> {
        Segment { samples: self.samples, shift: self.shift, terms: &self.terms }
    }
}

impl Fitter {
    /// Appends the curve of `values`. `None` once the effort is spent.
    pub fn curve(&mut self, bytes: &mut Vec<u8>, mut values: &[u8]) -> Option<()> {
        let mut pieces = Vec::new();
        while !values.is_empty() {
            let piece = self.longest(values)?;
            values = &values[piece.samples as usize..];
            pieces.push(piece);
        }
        encode_curve(bytes, pieces.iter().map(Piece::segment));
        Some(())
    }

    /// A piece for as many of the leading values as one can cover, with the fewest terms.
    fn longest(&mut self, values: &[u8]) -> Option<Piece> {
        let level = values.iter().take_while(|&&value| value == values[0]).count();
        let flat = quantise(&values[..level], &[f64::from(values[0])]);
        if level == values.len() {
            return flat;
        }
        // Doubles the length until it fails, then bisects.
        let (mut good, mut bad) = (level, values.len() + 1);
        while good + 1 < bad {
            let length = if bad > values.len() {
                (2 * good).max(16).min(values.len())
            } else {
                good.midpoint(bad)
            };
            match self.fit(&values[..length], TERMS.min(length - 1)) {
                Some(_) => good = length,
                None if self.effort == 0 => return None,
                None => bad = length,
            }
        }
        (2..=TERMS.min(good - 1)).find_map(|terms| self.fit(&values[..good], terms)).or(flat)
    }

    /// The polynomial with the least worst error, by Remez's exchange of one point at a time.
    fn fit(&mut self, values: &[u8], terms: usize) -> Option<Piece> {
        let count = values.len();
        let x =
            |at: usize| f64::from(Segment::position(count as u32, at as u32)) / f64::from(1 << 30);
        let mut points: Vec<usize> = (0..=terms).map(|point| point * (count - 1) / terms).collect();
        for _ in 0..EXCHANGES {
            self.effort = self.effort.saturating_sub(terms * (count + terms * terms));
            let (weights, level) =
                solve(points.iter().map(|&at| (x(at), f64::from(values[at]))), terms)?;
            // No polynomial does better on all the values than this one does on its points.
            if level.abs() >= 0.4999 || self.effort == 0 {
                return None;
            }
            let sum = |at: usize| -> f64 {
                chebyshev(x(at)).zip(&weights).map(|(term, weight)| term * weight).sum()
            };
            let errors = (0..count).map(|at| (at, f64::from(values[at]) - sum(at)));
            let (worst, error) = errors.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
            if error.abs() <= level.abs() + 1e-6 {
                return quantise(values, &weights);
            }
            exchange(&mut points, worst, (error > 0.0) == (level >= 0.0));
        }
        None
    }
}

/// Swaps a point in so that the errors still alternate. `like_first` says whether its error has
/// the sign of that at the first point.
fn exchange(points: &mut Vec<usize>, new: usize, like_first: bool) {
    let after = points.partition_point(|&point| point < new);
    let like_after = like_first == after.is_multiple_of(2);
    match (after, like_after) {
        (0, false) => {
            points.pop();
            points.insert(0, new);
        }
        (_, false) => points[after - 1] = new,
        (_, true) if after == points.len() => {
            points.remove(0);
            points.push(new);
        }
        (_, true) => points[after] = new,
    }
}

fn chebyshev(x: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some((1.0, x)), move |&(this, next)| Some((next, 2.0 * x * next - this)))
        .map(|pair| pair.0)
}

/// The weights of the polynomial that misses `points` by one level with alternating signs, and
/// that level.
fn solve(points: impl Iterator<Item = (f64, f64)>, terms: usize) -> Option<(Vec<f64>, f64)> {
    let row = |((x, y), sign): ((f64, f64), f64)| {
        let mut row = [0.0; TERMS + 2];
        row.iter_mut()
            .zip(chebyshev(x).take(terms).chain([sign, y]))
            .for_each(|(cell, value)| *cell = value);
        row
    };
    let mut rows: Vec<[f64; TERMS + 2]> =
        points.zip([1.0, -1.0].into_iter().cycle()).map(row).collect();
    for column in 0..=terms {
        let pivot = (column..=terms)
            .max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()))?;
        rows.swap(column, pivot);
        let lead = rows[column].map(|cell| cell / rows[column][column]);
        for row in &mut rows {
            let factor = row[column];
            row.iter_mut().zip(lead).for_each(|(cell, lead)| *cell -= factor * lead);
        }
        rows[column] = lead;
    }
    let mut weights: Vec<f64> = rows.iter().map(|row| row[terms + 1]).collect();
    let level = weights.pop().filter(|level| level.is_finite())?;
    Some((weights, level))
}

/// The coarsest whole coefficients with which the player gives exactly `values`.
fn quantise(values: &[u8], weights: &[f64]) -> Option<Piece> {
    (0..=15).rev().find_map(|shift: u8| {
        let unit = f64::from(1 << (16 - shift));
        let terms = weights.iter().rev().map(|weight| libm::round(weight * unit) as i32).collect();
        let piece = Piece { samples: values.len() as u32, shift, terms };
        let exact = (0..).zip(values).all(|(at, &value)| piece.segment().value(at) == value);
        exact.then_some(piece)
    })
}
