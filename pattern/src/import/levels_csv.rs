//! Turns a table into frames: each row has a time or a frame number, and a level for each channel.

use super::frames::Collector;
use super::{ImportError, Imported, Kind, Setting};
use crate::table::number::{self, Doubt};
use crate::table::{Row, Table};

/// How long a table of one timed row lasts.
const LONE_ROW_MS: u32 = 1000;
/// A column with such a name holds remarks, unless every cell of it is a number.
const REMARKS: &[&str] = &["note", "notes", "comment", "comments", "remark", "remarks", "label"];

pub(super) fn read(table: &Table, mut frames: Collector) -> Result<Imported, ImportError> {
    let (words, channels) = split_columns(table);
    let header = table.header();
    if channels.is_empty() {
        let cause = "none of its columns holds levels, which are numbers from 0 to 255".into();
        return Err(ImportError::Line { line: header.line, cause });
    }
    for &column in &words {
        let name = header.cell(column);
        frames.notes.push(format!("The column {name:?} holds no levels, and is skipped."));
    }
    let chosen = frames.choose_channels(channels.len())?;
    // A remark in the last column may have separators in it.
    let is_open_ended = words.last() == Some(&(header.len() - 1));
    let mut clock = Clock { table, frame_ms: frames.options.frame_ms.max(1), first_frame: None };
    let (mut held, mut last_ms) = (None::<(u32, Vec<u8>)>, LONE_ROW_MS);
    for row in table.rows() {
        let fail = |cause: String| ImportError::Line { line: row.line, cause };
        let surplus = if is_open_ended { 0 } else { row.len().saturating_sub(header.len()) };
        let cells = row.len();
        let found = channels.partition_point(|&column| column < cells) + surplus;
        if found != channels.len() {
            let (levels, wanted) = (if found == 1 { "level" } else { "levels" }, channels.len());
            return Err(fail(format!("it has {found} {levels}, and the header has {wanted}")));
        }
        let at_ms = clock.millis(&row).map_err(fail)?;
        let levels = chosen.clone().map(|channel| level(row.cell(channels[channel]), channel));
        match held.replace((at_ms, levels.collect::<Result<Vec<u8>, String>>().map_err(fail)?)) {
            Some((before, _)) if before >= at_ms && table.counts_frames() => {
                return Err(fail("its frame number is not above the one before it".into()));
            }
            Some((before, _)) if before >= at_ms => {
                return Err(fail(format!(
                    "its time of {at_ms} ms is not later than the {before} ms before it"
                )));
            }
            Some((before, levels)) => {
                last_ms = at_ms - before;
                frames.push_channels(last_ms, &levels)?;
            }
            None if at_ms > 0 => frames.push_channels(at_ms, &[])?,
            None => {}
        }
    }
    if table.counts_frames() {
        last_ms = clock.frame_ms;
        frames.used.push(Setting::FrameMs);
        frames.notes.push(format!("The rows have no times, so each frame gets {last_ms} ms."));
    }
    held.map_or(Ok(()), |(_, levels)| frames.push_channels(last_ms, &levels))?;
    frames.finish(Kind::Channels)
}

/// Gives each row its time. Frame numbers count from that of the first row.
struct Clock<'a> {
    table: &'a Table<'a>,
    frame_ms: u32,
    first_frame: Option<u32>,
}

impl Clock<'_> {
    fn millis(&mut self, row: &Row) -> Result<u32, String> {
        if !self.table.counts_frames() {
            return self.table.millis(row);
        }
        let frame = self.table.frame(row)?;
        let frames = frame.saturating_sub(*self.first_frame.get_or_insert(frame));
        Ok(frames.saturating_mul(self.frame_ms))
    }
}

/// The columns of words, and those of levels. A column with both is one of levels, so that a
/// mistyped level is refused and does not shift the channels after it.
fn split_columns(table: &Table) -> (Vec<usize>, Vec<usize>) {
    let is_number = |cell: &str| number::parse(cell, Doubt::Decimal).is_ok();
    let mut numberless: Vec<(usize, bool)> = table.data_columns().map(|at| (at, false)).collect();
    for row in table.rows() {
        numberless.retain_mut(|(column, has_word)| {
            *has_word |= row.cell(*column).starts_with(char::is_alphabetic);
            !is_number(row.cell(*column))
        });
        if numberless.is_empty() {
            break;
        }
    }
    let remarks =
        table.column(REMARKS).filter(|&at| table.rows().any(|row| !is_number(row.cell(at))));
    let is_words = |&column: &usize| {
        remarks == Some(column) || numberless.binary_search(&(column, true)).is_ok()
    };
    table.data_columns().partition(is_words)
}

fn level(cell: &str, channel: usize) -> Result<u8, String> {
    let value = number::parse(cell, Doubt::Decimal)
        .ok()
        .filter(|value| value.fract() == 0.0 && *value <= 255.0);
    value.map(|value| value as u8).ok_or_else(|| {
        format!("{cell:?}, for channel {}, is not a whole level from 0 to 255", channel + 1)
    })
}
