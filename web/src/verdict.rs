//! What the Behaviour view says beside a layer and a rule.

use std::collections::HashSet;

use glowline_pattern::project::Project;
use glowline_pattern::report::{Player, Report};
use glowline_protocol::LayerState;

/// What stands between the effect and the cause in a note of the report.
const SINCE: &str = ", since the ";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    /// The class of its badge.
    pub tone: &'static str,
    pub summary: String,
    pub reason: Option<String>,
}

/// What a layer is doing just now.
pub fn of_layer(project: &Project, state: &LayerState) -> Verdict {
    let cover = state.covered_by.and_then(|layer| project.layers.get(layer));
    let (tone, summary) = match (state.rule, cover) {
        (None, _) => ("quiet", "Clear".into()),
        (_, Some(cover)) if state.hidden => ("near", format!("Covered by {}", cover.name)),
        (_, Some(cover)) => ("near", format!("Partly under {}", cover.name)),
        _ if state.leaving => ("", "Playing its outro".into()),
        _ if state.in_chip => ("good", "Showing, from the chip".into()),
        _ => ("", "Showing".into()),
    };
    Verdict { tone, summary, reason: None }
}

/// What the report says of a rule. A cause that several notes share is given with the first.
pub fn of_rule(report: &Report, layer: usize, rule: usize) -> Option<Verdict> {
    let rules = &report.layers.get(layer)?.rules;
    let above =
        report.layers[..layer].iter().flat_map(|layer| &layer.rules).chain(rules.get(..rule)?);
    let mut causes: HashSet<&str> = above
        .flat_map(|rule| &rule.notes)
        .filter_map(|note| Some(note.rsplit_once(SINCE)?.1))
        .collect();
    let rule = rules.get(rule)?;
    let (tone, summary) = match rule.player {
        _ if !rule.can_hold => ("bad", "Never holds"),
        Player::Chip(_) => ("good", "In the chip"),
        Player::Streamed => ("", "Streamed"),
        _ => ("quiet", "Still"),
    };
    let notes = rule.notes.iter().map(|note| match note.rsplit_once(SINCE) {
        Some((effect, cause)) if !causes.insert(cause) => format!("{effect}."),
        _ => note.clone(),
    });
    let reason = (!rule.notes.is_empty()).then(|| notes.collect::<Vec<String>>().join(" "));
    Some(Verdict { tone, summary: summary.into(), reason })
}
