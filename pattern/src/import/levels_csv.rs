//! A header, then rows of a time and a level for each channel.

use csv::{ReaderBuilder, StringRecord};

use super::frames::Collector;
use super::number::{self, Doubt, Unreadable};
use super::{ImportError, Imported, Kind};

/// How long a table of one row lasts.
const LONE_ROW_MS: u32 = 1000;
/// The header is looked for in this many lines.
const TITLE_LINES: usize = 100;

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Millis,
    Seconds,
}

struct Header {
    /// Where its line begins in the text, and the number of that line.
    offset: usize,
    line: u64,
    delimiter: u8,
    /// The column of the time. Those before it have no name.
    time: usize,
    channels: usize,
    /// None if the header just says "time".
    unit: Option<Unit>,
}

pub(super) fn is_one(text: &str) -> bool {
    find_header(text).is_some()
}

pub(super) fn read(text: &str, mut frames: Collector) -> Result<Imported, ImportError> {
    let text =
        if text.contains('\r') { &text.replace("\r\n", "\n").replace('\r', "\n") } else { text };
    let header = find_header(text).ok_or_else(|| no_header(text))?;
    let chosen = frames.choose_channels(header.channels)?;
    let table = &text.as_bytes()[header.offset..];
    let mut reader =
        ReaderBuilder::new().flexible(true).delimiter(header.delimiter).from_reader(table);
    let (mut record, mut held, mut last_ms) =
        (StringRecord::new(), None::<(u32, Vec<u8>)>, LONE_ROW_MS);
    while reader.read_record(&mut record).map_err(|error| ImportError::damaged("CSV", error))? {
        // A comment has a space after its sign, which a spreadsheet's #VALUE! has not.
        if used_cells(&record) == 0 || record[0].trim_start().starts_with("# ") {
            continue;
        }
        // The reader counts a record from the empty lines before it.
        let (byte, line) = record.position().map_or((0, 1), |at| (at.byte() as usize, at.line()));
        let line = header.line + line - 1
            + table[byte..].iter().take_while(|&&byte| byte == b'\n').count() as u64;
        let fail = |cause: String| ImportError::Line { line, cause };
        let found = used_cells(&record).saturating_sub(header.time + 1);
        if found != header.channels {
            return Err(fail(format!(
                "it has {found} levels, and the header has {}",
                header.channels
            )));
        }
        let at_ms = header.millis(record[header.time].trim()).map_err(fail)?;
        let levels =
            chosen.clone().map(|channel| level(record[header.time + 1 + channel].trim(), channel));
        match held.replace((at_ms, levels.collect::<Result<Vec<u8>, String>>().map_err(fail)?)) {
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
    held.map_or(Ok(()), |(_, levels)| frames.push_channels(last_ms, &levels))?;
    frames.finish(Kind::Channels)
}

/// The first line whose first name is that of a time, and which has more names. A title may begin
/// as a header does, so one that names its unit comes before one that does not.
fn find_header(text: &str) -> Option<Header> {
    let (mut offset, mut found) = (0, Vec::new());
    for (line, content) in (1..).zip(text.split_inclusive('\n').take(TITLE_LINES)) {
        let try_with = |delimiter: u8| {
            let mut reader =
                ReaderBuilder::new().delimiter(delimiter).from_reader(content.as_bytes());
            let names = reader.headers().ok()?;
            let time = names.iter().position(|name| !name.trim().is_empty())?;
            let name: String = names[time]
                .to_lowercase()
                .chars()
                .filter(|letter| letter.is_alphanumeric())
                .collect();
            let rest =
                ["timestamp", "time", "t"].into_iter().find_map(|start| name.strip_prefix(start));
            let unit = unit(rest.unwrap_or(&name).trim_start_matches("in"));
            let channels = used_cells(names) - time - 1;
            ((unit.is_some() || rest == Some("")) && channels > 0).then_some(Header {
                offset,
                line,
                delimiter,
                time,
                channels,
                unit,
            })
        };
        found.extend(
            b",;\t|".iter().copied().filter_map(try_with).max_by_key(|header| header.channels),
        );
        offset += content.len();
        if found.last().is_some_and(|header| header.unit.is_some()) {
            return found.pop();
        }
    }
    found.pop()
}

fn no_header(text: &str) -> ImportError {
    let names_time =
        |line: &str| ["time_ms", "time_s"].iter().any(|name| line.to_lowercase().contains(name));
    match (1..).zip(text.lines().take(TITLE_LINES)).find(|(_, content)| names_time(content)) {
        Some((line, _)) => ImportError::Line {
            line,
            cause: "the time must be the first column, with a column for each channel after it"
                .into(),
        },
        None if text.trim().is_empty() => ImportError::Mismatch("the file is empty".into()),
        None => ImportError::Unknown,
    }
}

fn unit(name: &str) -> Option<Unit> {
    match name {
        "ms" | "msec" | "millis" | "milliseconds" => Some(Unit::Millis),
        "s" | "sec" | "secs" | "seconds" => Some(Unit::Seconds),
        _ => None,
    }
}

/// A spreadsheet pads rows with empty cells.
fn used_cells(record: &StringRecord) -> usize {
    record.len() - record.iter().rev().take_while(|cell| cell.trim().is_empty()).count()
}

impl Header {
    fn millis(&self, cell: &str) -> Result<u32, String> {
        let digits = cell.trim_end_matches(char::is_alphabetic);
        let no_time = || format!("{cell:?} is not a time");
        let unit = match &cell[digits.len()..] {
            "" => self.unit.ok_or("the times have no unit; call their column time_ms or time_s")?,
            own => unit(&own.to_lowercase()).ok_or_else(no_time)?,
        };
        let usual_mark = [(b',', '.'), (b';', ',')]
            .into_iter()
            .find(|pair| pair.0 == self.delimiter)
            .map(|pair| pair.1);
        let (doubt, factor) = if unit == Unit::Seconds {
            (Doubt::Decimal, 1000.0)
        } else {
            (Doubt::Unless(usual_mark), 1.0)
        };
        match number::parse(digits.trim_end(), doubt) {
            Ok(time) => Ok((time * factor).round() as u32),
            Err(Unreadable::NoNumber) => Err(no_time()),
            Err(Unreadable::Ambiguous) => Err(format!(
                "{cell:?} could have decimals or thousands; save the times with no thousands separator"
            )),
        }
    }
}

fn level(cell: &str, channel: usize) -> Result<u8, String> {
    let value = number::parse(cell, Doubt::Decimal)
        .ok()
        .filter(|value| value.fract() == 0.0 && *value <= 255.0);
    value.map(|value| value as u8).ok_or_else(|| {
        format!("{cell:?}, for channel {}, is not a whole level from 0 to 255", channel + 1)
    })
}
