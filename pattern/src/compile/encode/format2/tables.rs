//! A project's chips, inputs and layers go in, and the tables at the end of its program come out.

use glowline_protocol::format2::{Blend, InputRecord};

use super::curve::{encode_changes, levels_of};
use super::frames::Channels;
use super::write::{Writer, zigzag};
use crate::compile::family;
use crate::compile::plan::ChipLayout;
use crate::project::{self, Color, Input, InputKind, Pin, Project, Rule};
use crate::render::light::Gamma;

/// The weight of the chip whose step of duty takes most current.
const HEAVIEST: f64 = 1024.0;

/// What a program's patterns need of a player's memory.
#[derive(Clone, Copy)]
pub(super) struct Needs {
    pub buffers: usize,
    pub images: usize,
    pub switches: bool,
}

pub(super) fn encode(
    project: &Project,
    layouts: &[ChipLayout],
    channels: &Channels,
    needs: Needs,
) -> Vec<u8> {
    let step_ma = |layout: &ChipLayout| f64::from(layout.part.milliamps(1));
    let unit_ma = layouts.iter().map(step_ma).fold(f64::MIN_POSITIVE, f64::max) / HEAVIEST;
    let mut chips = Writer::default();
    for (layout, range) in layouts.iter().zip(&channels.chips) {
        let weight = (step_ma(layout) / unit_ma - 1e-6).ceil() as u16;
        chips.bytes(&[layout.entry.chip.pwm_block().1, range.len() as u8]);
        chips
            .bytes(&family::matrix_settings(layout).unwrap_or_default())
            .bytes(&weight.to_le_bytes());
    }
    // A pattern keeps the limit by itself, and only layers can add up to more. The margin is for a
    // frame that the renderer, in single precision, has dimmed to the limit exactly.
    let limit = project.board.current_limit_ma.filter(|_| !project.layers.is_empty());
    let limit = limit.map_or(0, |limit_ma| ((limit_ma / unit_ma * 1.00001) as u32).max(1));

    let mut tables = Writer::default();
    tables.numbers([channels.count() as u32]).bytes(&[
        needs.buffers as u8,
        needs.images as u8,
        needs.switches.into(),
    ]);
    tables.numbers([limit]).block(&chips.0).block(&inputs(project));
    write_colors(&mut tables, project, channels);
    tables.block(&layers(project));
    tables.0
}

/// The buffers that a project's layers need.
pub(super) fn buffers(project: &Project) -> usize {
    let of = |layer: &project::Layer| match (layer.fade_ms, layer.blend) {
        (1.., _) => 4,
        (0, project::Blend::Replace) => 2,
        (0, _) => 3,
    };
    project.layers.iter().map(of).fold(2, usize::max)
}

fn inputs(project: &Project) -> Vec<u8> {
    let mut bytes = Writer::default();
    for input in &project.inputs {
        let mut names = Writer::default();
        names.block(input.name.as_bytes());
        let kind = match &input.kind {
            InputKind::Choice(choices) => {
                choices.iter().for_each(|choice| _ = names.block(choice.as_bytes()));
                InputRecord::CHOICE
            }
            InputKind::Switch => InputRecord::SWITCH,
            InputKind::Number { .. } => InputRecord::NUMBER,
            InputKind::Event => InputRecord::EVENT,
            InputKind::Color(_) => InputRecord::COLOR,
        };
        let (least, most) =
            if kind == InputRecord::EVENT { (0, 0) } else { input.range().into_inner() };
        let pin = input.pin.map_or(0, |pin| match pin {
            Pin::Trigger(number) => 1 + u32::from(number),
            Pin::Gpio { chip, out } => 8 * (chip as u32 + 1) + u32::from(out - 9),
        });
        bytes
            .numbers([
                kind,
                zigzag(least),
                most.abs_diff(least),
                input.initial().abs_diff(least),
                pin,
            ])
            .block(&names.0);
    }
    bytes.0
}

/// The board's gamma and each channel's colour, if a rule tints.
fn write_colors(tables: &mut Writer, project: &Project, channels: &Channels) {
    if project.layers.iter().flat_map(|layer| &layer.rules).all(|rule| rule.tint.is_none()) {
        tables.block(&[]).block(&[]).block(&[]);
        return;
    }
    let gamma = Gamma::new(project.board.gamma);
    let duty = |code: u8| (u32::from(code), (gamma.light(Color([code; 3]))[0] * 255.0 + 0.5) as u8);
    tables.block(&encode_changes(&levels_of((0..=255).map(duty)), 256));
    let mut colors = vec![0; channels.count()];
    for led in channels.leds.iter().filter(|led| led.len() == 3) {
        (1..).zip(led).for_each(|(color, &channel)| colors[channel] = color);
    }
    for bit in [1, 2] {
        tables.set(&colors.iter().map(|color| color & bit != 0).collect::<Vec<bool>>());
    }
}

fn layers(project: &Project) -> Vec<u8> {
    let (inputs, mut bytes) = (project.all_inputs(), Writer::default());
    for layer in &project.layers {
        let blend = match layer.blend {
            project::Blend::Replace => Blend::Replace,
            project::Blend::Add => Blend::Add,
            project::Blend::Lighten => Blend::Lighten,
            project::Blend::Multiply => Blend::Multiply,
        };
        let mut rules = Writer::default();
        layer.rules.iter().for_each(|rule| write_rule(&mut rules, rule, project, &inputs));
        bytes.numbers([blend as u32, layer.fade_ms, layer.keep_phase.into()]).block(&rules.0);
    }
    bytes.0
}

/// The project is checked, so every name in the rule is found.
fn write_rule(rules: &mut Writer, rule: &Rule, project: &Project, inputs: &[Input]) {
    let find = |name: &String| (0..).zip(inputs).find(|(_, input)| input.name == *name);
    let number =
        |name: &Option<String>| name.as_ref().and_then(find).map_or(0, |(number, _)| number + 1);
    let mut conditions = Writer::default();
    for (name, condition) in &rule.when {
        let Some((number, input)) = find(name) else { continue };
        let Some(range) = condition.range(&input.kind) else { continue };
        conditions.numbers([
            number,
            range.start().abs_diff(*input.range().start()),
            range.end().abs_diff(*range.start()),
        ]);
    }
    let Some((place, pattern)) =
        (0..).zip(&project.patterns).find(|(_, pattern)| pattern.name == rule.play)
    else {
        return;
    };
    let for_ms = rule.after.as_ref().map_or(0, |_| rule.for_ms.unwrap_or(pattern.total_ms()));
    let position = rule.position.as_ref().and_then(find).map(|(_, input)| input.range());
    let span = position.map_or(0, |range| range.end().abs_diff(*range.start()));
    rules
        .numbers([
            place,
            number(&rule.after),
            for_ms,
            number(&rule.position),
            span,
            number(&rule.tint),
        ])
        .block(&conditions.0);
}
