//! Turns other programs' files into patterns.

mod frames;
mod gif;
mod levels_csv;
mod sample;

use serde::{Deserialize, Serialize};

use crate::project::{Board, Pattern, Project, limits};

/// How to read a file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// Take values as PWM bytes: no gamma, balance or limiter.
    pub raw: bool,
    /// How many of the file's channels to pass over.
    pub skip_channels: usize,
}

/// What a file holds, which decides the options that apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Kind {
    /// Pixels, which are laid over the LEDs.
    Picture,
    /// Values for channels, in LED order.
    Channels,
}

/// An imported pattern.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Imported {
    /// What the file held.
    pub kind: Kind,
    /// The pattern, with one clip on every LED.
    pub pattern: Pattern,
    /// What the user should know: parts that were left out, and values that were assumed.
    pub notes: Vec<String>,
}

impl Imported {
    /// Puts it in a project. Returns the place of the pattern that shows it.
    pub fn add_to(self, project: &mut Project) -> usize {
        project.add_pattern(self.pattern)
    }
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
    import_with_progress(file_name, bytes, board, options, &mut |_| {})
}

/// The same, while `progress` hears how many frames have been read.
pub fn import_with_progress(
    file_name: &str,
    bytes: &[u8],
    board: &Board,
    options: &Options,
    progress: &mut dyn FnMut(usize),
) -> Result<Imported, ImportError> {
    if bytes.len() > limits::FILE_BYTES {
        return Err(ImportError::too_large("bytes", limits::FILE_BYTES));
    }
    if board.leds.is_empty() {
        return Err(ImportError::NoLeds);
    }
    let (stem, extension) = file_name.rsplit_once('.').unwrap_or((file_name, ""));
    let mut frames = frames::Collector::new(board, options, progress);
    let kind = if bytes.starts_with(b"GIF8") || extension.eq_ignore_ascii_case("gif") {
        gif::read(bytes, &mut frames).map(|()| Kind::Picture)?
    } else {
        levels_csv::read(bytes, &mut frames).map(|()| Kind::Channels)?
    };
    frames.finish(if stem.trim().is_empty() { "Imported" } else { stem }, kind)
}
