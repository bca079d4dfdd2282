//! Reads the rises and falls of a breath off a channel's samples.

use std::sync::LazyLock;

use super::excerpt::{Excerpt, Row};
use crate::render::light::BREATH_EXPONENT;

/// Below this height a channel counts as dark, and above the next as lit. A sample can miss the
/// very top or bottom of a breath that does not pause there.
const DARK: f64 = 0.12;
const LIT: f64 = 0.92;

/// For each duty: the height on the chips' ramp at which it shows, with a peak of 255.
static HEIGHTS: LazyLock<[f64; 256]> = LazyLock::new(|| {
    std::array::from_fn(|duty| libm::pow(duty as f64 / 255.0, 1.0 / f64::from(BREATH_EXPONENT)))
});

/// One channel in an excerpt.
#[derive(Clone, Copy)]
pub struct Trace<'a> {
    pub excerpt: &'a Excerpt<'a>,
    /// For a frame: the duty, and the peak of the breath that it belongs to.
    pub read: &'a dyn Fn(usize) -> [u8; 2],
    /// Whether a lit first frame is a jump from the dark, as an IS31FL3196A must make it.
    pub from_dark: bool,
}

/// A rise or a fall. A jump ends when it starts.
#[derive(Clone, Copy)]
pub struct Edge {
    pub rising: bool,
    pub start: f64,
    pub end: f64,
}

/// The times that a design asks for.
#[derive(Clone, Copy)]
pub struct Outline {
    pub starts_lit: bool,
    /// The time until its first edge.
    pub lead: f64,
    /// Rise, hold, fall and rest, where it has them.
    pub times: [Option<f64>; 4],
    /// When its first rise and fall are over.
    pub until: f64,
}

impl Trace<'_> {
    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        let mut lit = self.from_dark.then_some(false);
        let mut between: Vec<(f64, f64)> = Vec::new();
        self.excerpt.rows().map(Some).chain([None]).filter_map(move |row| {
            let Some(Row { frame, at, .. }) = row else {
                // An edge that the end cuts short.
                return ramp(&between).filter(|edge| Some(edge.rising) != lit);
            };
            let [duty, peak] = (self.read)(frame).map(|duty| HEIGHTS[usize::from(duty)]);
            let height = if duty > 0.0 { duty / peak } else { 0.0 };
            if DARK < height && height < LIT {
                between.push((at, height));
                return None;
            }
            let rising = height >= LIT;
            let crossed = lit.replace(rising).map_or(!between.is_empty(), |was| was != rising);
            let jump = Edge { rising, start: at, end: at };
            let edge = crossed
                .then(|| ramp(&between).filter(|edge| edge.rising == rising).unwrap_or(jump));
            between.clear();
            edge
        })
    }

    /// Whether it lights up and goes dark again far below its peak. An engine would hide that.
    pub fn has_faint_flash(&self) -> bool {
        // The brightest duty since it was last dark, and the peak that this belongs to.
        let mut flash: Option<[u8; 2]> = None;
        self.excerpt.rows().any(|row| match (self.read)(row.frame) {
            [0, _] => flash.replace([0; 2]).is_some_and(|[duty, peak]| 0 < duty && duty < peak / 2),
            sample => {
                flash = flash.map(|brightest| brightest.max(sample));
                false
            }
        })
    }

    pub fn outline(&self) -> Option<Outline> {
        let edges: Vec<Edge> = self.edges().take(3).collect();
        let first = edges.first()?;
        let mut times = [None; 4];
        for (index, edge) in edges.iter().enumerate().take(2) {
            let phase = if edge.rising { 0 } else { 2 };
            times[phase] = Some(edge.end - edge.start);
            times[phase + 1] = edges.get(index + 1).map(|next| (next.start - edge.end).max(0.0));
        }
        let until = edges.get(1).unwrap_or(first).end;
        Some(Outline { starts_lit: !first.rising, lead: first.start, times, until })
    }
}

/// The line through samples of time and height. Bright samples count for more, since rounding
/// moves their heights less.
fn ramp(samples: &[(f64, f64)]) -> Option<Edge> {
    let origin = samples.get(1)?.0;
    let mean = |of: &dyn Fn(f64, f64) -> f64| {
        let sum = |of: &dyn Fn(f64, f64) -> f64| -> f64 {
            samples.iter().map(|&(at, height)| height * height * of(at - origin, height)).sum()
        };
        sum(of) / sum(&|_, _| 1.0)
    };
    let (at, height) = (mean(&|at, _| at), mean(&|_, height| height));
    let slope = mean(&|t, h| (t - at) * (h - height)) / mean(&|t, _| (t - at) * (t - at));
    let [dark, lit] = [0.0, 1.0].map(|end: f64| origin + at + (end - height) / slope);
    (slope.abs() > 1e-9).then_some(Edge {
        rising: slope > 0.0,
        start: dark.min(lit),
        end: dark.max(lit),
    })
}
