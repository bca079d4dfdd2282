//! The commands that need no bridge.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use glowline_pattern::disasm::disassemble;
use glowline_pattern::export::{self, Span};
use glowline_pattern::project::{Project, Template};
use glowline_pattern::report::report;
use glowline_pattern::{Compiled, import};
use glowline_protocol::Program;
use glowline_protocol::program::MAGIC;

use crate::{args, files, say};

pub fn new(args: &args::New) -> Result<()> {
    let project = Project { name: files::stem(&args.output), ..Project::starter(args.board) };
    files::write(&args.output, project.to_json().as_bytes())?;
    say!("Wrote {}: {}.", args.output.display(), args.board.description());
    Ok(())
}

pub fn import(args: &args::Import) -> Result<()> {
    files::ensure_distinct(&args.file, &args.output)?;
    let mut project = match args.board.to_str().and_then(Template::named) {
        Some(template) => Project::new(&files::stem(&args.output), template.board(), Vec::new()),
        None if args.board.exists() => files::read_project(&args.board)?,
        None => {
            let names: Vec<&str> = Template::ALL.iter().map(|template| template.name()).collect();
            bail!(
                "{} is neither a project file nor one of {}",
                args.board.display(),
                names.join(", ")
            );
        }
    };
    let mut options = import::Options::default();
    options.raw = args.raw;
    options.skip_channels = args.first_channel as usize - 1;
    let name = args.file.file_name().unwrap_or_default().to_string_lossy();
    let imported = import::import(&name, &files::read(&args.file)?, &project.board, &options)
        .with_context(|| args.file.display().to_string())?;
    let place = project.add_pattern(imported.pattern);
    project.check()?;
    files::write(&args.output, project.to_json().as_bytes())?;
    for note in imported.notes {
        eprintln!("note: {note}");
    }
    let pattern = &project.patterns[place];
    say!(
        "Wrote {} with the pattern {:?}, {} ms long.",
        args.output.display(),
        pattern.name,
        pattern.length_ms
    );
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
    files::write(&args.output, &bytes)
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
