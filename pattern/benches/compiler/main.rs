//! The compiler's figures: sizes, bus clocks, and its own time and memory. Name `size`, `bus` or
//! `speed` to run only that.

mod bus;
mod size;
mod speed;
#[path = "../../tests/support/mod.rs"]
mod support;

use glowline_pattern::project::*;
use glowline_pattern::render;
use support::*;

fn main() {
    let named: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let is_wanted = |name: &str| named.is_empty() || named.iter().any(|word| word == name);
    let moving = Motion::ALL.iter().filter(|motion| motion.period_ms() > 0);
    let generated: Vec<_> =
        moving.map(|motion| (motion.name().to_owned(), generated(*motion))).collect();
    let read = |file: std::path::PathBuf| {
        let project = import_raw(Template::Mono3723, "clip.csv", &std::fs::read(&file).unwrap());
        (file.file_stem().unwrap().to_string_lossy().into_owned(), project)
    };
    let recorded: Vec<_> = shared("frames", "csv").into_iter().map(read).collect();
    let clips = || {
        [("Generated clips", &generated), ("Recorded clips", &recorded)]
            .into_iter()
            .filter(|(_, clips)| !clips.is_empty())
    };
    if is_wanted("size") {
        size::status_light();
        size::compare("Examples", &streamed_examples());
        clips().for_each(|(title, clips)| size::compare(title, clips));
        size::effects();
    }
    if is_wanted("bus") {
        clips().for_each(|(title, clips)| bus::compare(title, clips));
    }
    if is_wanted("speed") {
        speed::late_polls();
        speed::compiling();
    }
}

/// The examples' patterns that are made of effects and text, each alone on its board.
fn streamed_examples() -> Vec<(String, Project)> {
    let names = ["Hello", "Rain", "Aurora", "Rainbow", "Ripple", "Title", "Radar"];
    let alone = |project: Project| {
        let patterns = project
            .patterns
            .clone()
            .into_iter()
            .filter(|pattern| names.contains(&pattern.name.as_str()));
        patterns.map(move |pattern| {
            (pattern.name.clone(), Project::new("Test", project.board.clone(), vec![pattern]))
        })
    };
    ["badge", "hearth", "keyboard", "wall"].map(example).into_iter().flat_map(alone).collect()
}

/// Ten seconds of an effect at 20 frames a second, as plain frames.
fn generated(motion: Motion) -> Project {
    let effect = Effect { along: Axis::Outward, ..Effect::new(motion, Color::WHITE) };
    let pattern =
        with(Pattern::of("Clip", 10_000, Content::Effect(effect)), |one| one.frame_ms = 50);
    let levels = render(&project(Template::Mono3723, pattern), 0).unwrap();
    let rows: Vec<_> = (0..200).map(|frame| (50, levels.at(frame * 50).to_vec())).collect();
    project(Template::Mono3723, frames(&rows))
}

/// That of each column.
fn geometric_mean<const N: usize>(rows: &[[f64; N]]) -> [f64; N] {
    std::array::from_fn(|column| {
        (rows.iter().map(|row| row[column].ln()).sum::<f64>() / rows.len() as f64).exp()
    })
}
