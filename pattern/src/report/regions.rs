//! When rules hold. A rule's conditions are a box in the space of all inputs, and it plays in what
//! the rules before it leave of that box.

use std::collections::BTreeMap;

use crate::project::{Input, Layer, Project, Rule};

/// The most boxes that one rule's region is cut into. Beyond that it is taken to be whole.
const MOST_BOXES: usize = 256;

/// An input's value, or the time since it changed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Axis {
    Value(usize),
    Age(usize),
}

/// The first and the last point on some axes. On the others it has all points.
#[derive(Clone, Default)]
pub(super) struct Bounds(BTreeMap<Axis, [i64; 2]>);

/// For each rule of a layer, and last for its being clear: the boxes in which that is so.
pub(super) fn of_layer(project: &Project, layer: &Layer) -> Vec<Vec<Bounds>> {
    let inputs = project.all_inputs();
    let own: Vec<Bounds> = layer
        .rules
        .iter()
        .map(|rule| Bounds::of(project, &inputs, rule))
        .chain([Bounds::default()])
        .collect();
    let region = |(place, whole): (usize, &Bounds)| {
        let mut left = vec![whole.clone()];
        for earlier in &own[..place] {
            left = left.iter().flat_map(|bounds| bounds.without(earlier, &inputs)).collect();
            if left.len() > MOST_BOXES {
                return vec![whole.clone()];
            }
        }
        left
    };
    own.iter().enumerate().map(region).collect()
}

/// Whether two regions have a point in common.
pub(super) fn meet(one: &[Bounds], other: &[Bounds]) -> bool {
    one.iter().any(|one| other.iter().any(|other| one.within(other).is_some()))
}

impl Bounds {
    fn of(project: &Project, inputs: &[Input], rule: &Rule) -> Self {
        let number = |name: &String| inputs.iter().position(|input| input.name == *name);
        let mut bounds = BTreeMap::new();
        for (name, condition) in &rule.when {
            let range = number(name)
                .and_then(|number| Some((number, condition.range(&inputs[number].kind)?)));
            bounds.extend(range.map(|(number, range)| {
                (Axis::Value(number), [*range.start(), *range.end()].map(i64::from))
            }));
        }
        if let Some(input) = rule.after.as_ref().and_then(number) {
            let played = project.patterns.iter().find(|pattern| pattern.name == rule.play);
            let for_ms = rule.for_ms.or(played.map(|pattern| pattern.total_ms())).unwrap_or(1);
            bounds.insert(Axis::Age(input), [0, i64::from(for_ms) - 1]);
        }
        Self(bounds)
    }

    /// The part of it that lies in another box.
    pub fn within(&self, other: &Self) -> Option<Self> {
        let mut shared = self.clone();
        for (&axis, &[first, last]) in &other.0 {
            let own = shared.0.entry(axis).or_insert([first, last]);
            *own = Some([own[0].max(first), own[1].min(last)])
                .filter(|[first, last]| first <= last)?;
        }
        Some(shared)
    }

    /// The boxes that are left when another is taken out of it.
    fn without(&self, other: &Self, inputs: &[Input]) -> Vec<Self> {
        if self.within(other).is_none() {
            return vec![self.clone()];
        }
        let (mut left, mut rest) = (Vec::new(), self.clone());
        for (&axis, &[first, last]) in &other.0 {
            let all = match axis {
                Axis::Value(input) => {
                    [*inputs[input].range().start(), *inputs[input].range().end()].map(i64::from)
                }
                Axis::Age(_) => [0, i64::MAX],
            };
            let [low, high] = rest.0.get(&axis).copied().unwrap_or(all);
            for slice in
                [[low, first - 1], [last + 1, high]].into_iter().filter(|[from, to]| from <= to)
            {
                let mut outside = rest.clone();
                outside.0.insert(axis, slice);
                left.push(outside);
            }
            rest.0.insert(axis, [low.max(first), high.min(last)]);
        }
        left
    }
}
