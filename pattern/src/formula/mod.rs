//! The language of formula clips. Text goes in, and a [`Program`] comes out that gives each LED a
//! place on a gradient and a brightness. `docs/clips.md` describes it for users.
//!
//! A program is a list of steps that each read earlier ones, so it cannot loop, and its length
//! bounds its time. It uses IEEE arithmetic and `libm` alone, and so gives the same bits everywhere.

mod parse;
mod words;

use std::ops::Range;

pub(crate) use words::{Moment, Place, vocabulary};

/// Why a formula cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("at character {}: {cause}", at.start + 1)]
#[non_exhaustive]
pub struct FormulaError {
    /// The characters at fault, counted from 0. It is empty where something is missing at the end.
    pub at: Range<usize>,
    /// What is wrong, and what would be right.
    pub cause: String,
}

/// A function of up to three values. Those that it does not take are 0.
type Function = fn([f64; 3]) -> f64;

#[derive(Clone, Copy)]
enum Step {
    Number(f64),
    OfMoment(fn(&Moment) -> f64),
    OfPlace(fn(&Place) -> f64),
    /// A function, and the steps that give its values.
    Call(Function, [usize; 3]),
}

pub(crate) struct Program {
    steps: Vec<Step>,
    /// The steps whose value is the same for all LEDs, and the others.
    per_frame: Vec<usize>,
    per_led: Vec<usize>,
    /// The steps that give the results.
    value: usize,
    brightness: usize,
    /// Whether it reads the time.
    pub moves: bool,
}

impl Program {
    pub fn new(source: &str) -> Result<Self, FormulaError> {
        let parse::Parsed { steps, value, brightness } = parse::parse(source)?;
        let mut varies = Vec::new();
        for step in &steps {
            varies.push(match step {
                Step::Number(_) | Step::OfMoment(_) => false,
                Step::OfPlace(_) => true,
                Step::Call(_, arguments) => arguments.iter().any(|&step| varies[step]),
            });
        }
        let (per_led, per_frame) = (0..steps.len()).partition(|&step| varies[step]);
        let moves = steps.iter().any(|step| matches!(step, Step::OfMoment(_)));
        Ok(Self { steps, per_frame, per_led, value, brightness, moves })
    }

    pub fn steps_per_frame(&self, leds: usize) -> u64 {
        self.per_frame.len() as u64 + self.per_led.len() as u64 * leds as u64
    }

    /// The value and the brightness at each place, both from 0 to 1. What is no number counts as 0.
    pub fn run(&self, moment: Moment, places: &[Place]) -> impl Iterator<Item = [f32; 2]> {
        let mut values = vec![0.0; self.steps.len()];
        self.take(&self.per_frame, &moment, &Place::default(), &mut values);
        places.iter().map(move |place| {
            self.take(&self.per_led, &moment, place, &mut values);
            let share = |value: f64| if value > 0.0 { value.min(1.0) as f32 } else { 0.0 };
            [share(values[self.value]), share(values[self.brightness])]
        })
    }

    fn take(&self, steps: &[usize], moment: &Moment, place: &Place, values: &mut [f64]) {
        for &step in steps {
            values[step] = match self.steps[step] {
                Step::Number(number) => number,
                Step::OfMoment(read) => read(moment),
                Step::OfPlace(read) => read(place),
                Step::Call(function, [a, b, c]) => function([values[a], values[b], values[c]]),
            };
        }
    }
}
