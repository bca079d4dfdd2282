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

/// When there is a row.
fn row_times(take: &Take) -> Result<Vec<u64>, ExportError> {
    let mut rows = take.lone_pattern().map_or_else(|| changes(take), |at| frames(take, at))?;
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

/// The times at which the light changes, whatever layers and inputs make of it.
fn changes(take: &Take) -> Result<Vec<u64>, ExportError> {
    let mut playback = take.again()?;
    let stride = if take.has_engines() { engine_stride(take) } else { take.duration_ms };
    let (mut rows, mut shown, mut at_ms) = (Vec::new(), None, 0);
    while at_ms < take.duration_ms {
        playback.seek(at_ms)?;
        let duties = Some(playback.duties());
        if duties != shown {
            rows.push(at_ms);
            within_limit(rows.len() * 8)?;
        }
        shown = duties;
        at_ms = playback.next_due().unwrap_or(u64::MAX).min(at_ms + stride);
    }
    Ok(rows)
}

/// The times of a lone pattern's frames, pass after pass.
fn frames(take: &Take, place: usize) -> Result<Vec<u64>, ExportError> {
    let (pattern, levels) = (&take.project.patterns[place], render(take.project, place)?);
    let straight = take.is_finishing && matches!(pattern.plays, Plays::Loop { .. });
    let (mut rows, mut elapsed) = (Vec::new(), 0);
    while elapsed < take.duration_ms {
        rows.push(elapsed);
        within_limit(rows.len() * 8)?;
        let position = if straight { elapsed as u32 } else { pattern.position_ms(elapsed) };
        let later = levels.times().partition_point(|&time| time <= position);
        let Some(next) = levels.times().get(later) else { break };
        elapsed += u64::from(next - position);
    }
    if take.has_engines() {
        rows.extend(engine_steps(take, &rows, pattern.frame_ms)?);
        rows.sort_unstable();
    }
    Ok(rows)
}

/// How often an engine's light is looked at: each millisecond, in a take of up to 100 s.
fn engine_stride(take: &Take) -> u64 {
    take.duration_ms.div_ceil(100_000).max(1)
}

/// The times at which an engine changes the light within a hold of the design, as its own times
/// differ a little.
fn engine_steps(take: &Take, rows: &[u64], frame_ms: u32) -> Result<Vec<u64>, ExportError> {
    let (mut playback, mut steps, stride) = (take.again()?, Vec::new(), engine_stride(take));
    for (&start, &end) in rows.iter().zip(rows.iter().skip(1).chain([&take.duration_ms])) {
        if end - start <= 2 * u64::from(frame_ms) {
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
