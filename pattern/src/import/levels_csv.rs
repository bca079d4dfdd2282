//! A header, then rows of a time and a level for each channel.

use super::ImportError;
use super::frames::Collector;
use crate::text;

/// How long a table of one row lasts.
const LONE_ROW_MS: u32 = 1000;

pub(super) fn read(bytes: &[u8], frames: &mut Collector) -> Result<(), ImportError> {
    let text = text::decode(bytes).map_err(|_| ImportError::Unknown)?;
    let mut reader =
        csv::ReaderBuilder::new().flexible(true).trim(csv::Trim::All).from_reader(text.as_bytes());
    let header = reader.headers().map_err(|_| ImportError::Unknown)?;
    if header.get(0) != Some("time_ms") {
        return Err(ImportError::Unknown);
    }
    let columns = header.len();
    let chosen = frames.choose_channels(columns - 1)?;

    let (mut held, mut last_ms): (Option<(u32, Vec<u8>)>, u32) = (None, LONE_ROW_MS);
    for record in reader.records() {
        let record = record.map_err(|_| ImportError::Unknown)?;
        let line = record.position().map_or(0, csv::Position::line);
        let fail = |cause: String| ImportError::Line { line, cause };
        if record.len() != columns {
            return Err(fail(format!(
                "it has {} values, and the header has {columns}",
                record.len()
            )));
        }
        let at_ms: u32 =
            record[0].parse().map_err(|_| fail(format!("{:?} is not a time in ms", &record[0])))?;
        let level = |channel: usize| {
            let cell = &record[channel + 1];
            cell.parse().map_err(|_| fail(format!("{cell:?} is not a level from 0 to 255")))
        };
        let levels = chosen.clone().map(level).collect::<Result<Vec<u8>, ImportError>>()?;
        match held.replace((at_ms, levels)) {
            Some((before, _)) if before >= at_ms => {
                return Err(fail(format!("{at_ms} ms is not later than the row before it")));
            }
            Some((before, levels)) => {
                last_ms = at_ms - before;
                frames.push_channels(last_ms, &levels)?;
            }
            None if at_ms > 0 => frames.push_channels(at_ms, &[])?,
            None => {}
        }
    }
    held.map_or(Ok(()), |(_, levels)| frames.push_channels(last_ms, &levels))
}
