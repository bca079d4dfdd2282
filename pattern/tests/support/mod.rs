//! Helpers that the test files share.
#![allow(dead_code, reason = "each test file uses some")]

pub mod c;
pub mod random;
pub mod random_behaviour;
mod shared;
pub mod uno;

use glowline_pattern::export::{Format, Span, export};
use glowline_pattern::import::{Options, import};
use glowline_pattern::project::*;
use glowline_pattern::report::{PatternReport, report};
use glowline_pattern::{Playback, compile};
#[allow(unused_imports)]
pub use shared::shared;

pub fn with<T>(mut value: T, change: impl FnOnce(&mut T)) -> T {
    change(&mut value);
    value
}

pub fn project(template: Template, pattern: Pattern) -> Project {
    Project::new("Test", template.board(), vec![pattern])
}

pub fn raw() -> Options {
    let mut options = Options::default();
    options.raw = true;
    options
}

pub fn import_raw(template: Template, name: &str, bytes: &[u8]) -> Project {
    import_onto(template.board(), name, bytes, &raw()).unwrap()
}

/// The project that a file makes of a board, or the message that it gets.
pub fn import_onto(
    board: Board,
    name: &str,
    bytes: &[u8],
    options: &Options,
) -> Result<Project, String> {
    let mut project = Project::new("Test", board, Vec::new());
    import(name, bytes, &project.board, options)
        .map_err(|error| error.to_string())?
        .add_to(&mut project);
    Ok(project)
}

pub fn exported(project: &Project, format: Format) -> Vec<u8> {
    export(project, &compile(project).unwrap(), format, Span::default()).unwrap()
}

pub fn example(name: &str) -> Project {
    Project::from_json(&std::fs::read(format!("../examples/{name}.glow.json")).unwrap()).unwrap()
}

pub fn examples() -> Vec<Project> {
    let files = std::fs::read_dir("../examples")
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|file| file.extension().is_some_and(|end| end == "json"));
    files.map(|file| Project::from_json(&std::fs::read(file).unwrap()).unwrap()).collect()
}

/// A looping pattern of duties for mono LEDs.
pub fn frames(rows: &[(u32, Vec<u8>)]) -> Pattern {
    let frame = |(ms, row): &(u32, Vec<u8>)| Frame { ms: *ms, pixels: Pixels(row[..].into()) };
    let frames = Frames { rgb: false, raw: true, frames: rows.iter().map(frame).collect() };
    Pattern::of("Frames", frames.length_ms(), Content::Frames(frames))
}

pub fn keys(length_ms: u32, ease: Easing, keys: &[(u32, [u8; 3])]) -> Pattern {
    let key = |&(at_ms, color): &(u32, [u8; 3])| Keyframe { at_ms, color: Color(color), ease };
    Pattern::of("Keys", length_ms, Content::Keyframes(keys.iter().map(key).collect()))
}

pub fn play(project: &Project) -> Playback {
    Playback::new(&project.board, compile(project).unwrap().program, 0).unwrap()
}

pub fn duties_at(playback: &mut Playback, ms: u64) -> Vec<u8> {
    playback.seek(ms).unwrap();
    assert_eq!(playback.bus().violations(), []);
    playback.duties()
}

pub fn report_of(project: &Project) -> PatternReport {
    report(project, &compile(project).unwrap()).unwrap().patterns.remove(0)
}

/// The bus clocks that playing on to a time takes.
pub fn clocks_until(playback: &mut Playback, ms: u64) -> u64 {
    let before = playback.bus().clocks();
    duties_at(playback, ms);
    playback.bus().clocks() - before
}

/// CIE L* of a duty, from the standard's formula.
pub fn lightness(duty: f32) -> f32 {
    let share = duty / 255.0;
    if share > 0.008856 { 116.0 * share.cbrt() - 16.0 } else { 903.3 * share }
}

pub fn breathe(times: [u32; 4], color: [u8; 3]) -> Effect {
    let [rise_ms, hold_ms, fall_ms, rest_ms] = times;
    Effect::new(Motion::Breathe { rise_ms, hold_ms, fall_ms, rest_ms }, Color(color))
}

/// One cycle of an effect on every LED, for ever.
pub fn looped(effect: Effect) -> Pattern {
    Pattern::of("Effect", effect.motion.period_ms(), Content::Effect(effect))
}

pub fn track(leds: impl IntoIterator<Item = usize>, length_ms: u32, effect: Effect) -> Track {
    let clips = vec![Clip::new(0, length_ms, Content::Effect(effect))];
    Track::new("Track", Leds::List(leds.into_iter().collect()), clips)
}

pub fn layered(length_ms: u32, tracks: Vec<Track>) -> Pattern {
    Pattern::new("Layers", length_ms, tracks)
}
