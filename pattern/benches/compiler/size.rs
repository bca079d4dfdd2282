//! The sizes of programs, against format 1 and against `zstd -19` of their frames.

use std::process::Command;

use glowline_pattern::project::*;
use glowline_pattern::report::report;
use glowline_pattern::{Playback, ProgramFormat, compile, compile_as, render};

use crate::geometric_mean;
use crate::support::*;

/// Each project has one pattern, and the sizes are those of whole programs.
pub fn compare(title: &str, projects: &[(String, Project)]) {
    println!(
        "\n| {title} | Bytes | Format 1 | zstd -19 | Smaller than format 1 | zstd is smaller by | At tolerance 2 |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let mut all = Vec::new();
    for (name, project) in projects {
        let size = |project: &Project, format| compile_as(project, format).unwrap().program.len();
        let (new, old, packed) =
            (size(project, ProgramFormat::Two), size(project, ProgramFormat::One), zstd(project));
        let lossy =
            size(&with(project.clone(), |one| one.tuning.tolerance = 2.0), ProgramFormat::Two);
        all.push([new, packed, lossy].map(|bytes| old as f64 / bytes as f64));
        let [ours, theirs, lossy] = all[all.len() - 1];
        println!("| {name} | {new} | {old} | {packed} | {ours:.2}x | {theirs:.2}x | {lossy:.2}x |");
    }
    let [ours, theirs, lossy] = geometric_mean(&all);
    println!("| Geometric mean | | | | {ours:.2}x | {theirs:.2}x | {lossy:.2}x |");
}

/// The frames alone, by frame or by channel, whichever packs smaller.
fn zstd(project: &Project) -> usize {
    let levels = render(project, 0).unwrap();
    let frames: Vec<&[u8]> = levels.times().iter().map(|&ms| levels.at(ms)).collect();
    let by_channel =
        (0..frames[0].len()).flat_map(|channel| frames.iter().map(move |frame| frame[channel]));
    let packed = |bytes: Vec<u8>| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        let output = Command::new("zstd")
            .args(["-19", "-c"])
            .arg(file.path())
            .output()
            .expect("zstd is installed");
        output.stdout.len()
    };
    packed(frames.concat()).min(packed(by_channel.collect()))
}

/// The largest program of each effect, over boards, periods, directions, colours and lengths.
pub fn effects() {
    println!("\n| One effect on an IS31FL3723 | Largest | In | Over 2 KiB |\n|---|--:|---|--:|");
    for motion in Motion::ALL
        .iter()
        .filter(|motion| !matches!(motion, Motion::Fire { .. } | Motion::Sparkle { .. }))
    {
        let mut sizes = Vec::new();
        for template in [Template::Mono3723, Template::Rgb3723] {
            for (period_ms, length_ms) in
                [(730, 120_000), (1930, 60_000), (4000, 4000), (9970, 120_000)]
            {
                for (along, background) in [(Axis::Order, [0; 3]), (Axis::Around, [80, 0, 192])] {
                    let plain = Effect::new(stretched(*motion, period_ms), Color([255, 230, 120]));
                    let effect = Effect {
                        along,
                        background: Color(background),
                        spread_percent: 100,
                        ..plain
                    };
                    let project = project(
                        template,
                        Pattern::of("Effect", length_ms, Content::Effect(effect)),
                    );
                    let case = format!(
                        "{}, {period_ms} ms, {along:?}, {} s",
                        template.name(),
                        length_ms / 1000
                    );
                    sizes.push((compile(&project).unwrap().program.len(), case));
                }
            }
        }
        let ((bytes, case), over) =
            (sizes.iter().max().unwrap(), sizes.iter().filter(|(bytes, _)| *bytes > 2048).count());
        println!("| {} | {bytes} | {case} | {over} of {} |", motion.name(), sizes.len());
    }
}

/// A motion with its times in proportion, so that it has about this period.
fn stretched(mut motion: Motion, period_ms: u32) -> Motion {
    let before = motion.period_ms();
    for parameter in
        motion.parameters().into_iter().filter(|parameter| parameter.key.ends_with("_ms"))
    {
        *parameter.value = (*parameter.value * period_ms).checked_div(before).unwrap_or(period_ms);
    }
    motion
}

/// The example's size, and the bus in every state of its choices and switches.
pub fn status_light() {
    let project = example("status-light");
    let (compiled, inputs) = (compile(&project).unwrap(), project.all_inputs());
    let mut states = vec![vec![]];
    for (number, input) in inputs
        .iter()
        .enumerate()
        .filter(|(number, _)| ![Input::POWER, Input::PATTERN].contains(number))
    {
        let values: Vec<i32> = match input.kind {
            InputKind::Choice(_) | InputKind::Switch => input.range().collect(),
            InputKind::Color(_) => vec![input.initial(), 0xFF_3010, 0x01_0001],
            _ => vec![*input.range().end(), 5],
        };
        states = states
            .iter()
            .flat_map(|state| {
                values.iter().map(move |&value| [&state[..], &[(number, value)]].concat())
            })
            .collect();
    }
    let cycle_ms =
        u64::from(project.patterns.iter().map(|pattern| pattern.length_ms).max().unwrap());
    let fade_ms = u64::from(project.layers.iter().map(|layer| layer.fade_ms).max().unwrap_or(0));
    // Each state follows each other, at a moment that is in no step with the cycles.
    let (mut busy, mut most_clocks, mut count) = (0, 0, 0);
    for (before, after) in
        states.iter().flat_map(|before| states.iter().map(move |after| (before, after)))
    {
        let mut playback = Playback::idle(&project.board, compiled.program.clone()).unwrap();
        for (state, at_ms) in [(before, 0), (after, 7777)] {
            playback.seek(at_ms).unwrap();
            state.iter().for_each(|&(input, value)| playback.set(input, value).unwrap());
        }
        most_clocks = most_clocks.max(clocks_until(&mut playback, 7777));
        playback.seek(7777 + fade_ms + cycle_ms).unwrap();
        (busy, count) = (busy + usize::from(playback.next_due().is_some()), count + 1);
    }
    let report = report(&project, &compiled).unwrap();
    println!(
        "\n| The status light: {} patterns, {} layers | Figure |\n|---|--:|",
        report.patterns.len(),
        report.layers.len()
    );
    println!("| Program | {} bytes |", report.program_bytes);
    println!(
        "| Changes of state after which the player is awake a cycle later | {busy} of {count} |"
    );
    println!(
        "| Most bus clocks from a change to its light, with engines' starts | {most_clocks} |"
    );
}
