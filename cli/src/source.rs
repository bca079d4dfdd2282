//! From the file that a command is given to a program: opens it, applies the command line's
//! settings, compiles, and passes the report's warnings on.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use glowline_pattern::project::{Color, Input, InputKind, Project};
use glowline_pattern::report::{Report, report_with_progress};
use glowline_pattern::scenario::Scenario;
use glowline_pattern::{Compiled, ProgramFormat, compile_with_progress};
use glowline_protocol::Program;
use glowline_protocol::client::LinkError;
use glowline_protocol::program::{self, MAGIC};

use crate::output::tell;
use crate::{args, files, progress};

/// A project, with the command line's settings applied.
#[derive(Clone)]
pub struct Design {
    path: PathBuf,
    pub project: Project,
    format: Option<ProgramFormat>,
    is_strict: bool,
}

/// What `play`, `save` and `disasm` take.
pub enum Source {
    Design(Box<Design>),
    /// The bytes of a program that has passed its checks.
    Program(Vec<u8>),
}

/// A program's bytes, and the report on it if it was compiled here.
pub type Built = (Vec<u8>, Option<Report>);

/// What plays from the start. It prints as the pattern's name, or as "the layers".
pub struct Start {
    pub pattern: Option<usize>,
    name: Option<String>,
}

impl Design {
    pub fn open(path: &Path, build: &args::Build) -> Result<Self> {
        Ok(Self::new(path, files::read_project(path)?, build))
    }

    fn new(path: &Path, mut project: Project, build: &args::Build) -> Self {
        project.tuning.offload &= !build.no_offload;
        project.tuning.tolerance = build.tolerance.unwrap_or(project.tuning.tolerance);
        Self { path: path.into(), project, format: build.format, is_strict: build.strict }
    }

    /// The file's name, to put before an error.
    pub fn name(&self) -> String {
        self.path.display().to_string()
    }

    pub fn is_strict(&self) -> bool {
        self.is_strict
    }

    pub fn start(&self, wanted: Option<&str>) -> Result<Start> {
        let names = self.project.patterns.iter().map(|pattern| pattern.name.clone());
        Start::choose(wanted, names.collect(), self.project.default_pattern())
    }

    pub fn scenario(&self, path: Option<&Path>) -> Result<Option<Scenario>> {
        let has_inputs = self.format != Some(ProgramFormat::One);
        read_scenario(path, &if has_inputs { self.project.all_inputs() } else { Vec::new() })
    }

    /// Spares the compiler the patterns that will not play.
    pub fn keep_only(&mut self, pattern: Option<usize>, scenario: &Scenario) {
        let mut wanted: Vec<usize> = scenario.patterns().chain(pattern).collect();
        wanted.sort_unstable();
        wanted.dedup();
        self.project = self.project.excerpt(&wanted);
    }

    pub fn compile(&self) -> Result<Compiled> {
        let (project, format) = (&self.project, self.format.unwrap_or_default());
        let compiled = progress::over_patterns("Compiling", project.patterns.len(), |progress| {
            compile_with_progress(project, format, progress)
        });
        compiled.with_context(|| self.name())
    }

    pub fn report(&self, compiled: &Compiled) -> Result<Report> {
        let report =
            progress::over_patterns("Simulating", self.project.patterns.len(), |progress| {
                report_with_progress(&self.project, compiled, progress)
            });
        report.with_context(|| self.name())
    }

    /// Prints a report's warnings, and fails on one under `--strict`.
    pub fn warn(&self, warnings: &[String]) -> Result<()> {
        for warning in warnings {
            tell!("warning: {warning}");
        }
        let count = match warnings.len() {
            1 => "1 warning".into(),
            count => format!("{count} warnings"),
        };
        ensure!(
            warnings.is_empty() || !self.is_strict,
            "{} has {count}, and --strict allows none",
            self.name()
        );
        Ok(())
    }

    /// Compiles, and prints the warnings that are not `known` yet.
    fn build(&self, known: &[String]) -> Result<Built> {
        let compiled = self.compile()?;
        let report = self.report(&compiled)?;
        let new = report.warnings.iter().filter(|warning| !known.contains(warning));
        self.warn(&new.cloned().collect::<Vec<String>>())?;
        Ok((compiled.program, Some(report)))
    }
}

impl Source {
    pub fn open(path: &Path, build: &args::Build) -> Result<Self> {
        let (bytes, name) = (files::read(path)?, || path.display().to_string());
        if !bytes.starts_with(&MAGIC) && path.extension().is_none_or(|end| end != "glow") {
            let project = Project::from_json(&bytes).with_context(name)?;
            return Ok(Self::Design(Design::new(path, project, build).into()));
        }
        Program::parse(&bytes).with_context(name)?;
        match build.first_given() {
            Some(flag) => Err(anyhow!("{} is compiled already; {flag} needs its project", name())),
            None => Ok(Self::Program(bytes)),
        }
    }

