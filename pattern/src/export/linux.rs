//! Writes a design as strings for the `pattern` trigger of Linux, which drives one channel.
//!
//! A string is pairs of a level and the ms in which it ramps to the next pair's level. It has to be
//! short, so fades are found in each channel's steps, and written as ramps.

use super::ExportError;
use super::design::Design;
use super::levels_csv::column_names;
use crate::import::LINUX_TICK_MS as TICK_MS;
use crate::lightness::bands;

/// The most pairs that the kernel keeps, and the most bytes of a write to sysfs.
const MOST_PAIRS: usize = 1024;
const MOST_BYTES: usize = 4095;
/// How far a ramp may be from the design, in CIE L*. The first that is short enough is taken.
const TOLERANCES: [u8; 4] = [0, 1, 2, 4];
/// Fewer steps than this are more likely a blink than a fade.
const FEWEST_RAMP_STEPS: usize = 3;

/// A level that a channel keeps for a time.
#[derive(Clone, Copy, PartialEq)]
struct Step {
    level: u8,
    start_ms: u32,
    end_ms: u32,
}

/// A ramp, or a hold if its ends are alike.
#[derive(Clone, Copy)]
struct Segment {
    from: u8,
    to: u8,
    start_ms: u32,
    end_ms: u32,
}

/// One line if all lit channels are alike, and otherwise a named line for each.
pub(super) fn write(design: &Design) -> Result<Vec<u8>, ExportError> {
    let lines = lines(design)?;
    let text = match lines.first() {
        None => format!("0 {} 0 0\n", design.duration_ms),
        Some(first) if lines.iter().all(|other| other.text == first.text) => first.text.clone(),
        Some(_) => {
            let names = column_names(design.board);
            let name = |line: &Line| names[line.channel].replace(char::is_control, " ");
            lines.iter().map(|line| format!("# {}\n{}", name(line), line.text)).collect()
        }
    };
    Ok(text.into_bytes())
}

pub(super) fn notes(design: &Design) -> Vec<String> {
    let mut notes = Vec::new();
    let tolerance = lines(design).into_iter().flatten().map(|line| line.tolerance).max();
    if let Some(tolerance @ 1..) = tolerance {
        notes.push(format!(
            "The design has more steps than Linux takes, so its fades are ramps within {tolerance} L* of it, or one step of duty."
        ));
    }
    if design.pattern.endless_loop() != Some(0..design.pattern.length_ms) {
        notes.push(
            "Linux repeats a pattern for ever. Write 1 to its repeat file to play it once.".into(),
        );
    }
    notes
}

struct Line {
    channel: usize,
    text: String,
    tolerance: u8,
}

/// A line for each channel that is ever lit.
fn lines(design: &Design) -> Result<Vec<Line>, ExportError> {
    let allowed = TOLERANCES.map(allowed_levels);
    let mut lines = Vec::new();
    for channel in 0..design.at(0).len() {
        let steps = steps(design, channel);
        if steps.iter().any(|step| step.level > 0) {
            let line = TOLERANCES.into_iter().zip(&allowed).find_map(|(tolerance, allowed)| {
                Some(Line { channel, text: text(&segments(&steps, allowed)?)?, tolerance })
            });
            lines.push(line.ok_or(ExportError::TooBusy)?);
        }
    }
    Ok(lines)
}

/// For each level: the lowest and highest that may stand for it. Off and on never swap.
fn allowed_levels(tolerance: u8) -> [[u8; 2]; 256] {
    let mut allowed = bands(tolerance.into());
    for (level, [low, high]) in (0..=255_u8).zip(&mut allowed).skip(1).filter(|_| tolerance > 0) {
        (*low, *high) = ((level - 1).clamp(1, *low), level.saturating_add(1).max(*high));
    }
    allowed
}

fn steps(design: &Design, channel: usize) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::new();
    for (start_ms, duties) in design.changes() {
        match steps.last_mut() {
            Some(last) if last.level == duties[channel] => continue,
            Some(last) => last.end_ms = start_ms,
            None => {}
        }
        steps.push(Step { level: duties[channel], start_ms, end_ms: design.duration_ms });
    }
    steps
}

