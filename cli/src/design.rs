//! The commands that start, compile and list a project.

use anyhow::Result;
use glowline_pattern::disasm::disassemble;
use glowline_pattern::project::Project;
use glowline_protocol::Program;

use crate::args;
use crate::output::{self, say, tell};
use crate::source::{Design, Source};

pub fn new(args: &args::New) -> Result<()> {
    let mut project = Project::starter(args.board);
    project.name = output::project_name(&args.output);
    output::write_project(&args.output, &project)?;
    output::say_wrote(&args.output, format_args!(": {}", args.board.description()));
    Ok(())
}

pub fn compile(args: &args::Compile) -> Result<()> {
    if let Some(path) = &args.output {
        output::ensure_distinct(&args.project, path)?;
    }
    let design = Design::open(&args.project, &args.build)?;
    let compiled = design.compile()?;
    let report = design.report(&compiled)?;
    let text = if args.json {
        format!("{:#}", serde_json::to_value(&report)?)
    } else {
        report.to_string()
    };
    // The report has the warnings, so they stand apart only where they fail the command.
    let verdict = if design.is_strict() { design.warn(&report.warnings) } else { Ok(()) };
    match &args.output {
        Some(path) => {
            if verdict.is_ok() {
                output::write(path, &compiled.program)?;
            }
            output::say_beside(path, text);
        }
        None => {
            say!("{text}");
            tell!("note: no program is written without -o.");
        }
    }
    verdict
}

pub fn disasm(args: &args::Disasm) -> Result<()> {
    let bytes = match Source::open(&args.file, &args.build)? {
        Source::Design(design) if !design.is_strict() => design.compile()?.program,
        source => source.program()?.0,
    };
    let listing = disassemble(&Program::parse(&bytes)?);
    output::print(format!("{}\n", listing.trim_end()).as_bytes())
}
