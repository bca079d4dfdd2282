//! Turns a compiled project into files for firmware and for other programs.

mod animation;
mod arduino;
mod bus_csv;
mod c;
mod c_config;
mod c_player;
mod design;
mod fseq;
mod levels_csv;
mod linux;
mod names;
mod palette;
mod rust;
mod vcd;
mod zip;

pub use animation::Framing;
pub use c_player::{PlayerFiles, is_player_file, player_files, zip_with_player};
use design::Design;
pub use design::notes;
use glowline_protocol::Program;
use glowline_sim::Transfer;

use crate::project::{Pattern, Problem, Project, limits};
use crate::{Compiled, Playback, PlaybackError};

/// A kind of exported file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "`description` says what each is")]
pub enum Format {
    Program,
    C,
    Rust,
    BusCsv,
    Vcd,
    LevelsCsv,
    Gif,
    Fseq,
    Linux,
    Apng,
    Arduino,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::C,
        Self::Rust,
        Self::Program,
        Self::BusCsv,
        Self::Vcd,
        Self::LevelsCsv,
        Self::Gif,
        Self::Apng,
        Self::Fseq,
        Self::Linux,
        Self::Arduino,
    ];

    /// The format with this name on the command line.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name))
    }

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        self.labels().0
    }

    /// The usual end of its file name.
    pub fn extension(self) -> &'static str {
        self.labels().1
    }

    /// What it holds.
    pub fn description(self) -> &'static str {
        self.labels().2
    }

    /// Whether it holds a [`Span`], rather than every pattern.
    pub fn holds_one_pattern(self) -> bool {
        !matches!(self, Self::Program | Self::C | Self::Arduino | Self::Rust)
    }

    /// Whether it is a picture of the LEDs, and so takes a [`Framing`].
    pub fn is_picture(self) -> bool {
        matches!(self, Self::Gif | Self::Apng)
    }

    /// The files that go beside it, each with its name. They are the same for every project.
    /// [`player_files`] also gives a configuration that makes the C player smaller.
    pub fn companions(self) -> &'static [(&'static str, &'static str)] {
        if self == Self::C { &c_player::SOURCES } else { &[] }
    }

    fn labels(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Program => ("program", "glow", "The compiled program, for a player"),
            Self::C => ("c", "h", "A C header, with a portable player beside it"),
            Self::Arduino => ("arduino", "zip", "A library that the Arduino IDE installs"),
            Self::Rust => ("rust", "rs", "A Rust module for glowline-protocol's player"),
            Self::Vcd => ("vcd", "vcd", "The I2C wires, for PulseView"),
            Self::Gif => ("gif", "gif", "An animated GIF of the preview"),
            Self::Apng => ("apng", "png", "An animated PNG of the preview, in full colour"),
            Self::Fseq => ("fseq", "fseq", "A sequence for xLights and FPP"),
            Self::Linux => ("linux", "txt", "A string for the pattern trigger of Linux"),
            Self::BusCsv => ("bus-csv", "bus.csv", "Every I2C transfer, with its time"),
            Self::LevelsCsv => ("levels-csv", "levels.csv", "Every channel's duty over time"),
        }
    }
}

/// What to export, for the formats that hold one pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// The pattern's place in the project.
    pub pattern: usize,
    /// How long to play it. By default to its end, with an endless loop played once.
    pub duration_ms: Option<u32>,
}

/// Why nothing was exported.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum ExportError {
    #[error(transparent)]
    Project(#[from] Problem),
    #[error(transparent)]
    Playback(#[from] PlaybackError),
    #[error("the file would be too large; export a shorter time")]
    TooLarge,
    #[error(
        "a channel changes more often than a Linux pattern can hold; export a shorter time, or raise the frame time"
    )]
    TooBusy,
    #[error("a picture's longer side has {least} to {most} pixels, not {0}", least = Framing::SIDES.start(), most = Framing::SIDES.end())]
    Side(u32),
}

/// Exports a project, given what it compiles to.
pub fn export(
    project: &Project,
    compiled: &Compiled,
    format: Format,
    span: Span,
) -> Result<Vec<u8>, ExportError> {
    export_framed(project, compiled, format, span, Framing::default())
}

/// The same, with a choice of how a [picture](Format::is_picture) shows the LEDs.
pub fn export_framed(
    project: &Project,
    compiled: &Compiled,
    format: Format,
    span: Span,
    framing: Framing,
) -> Result<Vec<u8>, ExportError> {
    let take = || Take::new(project, compiled, span);
    match format {
        Format::Program => Ok(compiled.program.clone()),
        Format::C => c::write(project, compiled),
        Format::Arduino => arduino::write(project, compiled),
        Format::Rust => rust::write(project, compiled),
        Format::Vcd => vcd::write(take()?),
        Format::Gif => animation::gif(take()?, framing),
        Format::Apng => animation::apng(take()?, framing),
        Format::Fseq => fseq::write(&Design::new(project, span)?),
        Format::Linux => linux::write(&Design::new(project, span)?),
        Format::BusCsv => bus_csv::write(take()?),
        Format::LevelsCsv => levels_csv::write(take()?),
    }
}

/// One run of a pattern on the simulated board.
struct Take<'a> {
    project: &'a Project,
    place: usize,
    pattern: &'a Pattern,
    playback: Playback,
    duration_ms: u64,
    /// The last moment to play: the frame that stays lit counts, the start of a next pass not.
    last_ms: u64,
    has_engines: bool,
}

impl<'a> Take<'a> {
    fn new(project: &'a Project, compiled: &Compiled, span: Span) -> Result<Self, PlaybackError> {
        let place = span.pattern;
        let entry = Program::parse(&compiled.program)?.patterns().nth(place);
        let (pattern, entry) =
            project.patterns.get(place).zip(entry).ok_or(PlaybackError::NoPattern(place))?;
        let mut playback = Playback::new(&project.board, compiled.program.clone(), place)?;
        let duration_ms = u64::from(span.duration_ms.unwrap_or(entry.length_ms));
        let whole = span.duration_ms.is_none() && pattern.plays != crate::project::Plays::Forever;
        if whole {
            playback.finish();
        }
        let last_ms = duration_ms.saturating_sub(u64::from(!whole));
        let has_engines =
            compiled.decisions.get(place).is_some_and(|verdicts| !verdicts.engines.is_empty());
        Ok(Self { project, place, pattern, playback, duration_ms, last_ms, has_engines })
    }

    /// Plays it through, and gives the transfers of each frame.
    fn each_frame(
        &mut self,
        mut take: impl FnMut(&[Transfer]) -> Result<(), ExportError>,
    ) -> Result<(), ExportError> {
        self.playback.bus().record();
        while let Some(due) = self.playback.next_due().filter(|&due| due <= self.last_ms) {
            self.playback.seek(due)?;
            take(&self.playback.bus().take_transfers())?;
        }
        Ok(())
    }
}

fn within_limit(bytes: usize) -> Result<(), ExportError> {
    if bytes > limits::FILE_BYTES { Err(ExportError::TooLarge) } else { Ok(()) }
}
