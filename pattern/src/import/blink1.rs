//! The pattern strings of blink(1): a count, then a colour, seconds and an LED for each step.

use super::{Gift, ImportError, Imported, Kind};
use crate::project::{
    Board, Clip, Color, Content, Easing, Keyframe, Leds, Pattern, Plays, Track, limits,
};

struct Step {
    color: Color,
    ms: u32,
    /// From 1, or 0 for all.
    led: usize,
}

pub(super) fn is_one(line: &str) -> bool {
    line.split_once(',').is_some_and(|(count, rest)| {
        count.trim().parse::<i64>().is_ok() && rest.trim_start().starts_with('#')
    })
}

pub(super) fn read(name: &str, line: &str, board: &Board) -> Result<Imported, ImportError> {
    let words: Vec<&str> = line.trim_end_matches(',').split(',').map(str::trim).collect();
    let damaged = |cause: String| ImportError::damaged("blink(1) pattern", cause);
    let (triples, []) = words[1..].as_chunks() else {
        return Err(damaged("each step needs a colour, seconds and an LED".into()));
    };
    if board.leds.is_empty() {
        return Err(ImportError::NoLeds);
    } else if triples.len() > limits::STEPS {
        return Err(ImportError::too_large("steps", limits::STEPS));
    }
    let step = |(number, [color, seconds, led]): (usize, &[&str; 3])| {
        let wrong =
            |word: &str, what: &str| damaged(format!("in step {number}, {word:?} is not {what}"));
        let ms = seconds
            .parse()
            .ok()
            .map(|seconds: f64| (seconds * 1000.0).round())
            .filter(|ms| *ms >= 0.0);
        let most = board.leds.len();
        Ok(Step {
            color: color.parse().map_err(|_| wrong(color, "a colour"))?,
            ms: ms.ok_or_else(|| wrong(seconds, "a number of seconds"))? as u32,
            led: led
                .parse()
                .ok()
                .filter(|led| *led <= most)
                .ok_or_else(|| wrong(led, &format!("an LED from 0 to {most}")))?,
        })
    };
    let steps = (1..).zip(triples).map(step).collect::<Result<Vec<Step>, ImportError>>()?;
    let length_ms = steps.iter().fold(0, |sum: u32, step| sum.saturating_add(step.ms)).max(1);
    if length_ms > limits::LENGTH_MS {
        return Err(ImportError::too_large("seconds", limits::LENGTH_MS as usize / 1000));
    }
    let plays = match words[0].parse().ok().filter(|count| *count <= u32::MAX / length_ms) {
        Some(0) => Plays::Forever,
        Some(1) => Plays::Once,
        Some(count) => Plays::Times(count),
        None => return Err(damaged(format!("it cannot be played {} times", words[0]))),
    };
    let mut leds: Vec<usize> = steps.iter().map(|step| step.led).collect();
    leds.sort_unstable();
    leds.dedup();
    let track = |led: usize| {
        let clips = vec![Clip::new(0, length_ms, Content::Keyframes(keys(&steps, led, plays)))];
        match led.checked_sub(1) {
            Some(place) => Track::new(&board.leds[place].name, Leds::List(vec![place]), clips),
            None => Track::new("All LEDs", Leds::All, clips),
        }
    };
    let pattern =
        Pattern { plays, ..Pattern::new(name, length_ms, leds.into_iter().map(track).collect()) };
    Ok(Imported { kind: Kind::Steps, notes: Vec::new(), gift: Gift::Pattern(pattern) })
}

/// Each step fades to its colour. A pattern that repeats starts from where it ends.
fn keys(steps: &[Step], led: usize, plays: Plays) -> Vec<Keyframe> {
    let applies = |step: &Step| step.led == 0 || step.led == led;
    let last = steps.iter().rfind(|step| applies(step)).filter(|_| plays != Plays::Once);
    let (mut color, mut at_ms, mut keys) =
        (last.map_or(Color::BLACK, |step| step.color), 0, Vec::new());
    for step in steps {
        if applies(step) {
            let ends = [(at_ms, color), (at_ms + step.ms, step.color)];
            keys.extend(ends.map(|(at_ms, color)| Keyframe { at_ms, color, ease: Easing::Linear }));
            color = step.color;
        }
        at_ms += step.ms;
    }
    keys.dedup();
    keys
}
