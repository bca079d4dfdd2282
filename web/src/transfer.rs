//! The forms of the import and export dialogs.

use glowline_pattern::export::Format;
use glowline_pattern::import::{Fit, Kind, Options, Sampling, parse_pixels};
use glowline_pattern::project::{Project, limits};

use crate::form::{Control, Form};

/// The options that matter for a kind of file. Before the kind is known, that is all of them.
pub fn import_options(form: &mut Form, options: &mut Options, kind: Option<Kind>) {
    let is = |wanted: Kind| kind.is_none_or(|kind| kind == wanted);
    form.section("Options");
    if is(Kind::Picture) {
        picture_options(form, options);
    }
    let mut first = options.skip_channels + 1;
    if is(Kind::Channels) && form.number("First channel", "", &mut first, 1..=limits::CHANNELS) {
        options.skip_channels = first - 1;
    }
    if is(Kind::Picture) || is(Kind::Channels) {
        form.number("Frame time", "ms", &mut options.frame_ms, 1..=60_000);
    }
    if kind != Some(Kind::Layout) {
        form.toggle("Raw duties", &mut options.raw);
    }
    if is(Kind::Layout) {
        form.optional("Map's columns", "", &mut options.columns, 1..=65_535);
    }
}

fn picture_options(form: &mut Form, options: &mut Options) {
    let pitch = if let Fit::Pitch(_) = options.fit { options.fit } else { Fit::Pitch(1) };
    let fits = [
        (Fit::Fill, "Fill the board"),
        (Fit::Whole, "Show all of it"),
        (Fit::Stretch, "Stretch"),
        (pitch, "Pixels to an LED"),
    ];
    form.choice("Size", &mut options.fit, fits);
    if let Fit::Pitch(pixels) = &mut options.fit {
        form.number("Pixels", "", pixels, 1..=4096);
    }
    form.choice(
        "Sampling",
        &mut options.sampling,
        [(Sampling::Area, "Mean of each cell"), (Sampling::Centre, "Middle of each cell")],
    );
    form.choice(
        "Rotate",
        &mut options.quarter_turns,
        (0..4).map(|turns| (turns, format!("{}°", 90 * u32::from(turns)))),
    );
    form.toggle("Mirror", &mut options.mirror);
    pixels(form, "Crop", "left, top, width, height", &mut options.crop);
    pixels(form, "Sprite size", "width, height", &mut options.sheet);
    form.toggle("Every image", &mut options.every_image);
}

fn pixels<const N: usize>(
    form: &mut Form,
    label: &str,
    parts: &'static str,
    value: &mut Option<[u32; N]>,
) {
    let shown = value
        .map(|numbers| numbers.map(|number| number.to_string()).join(", "))
        .unwrap_or_default();
    form.parsed(label, Control::Text { unit: "", empty: parts }, shown, value, |text| {
        let numbers = (!text.trim().is_empty())
            .then(|| parse_pixels(text).ok_or(format!("Enter the {parts} in pixels.")));
        numbers.transpose()
    });
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ExportChoice {
    pub format: Format,
    pub pattern: usize,
    seconds: Option<f64>,
}

impl ExportChoice {
    pub fn new(pattern: usize) -> Self {
        Self { format: Format::C, pattern, seconds: None }
    }

    pub fn describe(&mut self, form: &mut Form, project: &Project) {
        form.section("File");
        form.choice(
            "Format",
            &mut self.format,
            Format::ALL.iter().map(|&format| (format, format.description())),
        );
        if self.format.holds_one_pattern() {
            form.choice(
                "Pattern",
                &mut self.pattern,
                project.patterns.iter().map(|pattern| &pattern.name).enumerate(),
            );
            form.optional(
                "Duration",
                "s",
                &mut self.seconds,
                0.001..=f64::from(limits::LENGTH_MS / 1000),
            );
            form.note("With no duration, it is one pass.");
        }
    }

    pub fn duration_ms(&self) -> Option<u32> {
        self.seconds.map(|seconds| (seconds * 1000.0).round() as u32)
    }

    pub fn file_name(&self, project: &Project) -> String {
        let pattern =
            project.patterns.get(self.pattern).filter(|_| self.format.holds_one_pattern());
        format!(
            "{}.{}",
            pattern.map_or(&project.name, |pattern| &pattern.name),
            self.format.extension()
        )
    }
}
