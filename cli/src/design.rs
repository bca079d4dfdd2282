//! The commands that need no bridge.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use glowline_pattern::Compiled;
use glowline_pattern::disasm::disassemble;
use glowline_pattern::export::{self, Span};
use glowline_pattern::project::Project;
use glowline_pattern::report::report;
use glowline_protocol::Program;
use glowline_protocol::program::MAGIC;

use crate::{args, files, say};

pub fn new(args: &args::New) -> Result<()> {
    let mut project = Project::starter(args.board);
    project.name = files::stem(&args.output);
    files::write(&args.output, project.to_json().as_bytes())?;
    say!("Wrote {}: {}.", args.output.display(), args.board.description());
    Ok(())
}

pub fn compile(args: &args::Compile) -> Result<()> {
    files::ensure_distinct(&args.project, &args.output)?;
    let (project, compiled) =
        compile_file(&args.project, &files::read(&args.project)?, &args.tuning)?;
    let report = report(&project, &compiled)?;
    files::write(&args.output, &compiled.program)?;
    if args.json {
        say!("{:#}", serde_json::to_value(&report)?);
    } else {
        say!("{report}");
    }
    Ok(())
}

pub fn disasm(args: &args::Disasm) -> Result<()> {
    let bytes = load(&args.file, &args.tuning)?;
    let program = Program::parse(&bytes).with_context(|| args.file.display().to_string())?;
    say!("{}", disassemble(&program).trim_end());
    Ok(())
}

pub fn export(args: &args::Export) -> Result<()> {
    files::ensure_distinct(&args.project, &args.output)?;
    let (project, compiled) =
        compile_file(&args.project, &files::read(&args.project)?, &args.tuning)?;
    let names = project.patterns.iter().map(|pattern| pattern.name.as_str());
    let span = Span {
        pattern: choose(args.choice.pattern.as_deref(), names)?,
        duration_ms: args.choice.duration_ms,
    };
    let bytes = export::export(&project, &compiled, args.format, span)
        .with_context(|| args.project.display().to_string())?;
    for note in export::notes(&project, args.format, span) {
        eprintln!("note: {note}");
    }
    let companions: Vec<(PathBuf, &str)> = args
        .format
        .companions()
        .iter()
        .map(|(name, text)| (args.output.with_file_name(name), *text))
        .collect();
    if companions.iter().any(|(path, _)| *path == args.output) {
        bail!("{} is the name of the player; give -o another", args.output.display());
    }
    files::write(&args.output, &bytes)?;
    // Standard output, or any other device, takes the file alone.
    if !std::fs::symlink_metadata(&args.output).is_ok_and(|meta| meta.is_file()) {
        return Ok(());
    }
    say!("Wrote {}: {} bytes.", args.output.display(), bytes.len());
    for (path, text) in companions {
        match std::fs::read(&path) {
            Ok(old) if old == text.as_bytes() => {}
            Ok(_) => eprintln!(
                "note: {} differs from this release's player, and is kept. Delete it to get a new one.",
                path.display()
            ),
            Err(_) => {
                files::write(&path, text.as_bytes())?;
                say!("Wrote {}, of the player.", path.display());
            }
        }
    }
    Ok(())
}

/// The program in a file, or the one that the project in it compiles to.
pub fn load(path: &Path, tuning: &args::Tuning) -> Result<Vec<u8>> {
    let bytes = files::read(path)?;
    if !bytes.starts_with(&MAGIC) && path.extension().is_none_or(|extension| extension != "glow") {
        return Ok(compile_file(path, &bytes, tuning)?.1.program);
    }
    if tuning.no_offload || tuning.tolerance.is_some() {
        bail!(
            "{} is compiled already; --no-offload and --tolerance need its project",
            path.display()
        );
    }
    Ok(bytes)
}

/// Opens and compiles the project that came from `path`.
fn compile_file(path: &Path, bytes: &[u8], tuning: &args::Tuning) -> Result<(Project, Compiled)> {
    let name = || path.display().to_string();
    let mut project = Project::from_json(bytes).with_context(name)?;
    project.tuning.offload &= !tuning.no_offload;
    project.tuning.tolerance = tuning.tolerance.unwrap_or(project.tuning.tolerance);
    let compiled = glowline_pattern::compile(&project).with_context(name)?;
    Ok((project, compiled))
}

/// The place of the chosen pattern among `names`.
pub fn choose<'a>(wanted: Option<&str>, names: impl Iterator<Item = &'a str>) -> Result<usize> {
    let Some(wanted) = wanted else { return Ok(0) };
    let names: Vec<&str> = names.collect();
    let place = names.iter().position(|&name| name == wanted);
    let place = place.or_else(|| names.iter().position(|name| name.eq_ignore_ascii_case(wanted)));
    place.ok_or_else(|| anyhow!("there is no pattern {wanted:?}; choose from {names:?}"))
}
