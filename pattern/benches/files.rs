//! The time and memory of imports.

#[path = "../tests/support/mod.rs"]
mod support;

use std::process::{Command, Stdio};
use std::time::Instant;

use glowline_pattern::compile;
use glowline_pattern::export::{Format, Span, export};
use glowline_pattern::project::*;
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
