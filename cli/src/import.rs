//! The `import` command.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum, value_parser};
use glowline_pattern::import::{self, Fit, Kind, Options, Sampling, Setting, parse_pixels};
use glowline_pattern::project::{Project, Template};

use crate::files;
use crate::output::{self, tell};

#[derive(Args)]
pub struct Import {
    /// GIF, PNG, FSEQ, levels CSV, a QMK board's C file or keyboard.json, a WLED map, or text with a Linux or blink(1) pattern
    file: PathBuf,
    /// A ready-made board, or a project whose board and patterns are kept
    #[arg(long, value_name = "BOARD|PROJECT")]
    board: PathBuf,
    /// The project file to write, or - for standard output
    #[arg(short, long, value_name = "PROJECT")]
    output: PathBuf,
    /// Take values as PWM bytes: no gamma, balance or limiter
    #[arg(long)]
    raw: bool,
    /// The file's channel that goes to the first LED, counted from 1
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    first_channel: Option<u32>,
    /// The width of a WLED map or gap file that does not give its own
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    columns: Option<u32>,

    /// Take the picture as a sprite sheet with frames of this size
    #[arg(long, value_name = "WxH", value_parser = pixels::<2>, help_heading = "Pictures")]
    sheet: Option<[u32; 2]>,
    /// The time of a frame that has none of its own [default: 100]
    #[arg(long, value_name = "MS", value_parser = value_parser!(u32).range(1..), help_heading = "Pictures")]
    frame_ms: Option<u32>,
    /// Make a frame of each image of a GIF, even one with no delay
    #[arg(long, help_heading = "Pictures")]
    every_image: bool,
    /// Use only this part of each frame
    #[arg(long, value_name = "LEFT,TOP,W,H", value_parser = pixels::<4>, help_heading = "Pictures")]
    crop: Option<[u32; 4]>,
    /// Turn it clockwise
    #[arg(long, value_name = "DEGREES", value_parser = degrees(), help_heading = "Pictures")]
    rotate: Option<u16>,
    /// Swap left and right, after turning
    #[arg(long, help_heading = "Pictures")]
    mirror: bool,
    /// How to size it to the board [default: fill]
    #[arg(long, help_heading = "Pictures")]
    fit: Option<Sizing>,
    /// Size it so that this many pixels go from one LED to the next
    #[arg(long, value_name = "PIXELS", conflicts_with = "fit", value_parser = value_parser!(u32).range(1..), help_heading = "Pictures")]
    pitch: Option<u32>,
    /// Which pixels an LED takes [default: area]
    #[arg(long, help_heading = "Pictures")]
    sample: Option<Sample>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Sizing {
    /// Cover the board, and cut off the rest
    Fill,
    /// Show all of it
    Whole,
    /// Give it the board's shape
    Stretch,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Sample {
    /// The mean of its cell
    Area,
    /// The middle of its cell, for an enlarged picture with grid lines
    #[value(alias = "center")]
    Centre,
}

fn pixels<const N: usize>(text: &str) -> Result<[u32; N], String> {
    parse_pixels(text).ok_or(format!("give {N} whole numbers"))
}

fn degrees() -> impl TypedValueParser<Value = u16> {
    PossibleValuesParser::new(["0", "90", "180", "270"]).try_map(|text| text.parse())
}

impl Import {
    fn options(&self) -> Options {
        let mut options = Options::default();
        options.raw = self.raw;
        options.skip_channels = self.first_channel.unwrap_or(1) as usize - 1;
        options.columns = self.columns;
        options.sheet = self.sheet;
        options.frame_ms = self.frame_ms.unwrap_or(options.frame_ms);
        options.every_image = self.every_image;
        options.crop = self.crop;
        options.quarter_turns = (self.rotate.unwrap_or(0) / 90) as u8;
        options.mirror = self.mirror;
        options.fit = match (self.pitch, self.fit.unwrap_or(Sizing::Fill)) {
            (Some(pixels), _) => Fit::Pitch(pixels),
            (None, Sizing::Fill) => Fit::Fill,
            (None, Sizing::Whole) => Fit::Whole,
            (None, Sizing::Stretch) => Fit::Stretch,
        };
        options.sampling =
            if self.sample == Some(Sample::Centre) { Sampling::Centre } else { Sampling::Area };
        options
    }

    /// The options that were given, of those whose value may be the default.
    fn given(&self) -> impl Iterator<Item = Setting> {
        let given = [
            self.first_channel.map(|_| Setting::SkipChannels),
            self.frame_ms.map(|_| Setting::FrameMs),
            self.rotate.map(|_| Setting::QuarterTurns),
            self.fit.map(|_| Setting::Fit),
            self.sample.map(|_| Setting::Sampling),
        ];
        given.into_iter().flatten()
    }
}

pub fn run(args: &Import) -> Result<()> {
    output::ensure_distinct(&args.file, &args.output)?;
    let mut project = base(&args.board, &output::project_name(&args.output))?;
    let name = args.file.file_name().unwrap_or_default().to_string_lossy();
    let mut imported =
        import::import(&name, &files::read(&args.file)?, &project.board, &args.options())
            .with_context(|| args.file.display().to_string())?;
    args.given().for_each(|setting| imported.was_given(setting));
    let (kind, notes) = (imported.kind, imported.notes.clone());
    let place = imported.add_to(&mut project);
    project.check()?;
    output::write_project(&args.output, &project)?;
    for note in notes {
        tell!("note: {note}");
    }
    let pattern = &project.patterns[place];
    let content = match kind {
        Kind::Layout => format!(" with {} LEDs", project.board.leds.len()),
        _ => format!(" with the pattern {:?}, {} ms long", pattern.name, pattern.length_ms),
    };
    output::say_wrote(&args.output, content);
    Ok(())
}

fn base(board: &Path, name: &str) -> Result<Project> {
    match board.to_str().and_then(Template::named) {
        Some(template) => Ok(Project::new(name, template.board(), Vec::new())),
        None if board.exists() => files::read_project(board),
        None => {
            let names: Vec<&str> = Template::ALL.iter().map(|template| template.name()).collect();
            bail!("{} is neither a project file nor one of {}", board.display(), names.join(", "));
        }
    }
}
