//! The compiler against the `is31fl3733` crate on the same frames, and its own time and memory.

#[path = "../tests/support/mod.rs"]
mod support;

use std::time::Instant;

use glowline_pattern::project::*;
use glowline_pattern::{compile, render};
use glowline_sim::{Bus, Part};
use is31fl3733::IS31FL3733;
use support::*;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

fn main() {
    let named = |motion: &Motion| (motion.name().to_owned(), generated(*motion));
    let moving = Motion::ALL.iter().filter(|motion| motion.period_ms() > 0);
    compare("Generated clips", moving.map(named).collect());
    let read = |file: std::path::PathBuf| {
        let project = import_raw(Template::Mono3723, "clip.csv", &std::fs::read(&file).unwrap());
        (file.file_stem().unwrap().to_string_lossy().into_owned(), project)
    };
    compare("Recorded clips", shared("frames", "csv").into_iter().map(read).collect());
    status_lights();
    speed();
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

/// The clocks from power-up to the first frame, and those of the frames after it.
fn peer_clocks(project: &Project) -> [u64; 2] {
    let (bus, levels) = (Bus::new(1000), render(project, 0).unwrap());
    bus.attach(Part::Is31fl3723, 0x50).unwrap();
    let mut peer = IS31FL3733::new_blocking(bus.clone(), 0x50);
    peer.initialize().unwrap();
    peer.set_global_current_control(255).unwrap();
    peer.update_leds(&[0xFF; 24]).unwrap();
    let mut start = None;
    for &ms in levels.times() {
        peer.update_brightness(levels.at(ms).try_into().unwrap()).unwrap();
        start.get_or_insert(bus.clocks());
    }
    [start.unwrap(), bus.clocks() - start.unwrap()]
}

fn our_clocks(project: &Project, tolerance: f64) -> [u64; 2] {
    let mut project = project.clone();
    (project.tuning.tolerance, project.tuning.offload) = (tolerance, false);
    let (mut playback, end) = (play(&project), project.patterns[0].length_ms - 1);
    [clocks_until(&mut playback, 0), clocks_until(&mut playback, end.into())]
}

fn compare(title: &str, clips: Vec<(String, Project)>) {
    if clips.is_empty() {
        return;
    }
    println!(
        "\n| {title} | Crate's clocks | Exact | With the start | Tolerance 2 | Bytes | Below raw |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let (mut logs, mut sizes) = ([0.0; 4], [0; 2]);
    for (name, project) in &clips {
        let [peer, exact, lossy] =
            [peer_clocks(project), our_clocks(project, 0.0), our_clocks(project, 2.0)];
        let raw = 192 * (render(project, 0).unwrap().times().len() - 1);
        let bytes = compile(project).unwrap().program.len();
        let pairs = [
            (peer[1], exact[1]),
            (peer[0] + peer[1], exact[0] + exact[1]),
            (peer[1], lossy[1]),
            (raw as u64, bytes as u64),
        ];
        let ratios = pairs.map(|(theirs, ours)| theirs as f64 / ours as f64);
        logs.iter_mut().zip(ratios).for_each(|(sum, ratio)| *sum += ratio.ln());
        sizes = [sizes[0] + raw, sizes[1] + bytes];
        let [exact, whole, lossy, size] = ratios;
        println!(
            "| {name} | {} | {exact:.3}x | {whole:.3}x | {lossy:.2}x | {bytes} | {size:.1}x |",
            peer[1]
        );
    }
    let [exact, whole, lossy, size] = logs.map(|sum| (sum / clips.len() as f64).exp());
    println!("| Geometric mean | | {exact:.3}x | {whole:.3}x | {lossy:.2}x | | {size:.1}x |");
    println!("| All together | | | | | {} | {:.1}x |", sizes[1], sizes[0] as f64 / sizes[1] as f64);
}

fn status_lights() {
    println!(
        "\n| RGB status light on an IS31FL3196A | Pattern's bytes | Bytes a second |\n|---|--:|--:|"
    );
    let (dark, amber, teal) = ([0; 3], [255, 150, 0], [0, 200, 180]);
    for (name, pattern) in [
        (
            "Breath that the engine has",
            keys(2600, Easing::Breath, &[(0, dark), (1040, amber), (2080, dark)]),
        ),
        (
            "Eased pulse, streamed",
            keys(3000, Easing::InOut, &[(0, dark), (900, amber), (1400, amber), (2500, dark)]),
        ),
        (
            "Two colours, streamed",
            keys(4000, Easing::Linear, &[(0, amber), (2000, teal), (4000, amber)]),
        ),
    ] {
        let report = report_of(&project(Template::Rgb3196a, pattern));
        println!("| {name} | {} | {:.0} |", report.program_bytes, report.traffic.bytes_per_second);
    }
}

fn speed() {
    println!("\n| Compiling at 50 fps | 60 s | Heap | 600 s | Ten chips |\n|---|--:|--:|--:|--:|");
    let effect = |motion| Content::Effect(Effect::new(motion, Color::WHITE));
    let mut rng = fastrand::Rng::with_seed(1);
    let noise: Vec<_> =
        (0..30_000).map(|_| (20, (0..1920).map(|_| rng.u8(..) & 0xC7).collect())).collect();
    let key = |index: u32| Keyframe {
        at_ms: index * 1000,
        color: Color([rng.u8(..); 3]),
        ease: Easing::InOut,
    };
    for (name, content) in [
        ("Fire", effect(Motion::Fire { period_ms: 900, height_percent: 85, seed: 1 })),
        ("Wave", effect(Motion::Wave { period_ms: 1930 })),
        ("Random frames", frames(&noise).tracks.remove(0).clips.remove(0).content),
        ("Random keyframes", Content::Keyframes((0..=600).map(key).collect())),
    ] {
        let measure = |seconds: u32, chips: usize| {
            let mut project =
                project(Template::Mono3723, Pattern::of(name, seconds * 1000, content.clone()));
            let one = project.board.clone();
            for chip in 1..chips {
                project
                    .board
                    .chips
                    .push(BoardChip { address: Address(0x50 + chip as u8), ..one.chips[0] });
                let moved = |led: &Led| Led { chip, x: led.x + 16.0 * chip as f64, ..led.clone() };
                project.board.leds.extend(one.leds.iter().map(moved));
            }
            let before = HEAP.current_usage_as_mb();
            HEAP.reset_peak_usage();
            let mut times = [0; 5].map(|_| {
                let start = Instant::now();
                std::hint::black_box(compile(&project).unwrap());
                start.elapsed()
            });
            times.sort();
            (times[2].as_secs_f64() * 1000.0, HEAP.peak_usage_as_mb() - before)
        };
        let [(ms, heap), (longer, _), (wider, _)] =
            [measure(60, 1), measure(600, 1), measure(60, 10)];
        println!(
            "| {name} | {ms:.1} ms | {heap:.1} MB | {:.1}x | {:.1}x |",
            longer / ms,
            wider / ms
        );
    }
}
