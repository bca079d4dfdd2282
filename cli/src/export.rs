//! The `export` command.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use glowline_pattern::export::{self, Format, Framing, Span};

use crate::output::{self, tell};
use crate::source::{self, Design};
use crate::{args, files, progress};

pub fn run(args: &args::Export) -> Result<()> {
    let (format, path) = (args.kind, &args.output);
    output::ensure_distinct(&args.project, path)?;
    ensure!(
        format != Format::C
            || !export::is_player_file(&path.file_name().unwrap_or_default().to_string_lossy()),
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
    let mut framing = Framing::default();
    (framing.side, framing.diffuser) = (args.size, args.diffuser);
    if framing != Framing::default() && !format.is_picture() {
        tell!(
            "note: --as {} is no picture, so --size and --diffuser have no effect.",
            format.name()
        );
    }
    let compiled = design.compile()?;
    design.warn(&design.report(&compiled)?)?;
    let project = &design.project;
    let bytes = progress::during("Exporting", || {
        export::export_framed(project, &compiled, format, span, framing)
    });
    let bytes = bytes.with_context(|| design.name())?;
    output::write(path, &bytes)?;
    for note in export::notes(project, format, span) {
        tell!("note: {note}");
    }
    output::say_wrote(path, format_args!(": {} bytes", bytes.len()));
    if format == Format::C { write_player(&bytes, path) } else { Ok(()) }
}

/// Puts the C player beside the `header` that was written to `path`.
fn write_player(header: &[u8], path: &Path) -> Result<()> {
    if output::is_stream(path) {
        tell!("note: the player, glowline.h and glowline.c, is written only beside a file.");
        return Ok(());
    }
    let (folder, mut neighbours) = (path.with_file_name("."), Vec::new());
    let entries =
        fs::read_dir(&folder).with_context(|| format!("cannot list {}", folder.display()));
    for entry in entries?.flatten().filter(|entry| entry.path().is_file()) {
        let name = entry.file_name().to_string_lossy().into_owned();
        if export::is_player_file(&name) {
            neighbours.push((name, files::read(&entry.path())?));
        } else if name.ends_with(".h") && path.file_name() != Some(&entry.file_name()) {
            neighbours.extend(files::read(&entry.path()).map(|bytes| (name, bytes)));
        }
    }
    let player = export::player_files(header, &neighbours);
    for (name, text) in &player.write {
        let path = path.with_file_name(name);
        output::write(&path, text.as_bytes())?;
        output::say_wrote(&path, ", of the player");
    }
    if let Some(note) = &player.note {
        tell!("note: {note}");
    }
    Ok(())
}
