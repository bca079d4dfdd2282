//! What streaming costs. A transfer of n registers is 20 + 9 n clocks.

mod support;

use glowline_pattern::project::*;
use glowline_pattern::{Playback, ProgramFormat, compile_as, render, report};
use support::*;

fn streamed(template: Template, pattern: Pattern) -> Project {
    let mut project = project(template, pattern);
    project.tuning.offload = false;
    project
}

/// The clocks of a pass, once the pattern is under way.
fn pass_clocks(project: &Project) -> u64 {
    let (mut playback, length) = (play(project), u64::from(project.patterns[0].length_ms));
    playback.seek(2 * length - 1).unwrap();
    clocks_until(&mut playback, 3 * length - 1)
}

#[test]
fn gaps_of_two_are_bridged_and_a_frame_has_one_latch() {
    let rows = [(50, vec![1; 9]), (50, vec![2, 1, 1, 2, 1, 1, 1, 2, 1])];
    assert_eq!(pass_clocks(&streamed(Template::Mono3216, frames(&rows))), 2 * (56 + 29 + 29));
}

#[test]
fn a_picture_blinks_by_its_on_off_bits() {
    let rows = [(50, (1..=192).collect()), (50, Vec::new())];
    assert_eq!(pass_clocks(&streamed(Template::Mono3723, frames(&rows))), 2 * (20 + 9 * 24));
}

#[test]
fn an_even_fade_moves_the_global_current() {
    let rows: Vec<_> = (0..10).map(|step| (20, vec![step * step * 3; 100])).collect();
    let project = streamed(Template::Mono3723, frames(&rows));
    assert_eq!(pass_clocks(&project), 10 * 29);
    assert_eq!(duties_at(&mut play(&project), 60)[99..101], [27, 0]);
}

#[test]
fn a_transfer_keeps_the_boards_limit() {
    let rainbow = Effect::new(Motion::Rainbow { period_ms: 400 }, Color::WHITE);
    let mut project = streamed(Template::Rgb3723, looped(rainbow));
    project.board.longest_transfer_us = Some(200);
    let mut playback = play(&project);
    playback.bus().record();
    playback.seek(1000).unwrap();
    // 200 us at 750 kHz are 150 clocks: an address, a register and 14 values.
    let longest = playback.bus().take_transfers().iter().map(|transfer| transfer.data.len()).max();
    assert_eq!(longest, Some(15));
    assert!((report_of(&project).traffic.longest_transfer_us - 146.0 / 0.75).abs() < 0.01);
}

#[test]
fn a_pattern_that_overloads_the_bus_says_so_and_does_not_drift() {
    let row = |frame: u8| (10, (0..192).map(|dot| frame + dot % 7).collect());
    let mut project = streamed(Template::Mono3723, frames(&(1..=30).map(row).collect::<Vec<_>>()));
    project.board.bus_khz = 100;
    // 1748 clocks at 75 kHz take 23.3 ms.
    let report = report_of(&project);
    assert_eq!(report.overloads.len(), 1);
    assert_eq!(report.overloads[0].load_percent.round(), 233.0);
    assert!(report.warnings[0].contains("From 0 to 300 ms it needs up to 233 % of the bus"));
    // Format 1 leaves frames out when it is compiled.
    let compiled = compile_as(&project, ProgramFormat::One).unwrap();
    assert!(
        report::report(&project, &compiled).unwrap().patterns[0].traffic.peak_load_percent <= 100.0
    );
    assert_eq!(
        duties_at(&mut Playback::new(&project.board, compiled.program, 0).unwrap(), 600_000)[0],
        1
    );
    // Format 2 shows the present whenever the bus is free, which is every 17.5 ms at 100 kHz.
    let shown = duties_at(&mut play(&project), 600_100)[0];
    assert!((9..=11).contains(&shown), "frame {shown}");
}

