//! The variables, functions and operators of a formula, each with the line that explains it.
//! A saved project depends on what they give, so that never changes.

use std::f64::consts::{PI, TAU};

use libm::floor;

use super::{Function, Step};
use crate::noise;

/// What a formula knows of the time.
#[derive(Clone, Copy)]
pub(crate) struct Moment {
    pub seconds: f64,
    pub phase: f64,
}

/// What a formula knows of an LED. [`VARIABLES`] explains each.
#[derive(Clone, Copy, Default)]
pub(crate) struct Place {
    pub x: f64,
    pub y: f64,
    pub aspect: f64,
    pub angle: f64,
    pub radius: f64,
    pub along: f64,
    pub index: f64,
    pub count: f64,
    pub column: f64,
    pub row: f64,
    pub columns: f64,
    pub rows: f64,
}

pub(super) struct Variable {
    pub name: &'static str,
    pub step: Step,
    help: &'static str,
}

pub(super) struct Builtin {
    /// How it is called. An argument in square brackets may be left out.
    pub usage: &'static str,
    pub function: Function,
    help: &'static str,
}

/// The name that a formula gives a value to, to dim its colour.
pub(super) const BRIGHTNESS: &str = "brightness";
/// After this many units `noise` repeats in its first argument, so that it can loop.
const NOISE_PERIOD: i64 = 8;

const fn variable(name: &'static str, step: Step, help: &'static str) -> Variable {
    Variable { name, step, help }
}

const fn builtin(usage: &'static str, function: Function, help: &'static str) -> Builtin {
    Builtin { usage, function, help }
}

#[rustfmt::skip]
pub(super) const VARIABLES: &[Variable] = &[
    variable("phase", Step::OfMoment(|now| now.phase), "From 0 to 1 in each period"),
    variable("t", Step::OfMoment(|now| now.seconds), "The seconds since the clip began"),
    variable("x", Step::OfPlace(|led| led.x), "From 0 at the left to 1 at the right"),
    variable("y", Step::OfPlace(|led| led.y), "From 0 at the top to 1 at the bottom"),
    variable("aspect", Step::OfPlace(|led| led.aspect), "The LEDs' width over their height"),
    variable("angle", Step::OfPlace(|led| led.angle), "From 0 to 1, clockwise from the top"),
    variable("radius", Step::OfPlace(|led| led.radius), "From 0 in the middle to 1 at the furthest LED"),
    variable("place", Step::OfPlace(|led| led.along), "From 0 to 1 in the clip's direction"),
    variable("i", Step::OfPlace(|led| led.index), "The LED's index in its track, from 0"),
    variable("n", Step::OfPlace(|led| led.count), "How many LEDs the track has"),
    variable("column", Step::OfPlace(|led| led.column), "The LED's column, from 0"),
    variable("row", Step::OfPlace(|led| led.row), "The LED's row, from 0"),
    variable("columns", Step::OfPlace(|led| led.columns), "How many columns there are"),
    variable("rows", Step::OfPlace(|led| led.rows), "How many rows there are"),
    variable("pi", Step::Number(PI), "Half a turn, in radians"),
    variable("tau", Step::Number(TAU), "A whole turn, in radians"),
];

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[Builtin] = &[
    builtin("wave(a)", |[a, ..]| 0.5 - 0.5 * libm::cos(TAU * fract(a)), "Rises smoothly from 0 to 1 and falls again, as a goes from 0 to 1"),
    builtin("triangle(a)", |[a, ..]| 1.0 - (2.0 * fract(a) - 1.0).abs(), "The same in straight lines"),
    builtin("noise(a, [b], [c])", |at| noise::solid(at, NOISE_PERIOD), "Smooth hills from 0 to 1, one unit wide. It repeats when a has grown by 8"),
    builtin("random(a, [b], [c])", |at| noise::lattice(at.map(|part| floor(part) as i64)), "A fixed number from 0 to 1 for the whole parts of its arguments"),
    builtin("mix(a, b, share)", |[a, b, share]| a + (b - a) * share, "a at a share of 0, and b at 1"),
    builtin("smoothstep(from, to, a)", |[from, to, a]| smooth((a - from) / (to - from)), "From 0 to 1 as a goes from one to the other, with soft ends"),
    builtin("step(edge, a)", |[edge, a, _]| f64::from(a >= edge), "0 below the edge, and otherwise 1"),
    builtin("clamp(a, least, most)", |[a, least, most]| min(max(a, least), most), "a, kept within the two"),
    builtin("if(test, a, b)", |[test, a, b]| if test != 0.0 { a } else { b }, "a unless the test is 0, and then b"),
    builtin("min(a, b)", |[a, b, _]| min(a, b), "The smaller"),
    builtin("max(a, b)", |[a, b, _]| max(a, b), "The larger"),
    builtin("abs(a)", |[a, ..]| a.abs(), "a without its sign"),
    builtin("floor(a)", |[a, ..]| floor(a), "The whole number at or below a"),
    builtin("round(a)", |[a, ..]| floor(a + 0.5), "The nearest whole number"),
    builtin("fract(a)", |[a, ..]| fract(a), "How far a is above its floor"),
    builtin("sqrt(a)", |[a, ..]| libm::sqrt(a), "The square root"),
    builtin("pow(a, b)", |[a, b, _]| libm::pow(a, b), "a to the power of b, as a ^ b"),
    builtin("exp(a)", |[a, ..]| libm::exp(a), "e to the power of a"),
    builtin("log(a)", |[a, ..]| libm::log(a), "The natural logarithm"),
    builtin("sin(a)", |[a, ..]| libm::sin(a), "The sine of radians"),
    builtin("cos(a)", |[a, ..]| libm::cos(a), "The cosine of radians"),
    builtin("atan2(y, x)", |[y, x, _]| libm::atan2(y, x), "The direction of a point, in radians"),
    builtin("hypot(a, b)", |[a, b, _]| libm::sqrt(a * a + b * b), "The distance of a point from 0"),
];

