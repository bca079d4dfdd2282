//! Turns a blink(1) pattern string into a pattern. The string is a count, then a colour, seconds
//! and an LED for each step. A step fades from what the LED shows, which at first is nothing.

use super::frames::Collector;
use super::{Gift, ImportError, Imported, Kind, Setting};
use crate::project::{
    Board, Clip, Color, Content, Easing, Keyframe, Leds, Pattern, Plays, Track, limits,
};
use crate::render::light::{Light, lerp};

/// The time between the frames of a raw fade.
const FRAME_MS: usize = 20;
/// Counted passes are written out one after another, up to this many steps and this time.
const MOST_UNROLLED_STEPS: u64 = 10_000;
const LONGEST_UNROLLED_MS: u64 = 60 * 60 * 1000;

#[derive(Clone, Copy)]
struct Step {
    color: Color,
    ms: u32,
    /// From 1, or 0 for all.
    led: usize,
}

/// Steps as they lie on the pattern's timeline.
struct Timeline {
    steps: Vec<Step>,
    length_ms: u32,
    plays: Plays,
    /// Whether LEDs begin dark, or with the colour that they end on.
    starts_dark: bool,
}

pub(super) fn is_one(line: &str) -> bool {
    let mut words = line.split(',').map(str::trim);
    words.next().is_some_and(|count| count.parse::<i64>().is_ok())
        && words.next().is_some_and(|word| word.starts_with('#') || color(word).is_some())
}

pub(super) fn read(line: &str, mut frames: Collector) -> Result<Imported, ImportError> {
    let timeline = Timeline::parse(line, frames.board)?.with_first_pass(&mut frames.notes);
    if frames.options.raw {
        return timeline.raw_frames(frames);
    }
    let track = |led: usize| {
        let clips = vec![Clip::new(0, timeline.length_ms, Content::Keyframes(timeline.keys(led)))];
        match led.checked_sub(1) {
            Some(place) => {
                Track::new(&frames.board.leds[place].name, Leds::List(vec![place]), clips)
            }
            None => Track::new("All LEDs", Leds::All, clips),
        }
    };
    let tracks = timeline.leds().into_iter().map(track).collect();
    let pattern =
        Pattern { plays: timeline.plays, ..Pattern::new(frames.name, timeline.length_ms, tracks) };
    Ok(Imported::new(Kind::Steps, frames.notes, Gift::Pattern(pattern)).using([Setting::Raw]))
}

fn color(word: &str) -> Option<Color> {
    let digits = ["#", "0x", ""].into_iter().find_map(|start| word.strip_prefix(start))?;
    format!("#{digits}").parse().ok()
}

