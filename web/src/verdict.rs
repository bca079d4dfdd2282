//! What the Behaviour view says beside a layer and a rule.

use glowline_pattern::project::Project;
use glowline_pattern::report::{Player, Report};
use glowline_protocol::LayerState;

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

/// What the report says of a rule.
pub fn of_rule(report: &Report, layer: usize, rule: usize) -> Option<Verdict> {
    let rule = report.layers.get(layer)?.rules.get(rule)?;
    let (tone, summary) = match rule.player {
        _ if !rule.can_hold => ("bad", "Never holds"),
        Player::Chip(_) => ("good", "In the chip"),
        Player::Streamed => ("", "Streamed"),
        _ => ("quiet", "Still"),
    };
    let reason = (!rule.notes.is_empty()).then(|| rule.notes.join(" "));
    Some(Verdict { tone, summary: summary.into(), reason })
}
