//! The `pattern` trigger of Linux: pairs of a brightness and the ms in which it moves to the next.

use super::frames::Collector;
use super::{ImportError, Imported, Kind};

/// The kernel moves a ramp on at this interval, and holds a pair that is shorter.
pub(crate) const TICK_MS: u32 = 50;

pub(super) fn is_one(line: &str) -> bool {
    line.split_whitespace().take(2).filter(|word| word.parse::<i64>().is_ok()).count() == 2
}

pub(super) fn read(text: &str, mut frames: Collector) -> Result<Imported, ImportError> {
    let mut numbers: Vec<u32> = Vec::new();
    for (line, content) in (1..).zip(text.replace("\r\n", "\n").split(['\n', '\r'])) {
        let fail = |cause: String| ImportError::Line { line, cause };
        if content.trim_start().starts_with('#') {
            match numbers.is_empty() {
                true => continue,
                false => {
                    return Err(fail("a second pattern begins here; import one at a time".into()));
                }
            }
        }
        for word in content.trim().trim_matches(['"', '\'']).split_whitespace() {
            let (most, what) = if numbers.len().is_multiple_of(2) {
                (255, "a brightness from 0 to 255")
            } else {
                (u32::MAX, "a time in ms")
            };
            numbers.push(
                word.parse()
                    .ok()
                    .filter(|value| *value <= most)
                    .ok_or_else(|| fail(format!("{word:?} is not {what}")))?,
            );
        }
    }
    let (pairs, []) = numbers.as_chunks() else {
        return Err(ImportError::damaged("pattern", "its last brightness has no time"));
    };
    if pairs.iter().map(|[brightness, _]| *brightness).max() == Some(1) {
        frames.notes.push("The highest brightness is 1, and is taken as a duty of 1 in 255. For a GPIO LED, 1 is fully on; if that was meant, write 255.".into());
    }
    frames.take_as_raw();
    let channels = frames.board.outputs().len();
    for (&[from, ms], &[to, _]) in pairs.iter().zip(pairs.iter().cycle().skip(1)) {
        let step = if from == to { ms.max(1) } else { TICK_MS };
        for at_ms in (0..ms).step_by(step as usize) {
            let level = i64::from(from)
                + (i64::from(to) - i64::from(from)) * i64::from(at_ms) / i64::from(ms);
            frames.push_channels(step.min(ms - at_ms), &vec![level as u8; channels])?;
        }
    }
    frames.finish(Kind::Steps)
}
