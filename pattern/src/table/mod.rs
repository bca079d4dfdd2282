//! Reads a timed table as people and spreadsheets save one. Text goes in, and rows of cells come
//! out, each with its line and its time. Every CSV that Glowline reads comes through here, so all
//! allow the same separators, line ends, titles, comments and spellings of a time.

pub(crate) mod cell;
pub(crate) mod number;

use std::borrow::Cow;

use csv::{ReaderBuilder, StringRecord};
use number::{Doubt, Unreadable};

/// The header is looked for in this many lines.
const TITLE_LINES: usize = 100;

/// A table whose header has been found.
pub(crate) struct Table<'a> {
    text: Cow<'a, str>,
    header: Header,
}

/// A row that is neither empty nor a comment.
pub(crate) struct Row {
    /// Its line in the file, from 1.
    pub line: u64,
    cells: StringRecord,
}

struct Header {
    /// Where its line begins in the text.
    offset: usize,
    names: Row,
    delimiter: u8,
    /// The column that says when a row is.
    clock: usize,
    unit: Unit,
}

/// What the clock's column counts.
#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Millis,
    Seconds,
    /// The header just says "time", so each cell must name its own.
    Unnamed,
    Frames,
}

impl<'a> Table<'a> {
    /// Finds the header: a line that names a column of times or of frame numbers, and some other
    /// column. [`text::decode_any`](crate::text::decode_any) makes the text of a file.
    pub fn find(text: &'a str) -> Option<Self> {
        let text: Cow<str> = if text.contains('\r') {
            text.replace("\r\n", "\n").replace('\r', "\n").into()
        } else {
            text.into()
        };
        let (mut offset, mut best) = (0, None::<Header>);
        for (line, content) in (1..).zip(text.split_inclusive('\n').take(TITLE_LINES)) {
            let readings =
                b",;\t|".iter().filter_map(|&by| Header::read(content, offset, line, by));
            // A title may look like a header, so the likeliest line wins, and the later of two.
            let reading = readings.max_by_key(|header| header.names.len());
            best = best.into_iter().chain(reading).max_by_key(Header::likelihood);
            if best.as_ref().is_some_and(|header| header.likelihood() == (2, true)) {
                break;
            }
            offset += content.len();
        }
        Some(Self { header: best?, text })
    }

    /// The names of the columns.
    pub fn header(&self) -> &Row {
        &self.header.names
    }

    /// The first column that has one of these names, which are in lower case with no punctuation.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        self.data_columns().find(|&column| names.contains(&&*plain(self.header().cell(column))))
    }

    /// All columns but the times, frame numbers, and any unnamed ones at the left.
    pub fn data_columns(&self) -> impl Iterator<Item = usize> {
        let names = self.header();
        (names.first_used()..names.len()).filter(|&column| {
            column != self.header.clock && !is_frame_name(&plain(names.cell(column)))
        })
    }

    /// Whether its rows have frame numbers, and no times.
    pub fn counts_frames(&self) -> bool {
        self.header.unit == Unit::Frames
    }

    /// The rows below the header.
    pub fn rows(&self) -> impl Iterator<Item = Row> {
        let table = &self.text.as_bytes()[self.header.offset..];
        let reader =
            ReaderBuilder::new().flexible(true).delimiter(self.header.delimiter).from_reader(table);
        // Rows of any length that are read from a string cannot fail.
        let rows = reader.into_records().map_while(Result::ok).map(move |cells| {
            let (byte, line) = cells.position().map_or((0, 1), |at| (at.byte(), at.line()));
            // The reader counts a record from the empty lines before it.
            let empty = table[byte as usize..].iter().take_while(|&&byte| byte == b'\n').count();
            Row { line: self.header().line + line - 1 + empty as u64, cells }
        });
        // A comment has a space after its sign, which a spreadsheet's #VALUE! has not.
        rows.filter(|row| row.len() > 0 && !row.cell(0).starts_with("# "))
    }

    /// A row's time, or why it has none.
    pub fn millis(&self, row: &Row) -> Result<u32, String> {
        let cell = row.cell(self.header.clock);
        let digits = cell.trim_end_matches(char::is_alphabetic);
        let no_time = || format!("{cell:?} is not a time");
        let unit = match &cell[digits.len()..] {
            "" => self.header.unit,
            own => time_unit(&own.to_lowercase()).ok_or_else(no_time)?,
        };
        let usual_mark = match self.header.delimiter {
            b',' => Some('.'),
            b';' => Some(','),
            _ => None,
        };
        let (doubt, factor) = match unit {
            Unit::Seconds => (Doubt::Decimal, 1000.0),
            Unit::Millis => (Doubt::Unless(usual_mark), 1.0),
            Unit::Unnamed | Unit::Frames => {
                return Err("the times have no unit; call their column time_ms or time_s".into());
            }
        };
        match number::parse(digits.trim_end(), doubt) {
            Ok(time) => Ok((time * factor).round() as u32),
            Err(Unreadable::NoNumber) => Err(no_time()),
            Err(Unreadable::Ambiguous) => Err(format!(
                "{cell:?} could have decimals or thousands; save the times with no thousands separator"
            )),
        }
    }

    /// A row's number, in a table that [counts frames](Self::counts_frames).
    pub fn frame(&self, row: &Row) -> Result<u32, String> {
        let cell = row.cell(self.header.clock);
        let number = number::parse(cell, Doubt::Unless(None)).ok();
        let whole = number.filter(|number| number.fract() == 0.0).map(|number| number as u32);
        whole.ok_or_else(|| format!("{cell:?} is not a frame number"))
    }
}

