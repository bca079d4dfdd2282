//! The `export` command.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use glowline_pattern::export::{self, ExportError, Format, Framing, Options};
use glowline_pattern::scenario::Scenario;

use crate::output::{self, tell};
use crate::source::{self, Design};
use crate::{args, files, progress};

pub fn run(args: &args::Export) -> Result<()> {
    let (format, path) = (args.kind, &args.output);
    for input in args.choice.scenario.iter().chain([&args.project]) {
        output::ensure_distinct(input, path)?;
    }
    ensure!(
        format != Format::C
            || !export::is_player_file(&path.file_name().unwrap_or_default().to_string_lossy()),
        "{} is the name of the player; give -o another",
        path.display()
    );
    let mut design = Design::open(&args.project, &args.build)?;
    let options = options(args, &design)?;
    if format.takes_scenario() {
        design.keep_only(options.pattern, &options.scenario.clone().unwrap_or_default());
    } else if format.holds_one_pattern() {
        design.project.layers.clear();
        design.keep_only(Some(options.span().pattern), &Scenario::default());
    }
    let compiled = design.compile()?;
    design.warn(&design.report(&compiled)?.warnings)?;
    let project = &design.project;
    let bytes =
        progress::during("Exporting", || export::export_with(project, &compiled, format, &options));
    let bytes = bytes.with_context(|| design.name())?;
    output::write(path, &bytes)?;
    for note in export::notes(project, format, options.span()) {
        tell!("note: {note}");
    }
    output::say_wrote(path, format_args!(": {} bytes", bytes.len()));
    if format == Format::C { write_player(&bytes, path) } else { Ok(()) }
}

/// What the flags ask for, with a note on each that the format has no use for.
fn options(args: &args::Export, design: &Design) -> Result<Options> {
    let (format, choice, mut options) = (args.kind, &args.choice, Options::default());
    ensure!(choice.scenario.is_none() || format.takes_scenario(), ExportError::NoScenario(format));
    options.pattern = design.start(choice.pattern.as_deref())?.pattern;
    options.scenario = design.scenario(choice.scenario.as_deref())?;
    options.duration_ms = choice.duration_ms;
    (options.framing.side, options.framing.diffuser) = (args.size, args.diffuser);

    let (name, project) = (format.name(), &design.project);
    if let Some((scenario, duration_ms)) = options.scenario.as_ref().zip(options.duration_ms) {
        source::remark_on_late_steps(scenario, duration_ms);
    }
    if !format.holds_one_pattern() {
        for flag in choice.given() {
            tell!("note: --as {name} holds every pattern whole, so {flag} has no effect.");
        }
    } else if !format.takes_scenario() && !project.layers.is_empty() {
        let pattern = &project.patterns[options.span().pattern].name;
        tell!("note: --as {name} holds the pattern {pattern:?} alone, without the layers.");
    } else if options.pattern.is_none() && options.scenario.is_none() {
        tell!(
            "note: the layers play with each input at its first value; see --scenario and --pattern."
        );
    }
    if options.framing != Framing::default() && !format.is_picture() {
        tell!("note: --as {name} is no picture, so --size and --diffuser have no effect.");
    }
    Ok(options)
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
