//! The forms of the import and export dialogs.

use glowline_pattern::export::Format;
use glowline_pattern::import::{Kind, Options};
use glowline_pattern::project::{Project, limits};

use crate::form::Form;

/// The options that matter for a kind of file. Before the kind is known, that is all of them.
pub fn import_options(form: &mut Form, options: &mut Options, kind: Option<Kind>) {
    let is = |wanted: Kind| kind.is_none_or(|kind| kind == wanted);
    form.section("Values");
    if is(Kind::Picture) || is(Kind::Channels) {
        form.toggle("Raw duties", &mut options.raw);
    }
    let mut first = options.skip_channels + 1;
    if is(Kind::Channels) && form.number("First channel", "", &mut first, 1..=1 << 24) {
        options.skip_channels = first - 1;
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ExportChoice {
    pub format: Format,
    pub pattern: usize,
    seconds: Option<f64>,
}

impl ExportChoice {
    pub fn new(pattern: usize) -> Self {
        Self { format: Format::Program, pattern, seconds: None }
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