    pub fn start(&self, wanted: Option<&str>) -> Result<Start> {
        match self {
            Self::Design(design) => design.start(wanted),
            Self::Program(bytes) => {
                let program = Program::parse(bytes)?;
                let names = program.patterns().map(|pattern| pattern.name.into()).collect();
                Start::choose(wanted, names, (program.layer_count() == 0).then_some(0))
            }
        }
    }

    pub fn scenario(&self, path: Option<&Path>) -> Result<Option<Scenario>> {
        match self {
            Self::Design(design) => design.scenario(path),
            Self::Program(bytes) => read_scenario(path, &inputs_of(&Program::parse(bytes)?)),
        }
    }

    /// How long to play unless the user says: one pass, after the scenario's last step.
    pub fn duration_ms(&self, start: &Start, scenario: &Scenario) -> Result<u32> {
        let program = match self {
            Self::Design(design) => return Ok(scenario.duration_ms(&design.project, start.pattern)),
            Self::Program(bytes) => Program::parse(bytes)?,
        };
        let is_started = |place| scenario.patterns().chain(start.pattern).any(|one| one == place);
        let patterns = program.patterns().enumerate();
        let in_play = patterns.filter(|(place, _)| program.layer_count() > 0 || is_started(*place));
        let longest = in_play.map(|(_, pattern)| pattern.length_ms).max().unwrap_or(0);
        Ok(scenario.last_ms().saturating_add(longest))
    }

    /// The program. If it is compiled here, its warnings are printed.
    pub fn program(&self) -> Result<Built> {
        match self {
            Self::Program(bytes) => Ok((bytes.clone(), None)),
            Self::Design(design) => design.build(&[]),
        }
    }

    /// What to send to a bridge that plays formats up to `version`: what was `built`, or for the
    /// first firmware the same project in format 1.
    pub fn for_bridge(&self, built: Built, version: u16) -> Result<Built> {
        let (Self::Design(design), Some(report), 1) = (self, &built.1, version) else {
            return Ok(built);
        };
        if design.format.is_some() {
            return Ok(built);
        }
        let older = Design { format: Some(ProgramFormat::One), ..Design::clone(design) };
        let built = older.build(&report.warnings);
        let built =
            built.map_err(|why| anyhow!(LinkError::OldFirmware).context(format!("{why:#}")))?;
        tell!(
            "note: the bridge has the first release's firmware, so it gets a program of format 1."
        );
        Ok(built)
    }
}

impl Start {
    fn choose(wanted: Option<&str>, names: Vec<String>, default: Option<usize>) -> Result<Self> {
        let input = Input::new(Input::BUILT_IN[Input::PATTERN], InputKind::Choice(names.clone()));
        let pattern = match wanted.map(|name| (name, input.parse(name))) {
            None => default,
            Some((_, Ok(place))) if place >= 0 || default.is_none() => place.try_into().ok(),
            Some((name, _)) => {
                return Err(anyhow!("there is no pattern {name:?}; choose from {names:?}"));
            }
        };
        Ok(Self { pattern, name: pattern.and_then(|place| names.get(place).cloned()) })
    }
}

impl fmt::Display for Start {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.name {
            Some(name) => write!(f, "{name:?}"),
            None => f.write_str("the layers"),
        }
    }
}

/// A program's inputs in the project's terms, which is how values are read.
fn inputs_of(program: &Program) -> Vec<Input> {
    let convert = |input: program::Input| {
        let kind = match input.kind {
            program::InputKind::Choice => {
                InputKind::Choice(input.choices().map(Into::into).collect())
            }
            program::InputKind::Switch => InputKind::Switch,
            program::InputKind::Event => InputKind::Event,
            program::InputKind::Color => InputKind::Color(Color::BLACK),
            _ => InputKind::Number { min: *input.range.start(), max: *input.range.end() },
        };
        Input::new(input.name, kind)
    };
    program.inputs().map(convert).collect()
}

fn read_scenario(path: Option<&Path>, inputs: &[Input]) -> Result<Option<Scenario>> {
    let Some(path) = path else { return Ok(None) };
    ensure!(!inputs.is_empty(), "a program of format 1 has no inputs for --scenario to set");
    let scenario = Scenario::parse(&files::read(path)?, inputs);
    scenario.map(Some).with_context(|| path.display().to_string())
}

/// Says so if a scenario goes on after the time that is played.
pub fn remark_on_late_steps(scenario: &Scenario, duration_ms: u32) {
    if let Some(step) = scenario.steps().iter().find(|step| step.at_ms >= duration_ms) {
        tell!("note: the duration ends before the scenario's steps from {} ms on.", step.at_ms);
    }
}