/// Covers the steps from the left, each time with the longest ramp. `None` if that takes too many.
fn segments(steps: &[Step], allowed: &[[u8; 2]; 256]) -> Option<Vec<Segment>> {
    let (mut segments, mut rest) = (Vec::new(), steps);
    while let Some(&Step { level, start_ms, end_ms }) = rest.first() {
        // A ramp may begin within a hold. Its first step is then about as long as its second.
        let second = rest.get(1).map_or(0, |next| next.end_ms - next.start_ms);
        let firsts = [second.saturating_sub(TICK_MS), second.saturating_add(TICK_MS), second];
        let late_starts = firsts.into_iter().filter(|&ms| ms > 0 && ms < end_ms - start_ms);
        let starts = late_starts.map(|ms| end_ms - ms).chain([start_ms]);
        let ramps = starts.filter_map(|at_ms| longest_ramp(rest, at_ms, steps[0].level, allowed));
        let ramp = ramps.max_by_key(|ramp| ramp.end_ms);
        let hold_end_ms = ramp.map_or(end_ms, |ramp| ramp.start_ms);
        let hold = Segment { from: level, to: level, start_ms, end_ms: hold_end_ms };
        segments.extend((hold_end_ms > start_ms).then_some(hold).into_iter().chain(ramp));
        if segments.len() > MOST_PAIRS {
            return None;
        }
        let covered_ms = ramp.map_or(end_ms, |ramp| ramp.end_ms);
        rest = &rest[rest.partition_point(|step| step.start_ms < covered_ms)..];
    }
    Some(segments)
}

/// The longest ramp from a time in the first step on which the kernel shows only allowed levels.
/// After the last step comes `wrap_level`.
fn longest_ramp(
    steps: &[Step],
    start_ms: u32,
    wrap_level: u8,
    allowed: &[[u8; 2]; 256],
) -> Option<Segment> {
    let from = steps[0].level;
    let mut slopes = Slopes { least: f64::MIN, most: f64::MAX };
    // The furthest end that leads into the next step, and the furthest that needs a jump to it.
    let (mut joined, mut jumping) = (None, None);
    for (count, step) in (1..).zip(steps) {
        let [low, high] =
            allowed[usize::from(step.level)].map(|to| f64::from(to) - f64::from(from));
        for at_ms in [step.start_ms.max(start_ms), step.end_ms - 1] {
            slopes.narrow((at_ms - start_ms) / TICK_MS * TICK_MS, low, high);
        }
        if slopes.least > slopes.most {
            break;
        }
        let ms = f64::from(step.end_ms - start_ms);
        let ramp_to = |to: u8| {
            let slope = (f64::from(to) - f64::from(from)) / ms;
            let fits = count >= FEWEST_RAMP_STEPS && (slopes.least..=slopes.most).contains(&slope);
            fits.then_some((count, Segment { from, to, start_ms, end_ms: step.end_ms }))
        };
        joined = ramp_to(steps.get(count).map_or(wrap_level, |next| next.level)).or(joined);
        let lowest = (f64::from(from) + slopes.least * ms).floor() as u8;
        jumping = ramp_to(lowest).or_else(|| ramp_to(lowest.saturating_add(1))).or(jumping);
    }
    // A jump costs a pair, so it has to gain more than one step.
    let jumping = jumping.filter(|(count, _)| joined.is_none_or(|joined| *count > joined.0 + 1));
    jumping.or(joined).map(|(_, ramp)| ramp)
}

/// The slopes that a ramp may still have, in levels a ms.
struct Slopes {
    least: f64,
    most: f64,
}

impl Slopes {
    /// Keeps those that have risen by `low` to `high` at a tick. The kernel rounds towards 0.
    fn narrow(&mut self, tick_ms: u32, low: f64, high: f64) {
        let ms = f64::from(tick_ms);
        if tick_ms > 0 {
            let least = if low > 0.0 { low / ms } else { ((low - 1.0) / ms).next_up() };
            let most = if high < 0.0 { high / ms } else { ((high + 1.0) / ms).next_down() };
            (self.least, self.most) = (self.least.max(least), self.most.min(most));
        } else if low > 0.0 || high < 0.0 {
            (self.least, self.most) = (f64::MAX, f64::MIN);
        }
    }
}

/// Even a short hold ramps to its own level. Otherwise the kernel would keep it for a whole tick.
fn text(segments: &[Segment]) -> Option<String> {
    let mut pairs = Vec::new();
    for (segment, next) in segments.iter().zip(segments.iter().cycle().skip(1)) {
        pairs.push(format!("{} {}", segment.from, segment.end_ms - segment.start_ms));
        if segment.to != next.from || segments.len() == 1 {
            pairs.push(format!("{} 0", segment.to));
        }
    }
    let text = pairs.join(" ") + "\n";
    (pairs.len() <= MOST_PAIRS && text.len() <= MOST_BYTES).then_some(text)
}
