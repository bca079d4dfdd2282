//! The most current that a project's layers can take together. Rules count together only if some
//! inputs make them all hold, and what a layer hides does not count.

use std::collections::{BTreeSet, HashMap};

use super::layers::{LayerRules, Playing};
use super::regions::Bounds;
use crate::project::{Blend, Project};
use crate::render::Levels;

/// The most samples and sets of rules that are looked at. What is left then counts at its worst.
const MOST_WORK: usize = 20_000_000;
/// What looking at one rule counts for, in samples.
const WORK_OF_A_RULE: usize = 200;

struct Search<'a> {
    /// The current of one step of duty on each channel.
    step_ma: Vec<f64>,
    levels: &'a [Option<Levels>],
    /// A pattern's peak with some channels hidden.
    peaks: HashMap<(usize, BTreeSet<usize>), f64>,
    work: usize,
}

/// `levels` has the frames of each pattern that a rule plays. Patterns are taken to peak at the same
/// moment, and blends to add up, so it is an upper bound.
pub(super) fn of(project: &Project, layers: &[LayerRules], levels: &[Option<Levels>]) -> f64 {
    let board = &project.board;
    let step_ma: Vec<f64> = board
        .outputs()
        .iter()
        .map(|output| board.chips[output.chip].part.milliamps(1).into())
        .collect();
    let all_lit = 255.0 * step_ma.iter().sum::<f64>();
    let mut search = Search { step_ma, levels, peaks: HashMap::new(), work: 0 };
    search.worst(layers, &Bounds::default(), &BTreeSet::new()).min(all_lit)
}

impl Search<'_> {
    /// The worst of some layers, for inputs within `bounds`, under others that hide some channels.
    fn worst(&mut self, layers: &[LayerRules], bounds: &Bounds, hidden: &BTreeSet<usize>) -> f64 {
        let Some((top, below)) = layers.split_last() else { return 0.0 };
        if self.work > MOST_WORK {
            let of_layer = |layer: &LayerRules| {
                layer.rules.iter().map(|rule| self.peak(rule, &BTreeSet::new())).fold(0.0, f64::max)
            };
            return layers.iter().map(of_layer).sum();
        }
        let mut worst = 0.0_f64;
        for narrower in top.clear.iter().filter_map(|clear| bounds.within(clear)) {
            worst = worst.max(self.worst(below, &narrower, hidden));
        }
        for rule in &top.rules {
            let mut under = hidden.clone();
            if rule.layer.blend == Blend::Replace {
                under.extend(&rule.footprint.covers);
            }
            for narrower in rule.region.iter().filter_map(|own| bounds.within(own)) {
                worst = worst.max(self.peak(rule, hidden) + self.worst(below, &narrower, &under));
            }
        }
        worst
    }

    fn peak(&mut self, rule: &Playing, hidden: &BTreeSet<usize>) -> f64 {
        self.work += WORK_OF_A_RULE + hidden.len();
        let levels = self.levels.get(rule.pattern).and_then(Option::as_ref);
        let Some(levels) = levels.filter(|_| rule.layer.blend != Blend::Multiply) else {
            return 0.0;
        };
        *self.peaks.entry((rule.pattern, hidden.clone())).or_insert_with(|| {
            let shown: Vec<usize> = rule.footprint.covers.difference(hidden).copied().collect();
            self.work += shown.len() * levels.times().len();
            let current = |frame: usize| {
                shown
                    .iter()
                    .map(|&output| f64::from(levels.frame(frame)[output]) * self.step_ma[output])
                    .sum()
            };
            (0..levels.times().len()).map(current).fold(0.0, f64::max)
        })
    }
}
