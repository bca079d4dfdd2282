//! The time and memory of imports, of formulas, and of drawing LEDs.

#[path = "../tests/support/mod.rs"]
mod support;

use std::process::{Command, Stdio};
use std::time::Instant;

use glowline_pattern::export::{Format, Span, export};
use glowline_pattern::picture::{Scene, View};
use glowline_pattern::project::*;
use glowline_pattern::{compile, render};
use support::*;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

fn main() {
    println!("| Import | Figure |\n|---|---|");
    let largest =
        shared("fseq", "fseq").into_iter().find(|file| file.to_string_lossy().contains("LARGE"));
    if let Some(bytes) = largest.map(|file| std::fs::read(file).unwrap()) {
        // The blocks follow the header, and are zstd frames in a row.
        let blocks = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&blocks, &bytes[u16::from_le_bytes([bytes[4], bytes[5]]).into()..]).unwrap();
        let zstd =
            || Command::new("zstd").arg("-dc").arg(blocks.path()).stdout(Stdio::null()).status();
        let (peer, _) = measure(|| assert!(zstd().unwrap().success()));
        let (ms, megabytes) = measure(|| drop(import_raw(Template::Mono3723, "show", &bytes)));
        println!(
            "| 192 channels of a sequence of 1.49 GB | {ms:.0} ms, {:.1} times `zstd -d`; {megabytes:.1} MB of heap |",
            ms / peer
        );
    }
    let project = project(
        Template::Mono3723,
        looped(Effect::new(Motion::Wave { period_ms: 2000 }, Color::WHITE)),
    );
    for (format, seconds) in [(Format::LevelsCsv, 60), (Format::Fseq, 60), (Format::Gif, 4)] {
        let [short, long] = [1000, 10_000].map(|factor| {
            let span = Span { pattern: 0, duration_ms: Some(seconds * factor) };
            let file = export(&project, &compile(&project).unwrap(), format, span).unwrap();
            measure(|| drop(import_raw(Template::Mono3723, "clip", &file)))
        });
        let (name, time, memory) = (format.name(), long.0 / short.0, long.1 / short.1);
        println!(
            "| {seconds} s as `{name}`, then ten times that | {:.1} ms, then {time:.1} times the time and {memory:.1} times the heap |",
            short.0
        );
    }
    formulas();
    pictures();
}

fn formulas() {
    let time = |preset: &Preset| {
        let clip = with(preset.clip(), |clip| clip.length_ms = 10_000);
        let pattern = layered(10_000, vec![Track::new("All", Leds::All, vec![clip])]);
        let project = project(Template::Mono3723, pattern);
        measure(|| drop(render(&project, 0).unwrap())).0
    };
    let mut times: Vec<f64> = Preset::ALL.iter().map(time).collect();
    times.sort_by(f64::total_cmp);
    let (median, most) = (times[times.len() / 2], times[times.len() - 1]);
    println!(
        "| Rendering 10 s of each formula of the gallery on 192 LEDs | {median:.0} ms, at most {most:.0} ms |"
    );
}

fn pictures() {
    let (board, levels) = (Template::Wall3723.board(), [200.0; 1536]);
    let [bare, diffused] = [false, true].map(|diffuser| {
        let mut view = View::new([900.0, 450.0], Layout::of(&board.leds).centre, 13.5, 1.0);
        view.diffuser = diffuser;
        measure(|| drop(std::hint::black_box(Scene::new(&board, &levels, view)))).0
    });
    println!(
        "| The glow of 1536 lit LEDs at 900 x 450 | {bare:.1} ms, or {diffused:.1} ms with the diffuser |"
    );
    let pattern = layered(4000, vec![Track::new("All", Leds::All, vec![Preset::ALL[0].clip()])]);
    let project = project(Template::Rgb3723, pattern);
    for format in [Format::Gif, Format::Apng] {
        let megabytes = exported(&project, format).len() as f64 / 1e6;
        let (ms, _) = measure(|| drop(exported(&project, format)));
        println!(
            "| 4 s of plasma on 64 RGB LEDs as `{}` | {ms:.0} ms, {megabytes:.1} MB |",
            format.name()
        );
    }
}

/// The milliseconds of the best of five runs, and the megabytes of heap that a run adds.
fn measure(work: impl Fn()) -> (f64, f64) {
    let before = HEAP.current_usage();
    HEAP.reset_peak_usage();
    let time = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64() * 1000.0
    };
    ((0..5).map(time).fold(f64::MAX, f64::min), (HEAP.peak_usage() - before) as f64 / 1e6)
}
