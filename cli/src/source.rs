//! From the file that a command is given to a program: opens it, applies the command line's
//! settings, compiles, and passes the report's warnings on.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use glowline_pattern::project::Project;
use glowline_pattern::report::{Report, report};
use glowline_pattern::{Compiled, compile};
use glowline_protocol::Program;
use glowline_protocol::program::MAGIC;

use crate::output::tell;
use crate::{args, files, progress};

/// A project, with the command line's settings applied.
pub struct Design {
    path: PathBuf,
    pub project: Project,
    is_strict: bool,
}

/// What `play`, `save` and `disasm` take.
pub enum Source {
    Design(Box<Design>),
    /// The bytes of a program that has passed its checks.
    Program(Vec<u8>),
}

impl Design {
    pub fn open(path: &Path, build: &args::Build) -> Result<Self> {
        Ok(Self::new(path, files::read_project(path)?, build))
    }

    fn new(path: &Path, mut project: Project, build: &args::Build) -> Self {
        project.tuning.offload &= !build.no_offload;
        project.tuning.tolerance = build.tolerance.unwrap_or(project.tuning.tolerance);
        Self { path: path.into(), project, is_strict: build.strict }
    }

    /// The file's name, to put before an error.
    pub fn name(&self) -> String {
        self.path.display().to_string()
    }

    pub fn compile(&self) -> Result<Compiled> {
        progress::during("Compiling", || compile(&self.project)).with_context(|| self.name())
    }

    pub fn report(&self, compiled: &Compiled) -> Result<Report> {
        let report = progress::during("Simulating", || report(&self.project, compiled));
        report.with_context(|| self.name())
    }

    /// Prints the warnings that `compile` would, and fails on one under `--strict`.
    pub fn warn(&self, report: &Report) -> Result<()> {
        let warnings = warnings(report);
        for warning in &warnings {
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

    pub fn is_strict(&self) -> bool {
        self.is_strict
    }
}

fn warnings(report: &Report) -> Vec<String> {
    let patterns = report.patterns.iter();
    patterns
        .flat_map(|one| one.warnings.iter().map(|warning| format!("{:?}: {warning}", one.name)))
        .collect()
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

    /// The program, and the report on it if it is compiled here. Its warnings are printed.
    pub fn program(&self) -> Result<(Vec<u8>, Option<Report>)> {
        match self {
            Self::Program(bytes) => Ok((bytes.clone(), None)),
            Self::Design(design) => {
                let compiled = design.compile()?;
                let report = design.report(&compiled)?;
                design.warn(&report)?;
                Ok((compiled.program, Some(report)))
            }
        }
    }
}

/// The place of the chosen pattern among `names`.
pub fn choose<'a>(wanted: Option<&str>, names: impl Iterator<Item = &'a str>) -> Result<usize> {
    let Some(wanted) = wanted else { return Ok(0) };
    let names: Vec<&str> = names.collect();
    let place = names.iter().position(|&name| name == wanted);
    let place = place.or_else(|| names.iter().position(|name| name.eq_ignore_ascii_case(wanted)));
    place.ok_or_else(|| anyhow!("there is no pattern {wanted:?}; choose from {names:?}"))
}
