//! Strings for the `pattern` trigger of Linux, which drives one channel.

use super::levels_csv::{column_names, row_times};
use super::{ExportError, Take};
use crate::import::LINUX_TICK_MS;

/// The most pairs that the kernel keeps, and the most bytes of a write to sysfs.
const MOST_PAIRS: usize = 1024;
const MOST_BYTES: usize = 4095;

/// One line if all lit channels are alike, and otherwise a named line for each.
pub(super) fn write(mut take: Take) -> Result<Vec<u8>, ExportError> {
    let names = column_names(&take.project.board);
    let mut courses: Vec<Vec<(u8, u64)>> = vec![Vec::new(); names.len()];
    let times = row_times(&take)?;
    for (&at_ms, &end_ms) in times.iter().zip(times.iter().skip(1).chain([&take.duration_ms])) {
        take.playback.seek(at_ms)?;
        for (course, duty) in courses.iter_mut().zip(take.playback.duties()) {
            match course.last_mut() {
                Some((level, ms)) if *level == duty => *ms += end_ms - at_ms,
                _ => course.push((duty, end_ms - at_ms)),
            }
            if course.len() > MOST_PAIRS {
                return Err(ExportError::TooBusy);
            }
        }
    }
    let lit =
        names.iter().zip(&courses).filter(|(_, course)| course.iter().any(|(level, _)| *level > 0));
    let lines = lit
        .map(|(name, course)| Ok((name, line(course)?)))
        .collect::<Result<Vec<_>, ExportError>>()?;
    let text = match lines.first() {
        None => line(&[(0, take.duration_ms)])?,
        Some((_, first)) if lines.iter().all(|(_, other)| other == first) => first.clone(),
        Some(_) => lines
            .iter()
            .map(|(name, line)| format!("# {}\n{line}", name.replace(char::is_control, " ")))
            .collect(),
    };
    Ok(text.into_bytes())
}

/// A level holds if it is shorter than the kernel's tick, or ramps to itself. One pair is too few.
fn line(course: &[(u8, u64)]) -> Result<String, ExportError> {
    let pairs = |&(level, ms): &(u8, u64)| match ms < LINUX_TICK_MS.into() && course.len() > 1 {
        true => format!("{level} {ms}"),
        false => format!("{level} {ms} {level} 0"),
    };
    let line = course.iter().map(pairs).collect::<Vec<String>>().join(" ") + "\n";
    if line.len() > MOST_BYTES { Err(ExportError::TooBusy) } else { Ok(line) }
}