impl Row {
    /// A cell without the spaces around it. One beyond the row's end is empty.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default().trim()
    }

    /// How many cells it has, without the empty ones that a spreadsheet pads it with.
    pub fn len(&self) -> usize {
        (0..self.cells.len()).rfind(|&column| !self.cell(column).is_empty()).map_or(0, |at| at + 1)
    }

    fn first_used(&self) -> usize {
        self.cells.iter().take_while(|cell| cell.trim().is_empty()).count()
    }
}

impl Header {
    fn read(content: &str, offset: usize, line: u64, delimiter: u8) -> Option<Self> {
        let mut reader = ReaderBuilder::new().delimiter(delimiter).from_reader(content.as_bytes());
        let names = Row { line, cells: reader.headers().ok()?.clone() };
        let (first, end) = (names.first_used(), names.len());
        if end < first + 2 {
            return None;
        }
        let clocks = (first..end).filter_map(|column| {
            Some((column, clock_unit(&plain(names.cell(column)), column == first)?))
        });
        let (clock, unit) = clocks.min_by_key(|(_, unit)| *unit == Unit::Frames)?;
        Some(Self { offset, names, delimiter, clock, unit })
    }

    /// How well it names its clock, and whether that is its first column.
    fn likelihood(&self) -> (u8, bool) {
        let naming = match self.unit {
            Unit::Millis | Unit::Seconds => 2,
            Unit::Unnamed => 1,
            Unit::Frames => 0,
        };
        (naming, self.clock == self.names.first_used())
    }
}

/// A name in lower case, with only its letters and digits.
fn plain(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// What a column of this name counts. After the first column, "t" or "s" is more likely a channel.
fn clock_unit(name: &str, is_first: bool) -> Option<Unit> {
    if is_frame_name(name) {
        return Some(Unit::Frames);
    } else if !is_first && matches!(name, "t" | "s" | "ts") {
        return None;
    }
    match ["timestamp", "time", "t"].into_iter().find_map(|start| name.strip_prefix(start)) {
        Some("") => Some(Unit::Unnamed),
        rest => time_unit(rest.unwrap_or(name).trim_start_matches("in")),
    }
}

fn is_frame_name(name: &str) -> bool {
    let ending = name.strip_prefix("frame");
    matches!(ending, Some("" | "id" | "no" | "nr" | "num" | "number" | "index" | "idx"))
}

fn time_unit(name: &str) -> Option<Unit> {
    match name {
        "ms" | "msec" | "millis" | "milliseconds" => Some(Unit::Millis),
        "s" | "sec" | "secs" | "seconds" => Some(Unit::Seconds),
        _ => None,
    }
}
