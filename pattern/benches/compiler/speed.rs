//! The time and memory that compiling takes, and the time of a late poll.

use std::time::Instant;

use glowline_pattern::compile;
use glowline_pattern::project::*;
use glowline_protocol::{Program, blocking::Player};
use glowline_sim::Bus;

use crate::support::*;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

pub fn compiling() {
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
    let effects = Motion::ALL.iter().map(|motion| (motion.name(), effect(*motion)));
    for (name, content) in effects.chain([
        ("Random frames", frames(&noise).tracks.remove(0).clips.remove(0).content),
        ("Random keyframes", Content::Keyframes((0..=600).map(key).collect())),
    ]) {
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
            let mut times = [0; 3].map(|_| {
                let start = Instant::now();
                std::hint::black_box(compile(&project).unwrap());
                start.elapsed()
            });
            times.sort();
            (times[0].as_secs_f64() * 1000.0, HEAP.peak_usage_as_mb() - before)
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

pub fn late_polls() {
    println!(
        "\n| A poll that is late by | Pattern | Transfers | Bus clocks | Time |\n|---|---|--:|--:|--:|"
    );
    let hearth = example("hearth");
    let bytes = compile(&hearth).unwrap().program;
    for (place, pattern) in hearth.patterns.iter().enumerate() {
        // Each gap ends at the same moment of the loop.
        for (name, gap_ms) in
            [("10 s", 10_000_u64), ("1 h", 3_600_000), ("24 days", (1 << 31) - 100_000)]
        {
            let (mut bus, mut player) =
                (Bus::new(1000), Player::new(Program::parse(&bytes).unwrap()));
            bus.attach(glowline_sim::Part::Is31fl3723, 0x50).unwrap();
            player.start(place, 0);
            player.poll(&mut bus, 0).unwrap();
            bus.record();
            let (clocks, start) = (bus.clocks(), Instant::now());
            player.poll(&mut bus, gap_ms.next_multiple_of(pattern.length_ms.into()) - 100).unwrap();
            let (micros, transfers) = (start.elapsed().as_micros(), bus.take_transfers().len());
            println!(
                "| {name} | {} | {transfers} | {} | {micros} us |",
                pattern.name,
                bus.clocks() - clocks
            );
        }
    }
}
