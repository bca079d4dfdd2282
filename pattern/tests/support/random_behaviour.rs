//! Random inputs, layers and scenarios, on the random boards and patterns of `random`.

use fastrand::Rng;
use glowline_pattern::project::*;
use glowline_pattern::scenario::{Scenario, Step};

use super::random::{self, pick};

/// A project with an input of every kind, and up to four layers. Its streaming is exact.
pub fn project(seed: u64) -> Project {
    let mut project = random::project(seed);
    let rng = &mut Rng::with_seed(!seed);
    project.tuning.tolerance = 0.0;
    for _ in 0..rng.usize(..3) {
        let pattern = random::pattern(rng, &project.board);
        project.add_pattern(pattern);
    }
    let min = pick(rng, &[0, 0, -20, 1000]);
    let choices = (0..rng.u8(1..5)).map(|number| format!("choice{number}")).collect();
    project.inputs = vec![
        Input::new("mode", InputKind::Choice(choices)),
        Input::new("flag", InputKind::Switch),
        Input::new("level", InputKind::Number { min, max: min + pick(rng, &[1, 7, 100, 65_535]) }),
        Input::new("tap", InputKind::Event),
        Input::new("accent", InputKind::Color(color(rng))),
    ];
    rng.shuffle(&mut project.inputs);
    let inputs = project.all_inputs();
    for number in 0..pick(rng, &[0, 1, 1, 2, 2, 3, 4]) {
        let rules = (0..rng.usize(1..4)).map(|_| rule(rng, &project, &inputs)).collect();
        let mut layer = Layer::new(&format!("Layer {number}"), rules);
        let blends = [Blend::Add, Blend::Lighten, Blend::Multiply];
        layer.blend = if rng.bool() { Blend::Replace } else { pick(rng, &blends) };
        layer.fade_ms = pick(rng, &[0, 0, 0, 7, 200, 510]);
        layer.keep_phase = rng.u8(..3) == 0;
        project.layers.push(layer);
    }
    project
}

/// Settings within `length_ms`: some together, some in quick succession, some that change nothing.
pub fn scenario(seed: u64, project: &Project, length_ms: u32) -> Scenario {
    let (rng, inputs) = (&mut Rng::with_seed(seed ^ 0x5CE7A210), project.all_inputs());
    let (mut scenario, mut at_ms) = (Scenario::default(), pick(rng, &[0, 0, 130]));
    if project.layers.is_empty() || rng.bool() {
        scenario.push(Step::new(0, Input::PATTERN, 0));
    }
    while at_ms < length_ms {
        let input = rng.usize(..inputs.len());
        let value = match &inputs[input].kind {
            _ if input == Input::BRIGHTNESS => pick(rng, &[100, 100, 100, 50, 20, 1, 0]),
            _ if input == Input::POWER => pick(rng, &[1, 1, 0]),
            InputKind::Event => 0,
            InputKind::Color(_) => InputKind::Color(color(rng)).initial(),
            _ => {
                let (range, any) = (inputs[input].range(), rng.i32(inputs[input].range()));
                pick(rng, &[*range.start(), *range.end(), any, any])
            }
        };
        scenario.push(Step::new(at_ms, input, value));
        if input == Input::POWER && value == 0 {
            scenario.push(Step::new(at_ms + rng.u32(..900), input, 1));
        }
        let longest_gap = pick(rng, &[0, 30, 300, 300, 1000, 3000]);
        at_ms += rng.u32(..=longest_gap);
    }
    scenario.steps().iter().copied().filter(|step| step.at_ms < length_ms).collect()
}

fn rule(rng: &mut Rng, project: &Project, inputs: &[Input]) -> Rule {
    let mut rule = Rule::new(&project.patterns[rng.usize(..project.patterns.len())].name);
    let mut subjects: Vec<&Input> = inputs.iter().collect();
    rng.shuffle(&mut subjects);
    let count = pick(rng, &[0, 1, 1, 1, 2]);
    let conditions =
        subjects.iter().filter_map(|input| Some((input.name.clone(), condition(rng, input)?)));
    rule.when = conditions.take(count).collect();
    if rng.u8(..3) == 0 {
        let any = &inputs[rng.usize(..inputs.len())].name;
        rule =
            rule.after(pick(rng, &["tap", "level", any]), pick(rng, &[None, Some(90), Some(1500)]));
    }
    rule.position = (rng.u8(..6) == 0).then(|| pick(rng, &["level", "level", "brightness"]).into());
    rule.tint = (rng.u8(..4) == 0).then(|| "accent".into());
    rule
}

fn condition(rng: &mut Rng, input: &Input) -> Option<Condition> {
    match &input.kind {
        InputKind::Choice(names) => {
            Some(Condition::Choice(names[rng.usize(..names.len())].clone()))
        }
        InputKind::Switch => Some(Condition::Switch(rng.bool())),
        &InputKind::Number { min, max } => {
            let cut = rng.i32(min..=max);
            Some(Condition::Range(pick(rng, &[[min, cut], [cut, max], [min, min]])))
        }
        _ => None,
    }
}

fn color(rng: &mut Rng) -> Color {
    let any = [rng.u8(..), rng.u8(..), rng.u8(..)];
    Color(pick(rng, &[[255; 3], [0, 112, 255], [255, 0, 0], any, any]))
}
