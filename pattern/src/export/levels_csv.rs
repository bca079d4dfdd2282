//! What the simulated chips show, in the table that the importer reads.

use super::{ExportError, Take, within_limit};
use crate::project::{Board, Plays};
use crate::render;
use crate::table::cell;

pub(super) fn write(mut take: Take) -> Result<Vec<u8>, ExportError> {
    let board = &take.project.board;
    let names: String =
        column_names(board).iter().map(|name| format!(",{}", cell::write(name))).collect();
    let mut text = format!("time_ms{names}\n");
    for at_ms in row_times(&take)? {
        take.playback.seek(at_ms)?;
        text += &at_ms.to_string();
        for duty in take.playback.duties() {
            text.push(',');
            text += &duty.to_string();
        }
        text.push('\n');
        within_limit(text.len())?;
    }
    Ok(text.into_bytes())
}

/// The times of the design's frames, pass after pass.
fn row_times(take: &Take) -> Result<Vec<u64>, ExportError> {
    let levels = render(take.project, take.place)?;
    let finishing = take.last_ms == take.duration_ms;
    let straight = finishing && matches!(take.pattern.plays, Plays::Loop { .. });
    let (mut rows, mut elapsed) = (Vec::new(), 0);
    while elapsed < take.duration_ms {
        rows.push(elapsed);
        within_limit(rows.len() * 8)?;
        let position = if straight { elapsed as u32 } else { take.pattern.position_ms(elapsed) };
        let later = levels.times().partition_point(|&time| time <= position);
        let Some(next) = levels.times().get(later) else { break };
        elapsed += u64::from(next - position);
    }
    if take.has_engines {
        rows.extend(engine_steps(take, &rows)?);
        rows.sort_unstable();
    }
    // A reader gives the last row the length of the one before it, so make that true.
    let end = take.duration_ms;
    match rows[..] {
        [.., before, last] if last - before == end - last => {}
        [.., last] if (end - last).is_multiple_of(2) => rows.push(last + (end - last) / 2),
        _ => {
            rows.extend([end.saturating_sub(2), end.saturating_sub(1)]);
            rows.sort_unstable();
            rows.dedup();
        }
    }
    Ok(rows)
}

/// The times at which an engine changes the light within a hold of the design, as its own times
/// differ a little. They are found to the millisecond, in a take of up to 100 s.
fn engine_steps(take: &Take, rows: &[u64]) -> Result<Vec<u64>, ExportError> {
    let mut playback = take.playback.again(&take.project.board, take.place)?;
    if take.last_ms == take.duration_ms {
        playback.finish();
    }
    let (mut steps, stride) = (Vec::new(), take.duration_ms.div_ceil(100_000).max(1));
    for (&start, &end) in rows.iter().zip(rows.iter().skip(1).chain([&take.duration_ms])) {
        if end - start <= 2 * u64::from(take.pattern.frame_ms) {
            continue;
        }
        let mut shown = None;
        for at_ms in (start..end).step_by(stride as usize) {
            playback.seek(at_ms)?;
            let duties = playback.duties();
            steps.extend(
                shown.replace(duties.clone()).filter(|before| *before != duties).map(|_| at_ms),
            );
        }
    }
    Ok(steps)
}

/// A name for each channel, in LED order.
pub(super) fn column_names(board: &Board) -> Vec<String> {
    let mut names = Vec::new();
    for led in &board.leds {
        let suffixes: &[&str] = if led.is_rgb() { &[" R", " G", " B"] } else { &[""] };
        names.extend(suffixes.iter().map(|suffix| format!("{}{suffix}", led.name)));
    }
    names
}
