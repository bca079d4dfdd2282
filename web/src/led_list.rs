//! Lists of LEDs as a user writes them: "1-4, 9", counted from 1.

use crate::form::{Control, Form};

impl Form {
    /// A list of LEDs on a board that has `count`.
    pub fn leds(&mut self, label: &str, leds: &mut Vec<usize>, count: usize) -> bool {
        let control = Control::Text { unit: "", empty: "Such as 1-4, 9" };
        self.parsed(label, control, write(leds), leds, |text| {
            read(text, count).ok_or(format!("List LEDs from 1 to {count}, such as 1-4, 9."))
        })
    }
}

fn write(leds: &[usize]) -> String {
    let run = |run: &[usize]| match run {
        [first, .., last] => format!("{}-{}", first.saturating_add(1), last.saturating_add(1)),
        _ => run[0].saturating_add(1).to_string(),
    };
    leds.chunk_by(|a, b| a.abs_diff(*b) == 1).map(run).collect::<Vec<String>>().join(", ")
}

fn read(text: &str, count: usize) -> Option<Vec<usize>> {
    let place =
        |text: &str| text.trim().parse::<usize>().ok()?.checked_sub(1).filter(|at| *at < count);
    let (mut leds, mut seen) = (Vec::new(), vec![false; count]);
    for part in text.split(',').filter(|part| !part.trim().is_empty()) {
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        let (first, last) = (place(first)?, place(last)?);
        let run =
            (0..=first.abs_diff(last)).map(|n| if first < last { first + n } else { first - n });
        leds.extend(run.filter(|&led| !std::mem::replace(&mut seen[led], true)));
    }
    Some(leds)
}
