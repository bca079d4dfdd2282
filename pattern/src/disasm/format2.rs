//! A program of format 2 in words: its inputs and layers, what each pattern is made of, and the
//! writes with which each begins.

use glowline_driver::raw::MAX_BURST;
use glowline_protocol::format2::{EngineJob, Reader, Rule, Tables, Timeline, script};
use glowline_protocol::program::{ChipEntry, Input, InputKind, Pattern, Target};
use glowline_protocol::{Cursor, Program, Step};

use super::write_line;

pub(super) fn disassemble(program: &Program, tables: &Tables, chips: &[ChipEntry]) -> String {
    let (channels, memory) = (tables.channels, tables.memory_bytes());
    let mut text = format!("{channels} channels; a player needs {memory} bytes for its buffers\n");
    let mut block = |title: String, lines: Vec<String>| {
        text += &format!("\n{title}:\n");
        lines.iter().for_each(|line| text += &format!("  {line}\n"));
    };
    for (title, bytes) in [("set-up", program.setup()), ("shutdown", program.stop())] {
        let writes = script(bytes)
            .map(|write| line(chips, write.first.target, write.first.address, write.values));
        block(title.into(), writes.collect());
    }
    let (inputs, patterns): (Vec<Input>, Vec<Pattern>) =
        (program.inputs().collect(), program.patterns().collect());
    block(
        "inputs".into(),
        inputs
            .iter()
            .enumerate()
            .map(|(number, input)| format!("{number} {}", input_line(input)))
            .collect(),
    );
    for (number, layer) in (1..).zip(tables.all_layers()) {
        let rules = layer.all_rules().map(|rule| rule_line(&rule, &inputs, &patterns));
        block(
            format!("layer {number}, {:?}, with a fade of {} ms", layer.blend, layer.fade_ms)
                .to_lowercase(),
            rules.collect(),
        );
    }
    for (place, pattern) in patterns.iter().enumerate() {
        let timeline = Timeline::read(&mut Reader::new(pattern.ops));
        let endless = if pattern.endless { ", endless" } else { "" };
        let parts = timeline.all_parts().map(|part| {
            let kind = part.blend.map_or("a recording".into(), |blend| {
                format!("curves that {blend:?}").to_lowercase()
            });
            let period_ms = u64::from(part.period) * u64::from(part.unit);
            format!(
                "from {} ms for {} ms: {kind}, of {period_ms} ms in {} bytes",
                part.start,
                part.length,
                part.body.len()
            )
        });
        let engines = timeline.engine_jobs().map(|job| job_line(&job, chips));
        let lines = parts.chain(engines).chain(first_writes(program, chips, place));
        block(
            format!("pattern {:?}, {} ms{endless}", pattern.name, pattern.length_ms),
            lines.collect(),
        );
    }
    text
}

fn line(chips: &[ChipEntry], target: Target, first: u8, values: &[u8]) -> String {
    let Some(chip) = chips.get(usize::from(target.chip())) else { return String::new() };
    if values.is_empty() {
        format!("reset 0x{:02X}", chip.address)
    } else {
        write_line(chip, target.page(), first, values)
    }
}

fn input_line(input: &Input) -> String {
    let (least, most) = input.range.clone().into_inner();
    let kind = match input.kind {
        InputKind::Choice => format!("one of {:?}", input.choices().collect::<Vec<&str>>()),
        InputKind::Number => format!("a number from {least} to {most}"),
        InputKind::Switch => "a switch".into(),
        InputKind::Color => format!("a colour, at first #{:06x}", input.initial),
        _ => "an event".into(),
    };
    format!("{:?}: {kind}", input.name)
}

fn rule_line(rule: &Rule, inputs: &[Input], patterns: &[Pattern]) -> String {
    let name = |input: usize| inputs.get(input).map_or("", |input| input.name);
    let condition = |(input, low, more): (usize, u32, u32)| {
        let low =
            inputs.get(input).map_or(0, |input| i64::from(*input.range.start())) + i64::from(low);
        let upper = if more > 0 { format!(" to {}", low + i64::from(more)) } else { String::new() };
        format!("when {:?} is {low}{upper}", name(input))
    };
    let mut words: Vec<String> = rule.all_conditions().map(condition).collect();
    words.extend(rule.after.map(|input| format!("for {} ms after {:?}", rule.for_ms, name(input))));
    words.extend(
        patterns.get(rule.pattern as usize).map(|pattern| format!("play {:?}", pattern.name)),
    );
    words.extend(rule.position.map(|input| format!("placed by {:?}", name(input))));
    words.extend(rule.tint.map(|input| format!("tinted by {:?}", name(input))));
    words.join(", ")
}

fn job_line(job: &EngineJob, chips: &[ChipEntry]) -> String {
    let address = chips.get(job.chip).map_or(0, |chip| chip.address);
    format!(
        "from {} to {} ms: an engine of 0x{address:02X} can play it ({:?})",
        job.start, job.end, job.kind
    )
}

/// The writes that start a pattern on chips that are set up.
fn first_writes(program: &Program, chips: &[ChipEntry], pattern: usize) -> Vec<String> {
    let (mut cursor, mut lines, mut buffer) =
        (Box::<Cursor>::default(), Vec::new(), [0; MAX_BURST]);
    cursor.load(program);
    cursor.stop(program, 0);
    while !matches!(cursor.step(program.bytes(), 0, true), Step::Sleep(_)) {}
    cursor.start(program, pattern, 0);
    while let Step::Write { target, mut runs, .. } = cursor.step(program.bytes(), 0, true) {
        lines.extend(
            runs.next(&mut buffer).map(|(first, values)| line(chips, target, first, values)),
        );
    }
    lines
}