impl Timeline {
    /// One pass, which begins as it ends.
    fn parse(line: &str, board: &Board) -> Result<Self, ImportError> {
        let words: Vec<&str> = line.trim_end_matches(',').split(',').map(str::trim).collect();
        let damaged = |cause: String| ImportError::damaged("blink(1) pattern", cause);
        let (triples, []) = words[1..].as_chunks() else {
            return Err(damaged("each step needs a colour, seconds and an LED".into()));
        };
        if triples.len() > limits::STEPS {
            return Err(ImportError::too_large("steps", limits::STEPS));
        }
        let step = |(number, [hex, seconds, led]): (usize, &[&str; 3])| {
            let wrong = |word: &str, what: &str| {
                damaged(format!("in step {number}, {word:?} is not {what}"))
            };
            let ms = seconds.parse().ok().map(|seconds: f64| (seconds * 1000.0).round());
            let ms = ms.filter(|ms| *ms >= 0.0);
            let most = board.leds.len();
            let place = led.parse().ok().filter(|led| *led <= most);
            Ok(Step {
                color: color(hex).ok_or_else(|| wrong(hex, "a colour"))?,
                ms: ms.ok_or_else(|| wrong(seconds, "a number of seconds"))? as u32,
                led: place.ok_or_else(|| wrong(led, &format!("an LED from 0 to {most}")))?,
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
        Ok(Self { steps, length_ms, plays, starts_dark: plays == Plays::Once })
    }

    /// Puts a pass that fades from dark before the others, unless it would look the same.
    fn with_first_pass(self, notes: &mut Vec<String>) -> Self {
        let (length_ms, first) =
            (self.length_ms, Self { steps: self.steps.clone(), starts_dark: true, ..self });
        if self.leds().into_iter().all(|led| first.keys(led) == self.keys(led)) {
            return self;
        }
        let (passes, plays) = match self.plays {
            Plays::Times(count) => (count, Plays::Once),
            _ => (2, Plays::Loop { start_ms: length_ms, end_ms: 2 * length_ms }),
        };
        if u64::from(passes) * self.steps.len() as u64 > MOST_UNROLLED_STEPS
            || u64::from(passes) * u64::from(length_ms) > LONGEST_UNROLLED_MS
        {
            notes.push("The pattern is too long for a first pass of its own, so that begins with the last colour, and not from dark.".into());
            return self;
        }
        let steps = self.steps.repeat(passes as usize);
        Self { steps, length_ms: passes * length_ms, plays, starts_dark: true }
    }

    /// The LEDs that steps name, with 0 for all.
    fn leds(&self) -> Vec<usize> {
        let mut leds: Vec<usize> = self.steps.iter().map(|step| step.led).collect();
        leds.sort_unstable();
        leds.dedup();
        leds
    }

    fn keys(&self, led: usize) -> Vec<Keyframe> {
        let applies = |step: &&Step| step.led == 0 || step.led == led;
        let last = self.steps.iter().rfind(applies).filter(|_| !self.starts_dark);
        let (mut color, mut at_ms, mut keys) =
            (last.map_or(Color::BLACK, |step| step.color), 0, Vec::new());
        for step in &self.steps {
            if applies(&step) {
                let ends = [(at_ms, color), (at_ms + step.ms, step.color)];
                keys.extend(ends.map(|(at_ms, color)| Keyframe {
                    at_ms,
                    color,
                    ease: Easing::Linear,
                }));
                color = step.color;
            }
            at_ms += step.ms;
        }
        keys.dedup();
        // Of the keys at the very start, only the last ever shows.
        keys.drain(..keys.partition_point(|key| key.at_ms == 0).saturating_sub(1));
        keys
    }

    /// Keyframes go through the board's gamma, so duties need frames. They fade evenly in duty.
    fn raw_frames(&self, mut frames: Collector) -> Result<Imported, ImportError> {
        let keys: Vec<Vec<Keyframe>> =
            (1..=frames.board.leds.len()).map(|led| self.keys(led)).collect();
        let mut times = vec![0];
        let (mut start_ms, ends) = (0, matches!(self.plays, Plays::Once | Plays::Times(_)));
        let lights_at = |frames: &Collector, at_ms: u32| -> Vec<Light> {
            keys.iter().map(|keys| light_at(keys, at_ms, frames)).collect()
        };
        for step in self.steps.iter().filter(|step| step.ms > 0) {
            let is_steady = |keys: &Vec<Keyframe>| {
                let later = keys.partition_point(|key| key.at_ms <= start_ms);
                keys[later.saturating_sub(1)..]
                    .first_chunk()
                    .is_none_or(|[from, to]| from.color == to.color)
            };
            let stride = if keys.iter().all(is_steady) { step.ms as usize } else { FRAME_MS };
            times.extend((start_ms..start_ms + step.ms).step_by(stride));
            frames.check_room(times.len())?;
            start_ms += step.ms;
        }
        // The last frame stays lit, so it has to be the colour that the last fade arrives at.
        let last_ms = times.last().copied().unwrap_or(0);
        if ends && lights_at(&frames, last_ms) != lights_at(&frames, self.length_ms) {
            times.push(self.length_ms - 1);
        }
        times.dedup();
        times.push(self.length_ms);
        for pair in times.windows(2) {
            let shown_ms = if ends && pair[1] == self.length_ms { pair[1] } else { pair[0] };
            frames.push_lights(pair[1] - pair[0], &lights_at(&frames, shown_ms))?;
        }
        frames.plays = self.plays;
        frames.finish(Kind::Steps)
    }
}

fn light_at(keys: &[Keyframe], at_ms: u32, frames: &Collector) -> Light {
    let (before, after) = keys.split_at(keys.partition_point(|key| key.at_ms <= at_ms));
    let light = |key: &Keyframe| frames.gamma.light(key.color);
    match (before.last(), after.first()) {
        (Some(from), Some(to)) => {
            let share = (at_ms - from.at_ms) as f32 / (to.at_ms - from.at_ms) as f32;
            lerp(light(from), light(to), share)
        }
        (Some(key), None) | (None, Some(key)) => light(key),
        (None, None) => [0.0; 3],
    }
}
