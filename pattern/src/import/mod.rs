//! Turns other programs' files into patterns.

mod frames;
mod gif;
mod levels_csv;
mod sample;

use crate::project::{Board, Pattern, limits};

/// How to read a file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Take values as PWM bytes: no gamma, balance or limiter.
    pub raw: bool,
    /// How many of the file's channels to pass over.
    pub skip_channels: usize,
}

/// An imported pattern.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Imported {
    /// The pattern, with one clip on every LED.
    pub pattern: Pattern,
    /// What the user should know: parts that were left out, and values that were assumed.
    pub notes: Vec<String>,
}

/// Why a file was not imported.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum ImportError {
    #[error("this is not a kind of file that Glowline imports; it reads GIF and levels CSV")]
    Unknown,
    #[error("the {format} is damaged: {cause}")]
    Damaged { format: &'static str, cause: String },
    #[error("line {line}: {cause}")]
    Line { line: u64, cause: String },
    #[error("the file has more than {limit} {what}, which is the most that Glowline imports")]
    TooLarge { what: &'static str, limit: u64 },
    #[error("the file has no frames")]
    Empty,
    #[error("the file has {channels} channels, so it cannot start at channel {first}")]
    FirstChannel { first: usize, channels: usize },
    #[error("the board has no LEDs to import onto")]
    NoLeds,
}

impl ImportError {
    fn too_large(what: &'static str, limit: usize) -> Self {
        Self::TooLarge { what, limit: limit as u64 }
    }
}

/// Imports a file. Its content tells its kind, and its name becomes the pattern's.
pub fn import(
    file_name: &str,
    bytes: &[u8],
    board: &Board,
    options: &Options,
) -> Result<Imported, ImportError> {
    if bytes.len() > limits::FILE_BYTES {
        return Err(ImportError::too_large("bytes", limits::FILE_BYTES));
    }
    if board.leds.is_empty() {
        return Err(ImportError::NoLeds);
    }
    let (stem, extension) = file_name.rsplit_once('.').unwrap_or((file_name, ""));
    let mut frames = frames::Collector::new(board, options);
    if bytes.starts_with(b"GIF8") || extension.eq_ignore_ascii_case("gif") {
        gif::read(bytes, &mut frames)?;
    } else {
        levels_csv::read(bytes, &mut frames)?;
    }
    frames.finish(if stem.trim().is_empty() { "Imported" } else { stem })
}