#[test]
fn a_keyframed_status_light_takes_at_most_256_bytes() {
    let (dark, amber, teal) = ([0; 3], [255, 150, 0], [0, 200, 180]);
    let pulses: Vec<_> =
        (0..=20).map(|half| (half * 350, if half % 2 == 0 { dark } else { amber })).collect();
    for (template, pattern) in [
        (
            Template::Rgb3196a,
            keys(3000, Easing::InOut, &[(0, dark), (900, amber), (1400, amber), (2500, dark)]),
        ),
        (
            Template::Rgb3196a,
            keys(4000, Easing::Linear, &[(0, amber), (2000, teal), (4000, amber)]),
        ),
        (Template::Rgb3216, keys(7000, Easing::Out, &pulses)),
        (
            Template::Mono3723,
            keys(20_000, Easing::Linear, &[(0, dark), (10_000, [255; 3]), (20_000, dark)]),
        ),
    ] {
        let project = streamed(template, pattern);
        let report = report_of(&project);
        assert!(report.program_bytes <= 256, "{template:?}: {} bytes", report.program_bytes);
        let (levels, mut playback) = (render(&project, 0).unwrap(), play(&project));
        for &ms in &levels.times()[..levels.times().len() - 1] {
            assert_eq!(duties_at(&mut playback, ms.into()), levels.at(ms));
        }
    }
}

#[test]
fn a_tolerance_saves_traffic_and_keeps_off_and_holds_exact() {
    // L* 2 around 200 is 189 to 211, so the jitter needs no write at all.
    let jitter = (0..20).map(|frame| (20, vec![200 + frame % 2 * 6, 1]));
    let rows: Vec<_> = jitter.chain([(300, vec![203, 0])]).collect();
    let mut project = streamed(Template::Mono3216, frames(&rows));
    project.tuning.tolerance = 2.0;
    assert_eq!(pass_clocks(&project), 2 * (38 + 29));
    assert_eq!(duties_at(&mut play(&project), 400)[..2], [203, 0]);
}

#[test]
fn the_report_has_the_figures_of_a_hand_calculation() {
    let mut project =
        streamed(Template::Mono3196a, frames(&[(250, vec![128; 6]), (750, Vec::new())]));
    project.board.supply.budget_ma = Some(50.0);
    project.board.supply.ambient_celsius = 120.0;
    let report = report_of(&project);
    // Twice a second: six registers and a latch, each 3 bytes or 29 clocks, at 300 kHz.
    assert_eq!((report.traffic.pass_bytes, report.traffic.wakeups_per_second), (42, 2.0));
    assert!((report.traffic.mean_load_percent - 14.0 * 29.0 / 3000.0).abs() < 1e-9);
    assert!((report.traffic.peak_load_percent - 7.0 * 29.0 / 750.0).abs() < 1e-9);
    assert_eq!((report.power.peak_ma, report.power.mean_ma), (60.0, 15.0));
    // 60 mA across 2 V, and 3 mA at 5 V. The package sheds 5 K / 58.1 K/W.
    assert!((report.power.chips[0].peak_watts - 0.135).abs() < 1e-6);
    assert!(report.warnings[0].contains("63 mA") && report.warnings[1].contains("sheds 0.09 W"));
    assert_eq!(report.accuracy.level_error, 0.0);
}

#[test]
fn the_report_measures_an_engines_error() {
    let blink = Effect::new(Motion::Blink { on_ms: 1000, off_ms: 1000 }, Color::WHITE);
    // The chip is lit for 1040 ms, and is looked at every 10 ms.
    let accuracy = report_of(&project(Template::Mono3196a, looped(blink))).accuracy;
    assert_eq!((accuracy.level_error, accuracy.timing_error_ms), (0.0, 30.0));
}

#[test]
fn a_solo_that_leaves_tracks_out_is_warned_of() {
    let tracks = [0, 1].map(|led| track([led], 2600, breathe([1040, 0, 1040, 520], [255; 3])));
    let mut project = streamed(Template::Mono3196a, layered(2600, tracks.into()));
    project.patterns[0].tracks[0].solo = true;
    let compiled = compile_as(&project, ProgramFormat::Two).unwrap();
    let warnings = report::report(&project, &compiled).unwrap().warnings;
    assert_eq!(warnings, ["\"Layers\": Solo leaves 1 track out of the program."]);
}

#[test]
fn a_hold_after_a_recording_takes_no_room() {
    let fill = Motion::Progress { fill_ms: 1930, from_percent: 0, to_percent: 100 };
    let size = |length_ms: u32| {
        let pattern =
            Pattern::of("Fill", length_ms, Content::Effect(Effect::new(fill, Color::WHITE)));
        let project = streamed(Template::Mono3723, pattern);
        assert_eq!(duties_at(&mut play(&project), u64::from(length_ms) - 1), [255; 192]);
        compile_as(&project, ProgramFormat::Two).unwrap().program.len()
    };
    // Only the dozen numbers that hold the length grow, by a byte each.
    assert!(size(200_000) <= size(2000) + 16, "{} and {} bytes", size(200_000), size(2000));
}