/// Each operator between two values, with how tightly it binds.
pub(super) const OPERATORS: &[(&str, u8, Function)] = &[
    ("||", 1, |[a, b, _]| f64::from(a != 0.0 || b != 0.0)),
    ("&&", 2, |[a, b, _]| f64::from(a != 0.0 && b != 0.0)),
    ("==", 3, |[a, b, _]| f64::from(a == b)),
    ("!=", 3, |[a, b, _]| f64::from(a != b)),
    ("<=", 3, |[a, b, _]| f64::from(a <= b)),
    (">=", 3, |[a, b, _]| f64::from(a >= b)),
    ("<", 3, |[a, b, _]| f64::from(a < b)),
    (">", 3, |[a, b, _]| f64::from(a > b)),
    ("+", 4, |[a, b, _]| a + b),
    ("-", 4, |[a, b, _]| a - b),
    ("*", 5, |[a, b, _]| a * b),
    ("/", 5, |[a, b, _]| a / b),
    ("%", 5, |[a, b, _]| a - b * floor(a / b)),
    ("^", POWER, |[a, b, _]| libm::pow(a, b)),
];

/// How tightly a power binds: more than a sign before it, so that -2^2 is -4.
pub(super) const POWER: u8 = 6;

/// Everything that a formula can name, each as it is written and with what it means.
pub(crate) fn vocabulary() -> impl Iterator<Item = (&'static str, &'static str)> {
    let variables = VARIABLES.iter().map(|variable| (variable.name, variable.help));
    variables.chain(FUNCTIONS.iter().map(|builtin| (builtin.usage, builtin.help)))
}

impl Builtin {
    pub fn name(&self) -> &'static str {
        self.usage.split('(').next().unwrap_or_default()
    }

    pub fn takes(&self, arguments: usize) -> bool {
        let most = self.usage.split(',').count();
        (most - self.usage.matches('[').count()..=most).contains(&arguments)
    }
}

fn fract(a: f64) -> f64 {
    a - floor(a)
}

// The standard `min` and `max` may give either of 0 and -0, and platforms differ.
fn min(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}

fn max(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

fn smooth(share: f64) -> f64 {
    let share = min(max(share, 0.0), 1.0);
    share * share * (3.0 - 2.0 * share)
}
