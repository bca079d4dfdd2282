//! The `export` command.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use glowline_pattern::export::{self, Format, Span};

use crate::output::{self, tell};
use crate::source::{self, Design};
use crate::{args, progress};

pub fn run(args: &args::Export) -> Result<()> {
    let (format, path) = (args.kind, &args.output);
    output::ensure_distinct(&args.project, path)?;
    ensure!(
        format.companions().iter().all(|(name, _)| path.with_file_name(name) != *path),
        "{} is the name of the player; give -o another",
        path.display()
    );
    let mut design = Design::open(&args.project, &args.build)?;
    let names = design.project.patterns.iter().map(|pattern| pattern.name.as_str());
    let span = Span {
        pattern: source::choose(args.choice.pattern.as_deref(), names)?,
        duration_ms: args.choice.duration_ms,
    };
    if format.holds_one_pattern() {
        design.project = design.project.excerpt(&[span.pattern]);
    } else {
        for flag in args.choice.given() {
            tell!(
                "note: --as {} holds every pattern whole, so {flag} has no effect.",
                format.name()
            );
        }
    }
    let compiled = design.compile()?;
    design.warn(&design.report(&compiled)?)?;
    let project = &design.project;
    let bytes = progress::during("Exporting", || export::export(project, &compiled, format, span));
    let bytes = bytes.with_context(|| design.name())?;
    output::write(path, &bytes)?;
    for note in export::notes(project, format, span) {
        tell!("note: {note}");
    }
    output::say_wrote(path, format_args!(": {} bytes", bytes.len()));
    write_player(format, path)
}

/// Puts the files that a format needs beside the export at `path`.
fn write_player(format: Format, path: &Path) -> Result<()> {
    for (name, text) in format.companions() {
        if output::is_stream(path) {
            tell!("note: the player's {name} is written only beside a file.");
            continue;
        }
        let path = path.with_file_name(name);
        match std::fs::read(&path) {
            Ok(old) if old == text.as_bytes() => {}
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
                output::write(&path, text.as_bytes())?;
                output::say_wrote(&path, ", of the player");
            }
            _ => tell!(
                "note: {} differs from this release's player, and is kept. Delete it to get a new one.",
                path.display()
            ),
        }
    }
    Ok(())
}
