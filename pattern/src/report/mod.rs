//! What a compiled project does, and why. The figures are measured on the simulated chips.

mod fit;
mod light;
mod placement;
mod text;
mod traffic;

pub use fit::Fit;
pub use light::{Accuracy, Heat, Moment, Power};
pub use placement::{Placement, Player};
use serde::{Deserialize, Serialize};
pub use traffic::Traffic;

pub use crate::compile::{Engine, EngineUse, Overload};
use crate::project::{Board, Project};
use crate::render::render_checked;
use crate::{Compiled, Playback, PlaybackError};

/// The report on a program. It prints as text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The size of the whole program.
    pub program_bytes: usize,
    /// Each chip's kind and address, in the board's order.
    pub chips: Vec<String>,
    /// In the project's order.
    pub patterns: Vec<PatternReport>,
}

/// The report on one pattern.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PatternReport {
    /// The pattern's name.
    pub name: String,
    /// Its part of the program.
    pub program_bytes: usize,
    /// What runs in which engine.
    pub engines: Vec<EngineUse>,
    /// Who plays each clip.
    pub clips: Vec<Placement>,
    /// What it asks of the bus and the MCU.
    pub traffic: Traffic,
    /// Where it does not fit the bus.
    pub overloads: Vec<Overload>,
    /// How near it is to the design.
    pub accuracy: Accuracy,
    /// What it asks of the supply and the packages.
    pub power: Power,
    /// Bus load and current along the timeline.
    pub plot: Vec<Moment>,
    /// Sentences on what needs attention.
    pub warnings: Vec<String>,
}

/// Plays each pattern of a project's program on simulated chips, and reports on it.
pub fn report(project: &Project, compiled: &Compiled) -> Result<Report, PlaybackError> {
    project.check().or(Err(PlaybackError::OtherBoard))?;
    let (board, mut patterns) = (&project.board, Vec::new());
    let program = glowline_protocol::Program::parse(&compiled.program)?;
    let base = Playback::new(board, compiled.program.clone(), 0)?;
    for (place, (entry, verdicts)) in program.patterns().zip(&compiled.decisions).enumerate() {
        let pattern = project.patterns.get(place).ok_or(PlaybackError::NoPattern(place))?;
        let levels = render_checked(board, pattern, place).or(Err(PlaybackError::OtherBoard))?;
        let (accuracy, power, plot) = light::measure(
            project,
            pattern,
            &levels,
            &verdicts.engines,
            base.again(board, place)?,
        )?;
        let mut report = PatternReport {
            name: pattern.name.clone(),
            program_bytes: entry.ops.len(),
            engines: verdicts.engines.clone(),
            clips: placement::of_clips(project, pattern, &levels, verdicts),
            traffic: traffic::measure(board, pattern, base.again(board, place)?)?,
            overloads: crate::compile::overloads(project, pattern, &levels),
            accuracy,
            power,
            plot,
            warnings: Vec::new(),
        };
        report.warnings = warnings(board, &report);
        patterns.push(report);
    }
    let chips = board.chips.iter().map(ToString::to_string).collect();
    Ok(Report { program_bytes: compiled.program.len(), chips, patterns })
}

fn warnings(board: &Board, report: &PatternReport) -> Vec<String> {
    let mut warnings = Vec::new();
    for Overload { start_ms, end_ms, load_percent, dropped } in &report.overloads {
        warnings.push(format!(
            "From {start_ms} to {end_ms} ms it needs up to {load_percent:.0} % of the bus; {dropped} frames are dropped."
        ));
    }
    let peak_ma = report.power.peak_ma;
    let quiescent: f32 =
        board.chips.iter().map(|chip| chip.part.chip().quiescent_current().0).sum();
    if let Some(budget) =
        board.supply.budget_ma.filter(|&budget| peak_ma + f64::from(quiescent) > budget)
    {
        let total = peak_ma + f64::from(quiescent);
        warnings.push(format!(
            "Chips and LEDs take up to {total:.0} mA, and the supply's budget is {budget} mA."
        ));
    }
    if let Some(limit) = board.current_limit_ma.filter(|&limit| peak_ma > limit * 1.001 + 0.01) {
        warnings
            .push(format!("Raw frames take up to {peak_ma:.0} mA, past the limit of {limit} mA."));
    }
    for (chip, heat) in board.chips.iter().zip(&report.power.chips) {
        if let Some(limit) = heat.limit_watts.filter(|&limit| heat.peak_watts > limit) {
            warnings.push(format!(
                "The {chip} dissipates up to {:.2} W, and its package sheds {limit:.2} W.",
                heat.peak_watts
            ));
        }
        if let Some(limit) =
            chip.part.chip().max_ground_current().filter(|limit| heat.peak_ma > limit.0.into())
        {
            warnings.push(format!(
                "The {chip} sinks up to {:.0} mA, and its GND pin allows {} mA.",
                heat.peak_ma, limit.0
            ));
        }
    }
    // A pass ends with a restart, but within it an engine's oscillator runs free.
    let supervised = report.engines.iter().filter(|used| !used.alone && !used.engine.is_audio());
    if let Some(longest) =
        supervised.map(|used| used.end_ms - used.start_ms).max().filter(|&ms| ms > FREE_RUN_MS)
    {
        warnings.push(format!(
            "An engine runs on its chip's clock for {longest} ms at a time. At 5 % off, it ends {} ms from the rest.",
            longest / 20
        ));
    }
    warnings
}

/// Beyond this, a usual error of a chip's clock adds up to half a second.
const FREE_RUN_MS: u32 = 10_000;
