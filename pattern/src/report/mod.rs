//! What a compiled project does, and why. The figures are measured on the simulated chips.

mod fit;
mod flashes;
mod layers;
mod light;
mod placement;
mod regions;
mod text;
mod traffic;
mod warnings;
mod worst_current;

pub use fit::Fit;
use glowline_protocol::program::{self, ChipEntry, Program};
use layers::Footprint;
pub use layers::{LayerReport, RuleReport};
pub use light::{Accuracy, Heat, Moment, Power};
pub use placement::{Placement, Player};
use serde::{Deserialize, Serialize};
pub use traffic::Traffic;

pub use crate::compile::{Engine, EngineUse, Overload};
use crate::project::{Board, Pattern, Project};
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
    /// In the project's order.
    #[serde(default)]
    pub layers: Vec<LayerReport>,
    /// The most current of the layers that can show together, within the board's limit.
    #[serde(default)]
    pub layers_peak_ma: Option<f64>,
    /// Sentences on all that needs attention: the board's, the layers' and each pattern's.
    #[serde(default)]
    pub warnings: Vec<String>,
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
    report_with_progress(project, compiled, &mut |_| ())
}

/// The same for work that may be long. `progress` hears how many patterns are done.
pub fn report_with_progress(
    project: &Project,
    compiled: &Compiled,
    progress: &mut dyn FnMut(usize),
) -> Result<Report, PlaybackError> {
    project.check().or(Err(PlaybackError::OtherBoard))?;
    let (board, mut patterns) = (&project.board, Vec::<PatternReport>::new());
    let timing = |pattern: &Pattern| (pattern.length_ms, pattern.frame_ms, pattern.plays);
    let program = Program::parse(&compiled.program)?;
    let base = Playback::new(board, without_layers(&program), 0)?;
    let (mut footprints, mut played) = (Vec::new(), Vec::new());
    for (place, (entry, verdicts)) in program.patterns().zip(&compiled.decisions).enumerate() {
        let pattern = project.patterns.get(place).ok_or(PlaybackError::NoPattern(place))?;
        let levels = render_checked(board, pattern, place).or(Err(PlaybackError::OtherBoard))?;
        let name = pattern.name.clone();
        // An excerpt of a project has long runs of empty patterns, which differ only in name.
        let report = match place.checked_sub(1).map(|before| &project.patterns[before]) {
            Some(before)
                if pattern.tracks.is_empty()
                    && before.tracks.is_empty()
                    && timing(before) == timing(pattern) =>
            {
                PatternReport { name, ..patterns[place - 1].clone() }
            }
            _ => {
                let (accuracy, power, plot) = light::measure(
                    project,
                    pattern,
                    &levels,
                    &verdicts.engines,
                    base.again(board, place)?,
                )?;
                let mut report = PatternReport {
                    name,
                    program_bytes: entry.ops.len(),
                    engines: verdicts.engines.iter().map(|used| with_leds(board, used)).collect(),
                    clips: placement::of_clips(project, pattern, &levels, verdicts),
                    traffic: traffic::measure(board, pattern, base.again(board, place)?)?,
                    overloads: crate::compile::overloads(project, pattern, &levels),
                    accuracy,
                    power,
                    plot,
                    warnings: Vec::new(),
                };
                report.warnings = warnings::of_pattern(board, &report);
                report.warnings.extend(flashes::warning(board, pattern, &levels));
                report
            }
        };
        patterns.push(report);
        let is_played = project
            .layers
            .iter()
            .flat_map(|layer| &layer.rules)
            .any(|rule| rule.play == pattern.name);
        footprints.push(if is_played {
            Footprint::of(project, pattern, &levels)
        } else {
            Footprint::default()
        });
        played.push(is_played.then_some(levels));
        progress(place + 1);
    }
    let chips = board.chips.iter().map(ToString::to_string).collect();
    let rules = layers::rules(project, &footprints, &patterns);
    let (layers, peak_ma) =
        (layers::report(project, &rules), worst_current::of(project, &rules, &played));
    let mut warnings: Vec<String> =
        board.warnings().into_iter().map(|warning| warning.cause).collect();
    warnings.extend(project.patterns.iter().filter_map(warnings::of_solo));
    warnings.extend(warnings::of_layers(board, &layers, peak_ma));
    for PatternReport { name, warnings: own, .. } in &patterns {
        warnings.extend(own.iter().map(|warning| format!("{name:?}: {warning}")));
    }
    let layers_peak_ma =
        (!layers.is_empty()).then(|| peak_ma.min(board.current_limit_ma.unwrap_or(f64::INFINITY)));
    Ok(Report {
        program_bytes: compiled.program.len(),
        chips,
        patterns,
        layers,
        layers_peak_ma,
        warnings,
    })
}

/// A program with its layers left out, so that each pattern can be measured alone.
fn without_layers(program: &Program) -> Vec<u8> {
    let (bytes, chips) = (program.bytes(), program.chips().collect::<Vec<ChipEntry>>());
    let patterns: Vec<program::Pattern> = program.patterns().collect();
    let (Some(tables), Some(last)) = (program.tables(), patterns.last()) else {
        return bytes.into();
    };
    // The tables follow the patterns. Their last block is the layers, and the one before it a colour set.
    let end_of = |block: &[u8]| block.as_ptr_range().end.addr() - bytes.as_ptr().addr();
    let tail = [&bytes[end_of(last.ops)..end_of(tables.colors[1].0)], &[0]].concat();
    program::build_with_tail(
        2,
        &chips,
        program.bus_khz(),
        [program.setup(), program.stop()],
        &patterns,
        &tail,
    )
}

fn with_leds(board: &Board, used: &EngineUse) -> EngineUse {
    let plays = |channel: &u8| used.channels.contains(&usize::from(*channel));
    let leds =
        board.leds.iter().filter(|led| led.chip == used.chip && led.channels.iter().any(plays));
    let names: Vec<String> = leds.map(|led| format!("{:?}", led.name)).collect();
    EngineUse { leds: text::listed(&names), ..used.clone() }
}
