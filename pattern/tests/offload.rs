//! What the engines take over. Expected levels are worked out by hand: half-way up a ramp is
//! 0.5 to the power 1.8, or 0.287 of the peak, which is 73 of 255.

mod support;

use glowline_pattern::Playback;
use glowline_pattern::project::*;
use glowline_pattern::report::{Engine, Player};
use support::*;

const WHITE: [u8; 3] = [255; 3];

/// Checks the first channels at some times, allowing for the milliseconds that the set-up takes.
#[track_caller]
fn shows(playback: &mut Playback, expected: &[(u64, &[u8])]) {
    for &(ms, duties) in expected {
        let shown = duties_at(playback, ms);
        let near = shown.iter().zip(duties).all(|(&a, &b)| a.abs_diff(b) <= b / 12);
        assert!(near, "at {ms} ms: {:?}, not {duties:?}", &shown[..duties.len()]);
    }
}

/// The same for a pattern that needs the player for its start only.
#[track_caller]
fn shows_alone(project: &Project, expected: &[(u64, &[u8])]) {
    let mut playback = play(project);
    playback.seek(0).unwrap();
    assert_eq!(playback.next_due(), None, "{:?}", report_of(project).clips);
    shows(&mut playback, expected);
}

fn reason(project: &Project) -> String {
    report_of(project).clips.remove(0).reason.unwrap()
}

#[test]
fn a_3196a_breathes_in_colour() {
    // Gamma 2.2 makes 128 a duty of 56.
    let pattern = looped(breathe([1040, 260, 2080, 520], [255, 128, 0]));
    let later = 1000 * 3900;
    shows_alone(
        &project(Template::Rgb3196a, pattern),
        &[
            (520, &[73, 16, 0]),
            (1200, &[255, 56, 0]),
            (2340, &[73, 16, 0]),
            (3600, &[0; 6]),
            (later + 520, &[73, 16, 0]),
        ],
    );
}

#[test]
fn each_output_of_a_3196a_has_its_own_delay() {
    let effect = Effect { spread_percent: 50, ..breathe([260, 0, 260, 2600], WHITE) };
    shows_alone(
        &project(Template::Mono3196a, looped(effect)),
        &[
            (263, &[255, 0, 0, 0, 0, 0]),
            (1043, &[0, 0, 0, 255, 0, 0]),
            (3120 + 1563, &[0, 0, 0, 0, 0, 255]),
        ],
    );
}

#[test]
fn delays_that_wrap_round_the_loop_fit_as_an_intro() {
    let effect =
        Effect { spread_percent: 100, wait_for_turn: true, ..breathe([520, 0, 520, 520], WHITE) };
    let mut pattern = Pattern::of("Wave", 3120, Content::Effect(effect));
    pattern.plays = Plays::Loop { start_ms: 1560, end_ms: 3120 };
    let mut playback = play(&project(Template::Mono3196a, pattern));
    shows(&mut playback, &[(262, &[73, 0, 0, 0, 0, 0]), (1560 + 262, &[73, 0, 0, 0, 73, 255])]);
    assert_eq!(clocks_until(&mut playback, 60_000), 0);
}

#[test]
fn a_3196a_blinks_rises_and_holds_and_breathes_once() {
    let blink = Effect::new(Motion::Blink { on_ms: 260, off_ms: 780 }, Color::WHITE);
    let expected: &[(u64, &[u8])] = &[(20, &[255]), (250, &[255]), (280, &[0]), (1060, &[255])];
    shows_alone(&project(Template::Mono3196a, looped(blink)), expected);

    let once = |pattern| {
        project(Template::Mono3196a, with(pattern, |one: &mut Pattern| one.plays = Plays::Once))
    };
    let rise = keys(2000, Easing::Breath, &[(0, [0; 3]), (1040, WHITE)]);
    shows_alone(&once(rise), &[(520, &[73]), (99_000, &[255])]);
    let breath = looped(breathe([520, 0, 520, 0], WHITE));
    shows_alone(&once(breath), &[(523, &[255]), (1560, &[0]), (99_000, &[0])]);
}

#[test]
fn times_within_five_percent_fit_and_others_say_why_not() {
    let near = project(Template::Mono3196a, looped(breathe([1000, 0, 1000, 500], WHITE)));
    shows_alone(&near, &[(1043, &[255]), (2600 + 520, &[73])]);
    let mut strict = near.clone();
    strict.tuning.engine_time_percent = 2.0;
    assert_eq!(reason(&strict), "rise 1000 ms; the nearest that the chip has is 1040 ms");
    let far = project(Template::Mono3196a, looped(breathe([900, 0, 900, 520], WHITE)));
    assert_eq!(reason(&far), "rise 900 ms; the nearest that the chip has is 1040 ms");
    assert_eq!(report_of(&far).engines, []);
}

#[test]
fn an_imported_table_gains_as_much() {
    for step in [10, 50, 65] {
        let mut table = String::from("time_ms,a\n");
        for ms in (0..2600).step_by(step) {
            let height = (1.0 - (ms as f64 / 1040.0 - 1.0).abs()).max(0.0);
            table += &format!("{ms},{}\n", (200.0 * height.powf(1.8)).round());
        }
        shows_alone(
            &import_raw(Template::Mono3196a, "t.csv", table.as_bytes()),
            &[(520, &[57, 0])],
        );
    }
}

#[test]
fn a_loop_that_begins_in_mid_ramp_is_streamed_to_its_next_rise() {
    let mut pattern = looped(breathe([1040, 0, 1040, 520], WHITE));
    pattern.tracks[0].clips[0].offset_ms = 520;
    let mut playback = play(&project(Template::Mono3196a, pattern));
    shows(&mut playback, &[(0, &[73]), (520, &[255]), (2600, &[73]), (26_520, &[255])]);
    assert_eq!(playback.next_due(), None);
}

#[test]
fn the_breathing_mark_changes_the_colour_on_the_chips_own_clock() {
    let (red, blue, dark) = ([255, 0, 0], [0, 0, 255], [0; 3]);
    let stops = [(0, dark), (520, red), (1040, dark), (1300, dark), (1820, blue), (2340, dark)];
    let mut project = project(Template::Rgb3196a, keys(2600, Easing::Breath, &stops));
    let Part::Is31fl3196a(settings) = &mut project.board.chips[0].part else { panic!() };
    settings.mark_wired = true;
    // Red and blue of one group could also take turns by their delays. Purple cannot.
    let Content::Keyframes(keys) = &mut project.patterns[0].tracks[0].clips[0].content else {
        panic!()
    };
    keys[4].color = Color([128, 0, 255]);
    assert_eq!(report_of(&project).engines[0].engine, Engine::BreathingMark);
    let mut playback = play(&project);
    playback.bus().chips()[0].set_clock_error(0.1);
    let peak = |breath: f64| ((1300.0 * breath + 520.0) / 1.1) as u64 + 3;
    shows(
        &mut playback,
        &[
            (peak(0.0), &red),
            (peak(1.0), &[56, 0, 255]),
            (peak(100.0), &red),
            (peak(101.0), &[56, 0, 255]),
        ],
    );
}

#[test]
fn a_3216_plays_loops_of_two_four_and_eight_frames_of_any_lengths() {
    for lengths in [&[32, 32][..], &[500, 500], &[64; 4], &[128; 8], &[384, 128, 512], &[32, 96]] {
        let rows: Vec<_> = (1..).zip(lengths).map(|(index, &ms)| (ms, vec![index, 0, 9])).collect();
        let project = project(Template::Mono3216, frames(&rows));
        let mut start = 0;
        for (ms, row) in &rows {
            let ms = if *ms == 500 { 512 } else { u64::from(*ms) };
            shows_alone(&project, &[(start + ms / 2, row)]);
            start += ms;
        }
        shows_alone(&project, &[(100 * start + 16, &[1, 0, 9])]);
    }
    let of = |lengths: &[u32]| {
        let rows: Vec<_> = (1..).zip(lengths).map(|(index, &ms)| (ms, vec![index])).collect();
        frames(&rows)
    };
    assert_eq!(
        reason(&project(Template::Mono3216, of(&[100; 8]))),
        "frame 100 ms; the nearest that the chip has is 128 ms"
    );
    assert!(reason(&project(Template::Mono3216, of(&[128; 9]))).contains("eight frames"));
}

#[test]
fn a_3723_gives_its_engines_to_the_three_curves_that_save_most() {
    let curves = [[210, 0, 210, 420], [420, 0, 420, 0], [210, 210, 210, 210], [210, 0, 420, 210]];
    let leds = [0..1, 1..40, 40..90, 90..150];
    let tracks =
        leds.into_iter().zip(curves).map(|(leds, times)| track(leds, 840, breathe(times, WHITE)));
    let project = project(Template::Mono3723, layered(840, tracks.collect()));
    let report = report_of(&project);
    let players: Vec<Player> = report.clips.iter().map(|clip| clip.player).collect();
    assert_eq!(players[0], Player::Streamed);
    assert_eq!(players[1..], [Player::Chip(Engine::AutoBreath); 3]);
    // With its clock 5 % off, it would be a quarter of a cycle out after five passes.
    let mut playback = play(&project);
    playback.bus().chips()[0].set_clock_error(-0.05);
    shows(&mut playback, &[(840 * 105 + 210, &[255, 67])]);
}

#[test]
fn a_3723_starts_in_any_phase_and_counts_its_loops() {
    for (offset_ms, first, last) in [(0, 0, 0), (420, 255, 255), (840, 255, 255), (1260, 0, 0)] {
        let mut pattern = looped(breathe([420; 4], WHITE));
        pattern.tracks[0].clips[0].offset_ms = offset_ms;
        pattern.plays = Plays::Times(3);
        let project = project(Template::Mono3723, pattern);
        shows_alone(
            &project,
            &[
                (10, &[first]),
                (2 * 1680 + 850, &[255 - first]),
                (3 * 1680 + 850, &[last]),
                (99_000, &[last]),
            ],
        );
    }
}

#[test]
fn a_dim_breath_on_a_3723_lowers_the_global_current() {
    let mut project = project(Template::Mono3723, looped(breathe([840, 0, 840, 0], WHITE)));
    project.board.brightness = 0.4;
    shows_alone(&project, &[(424, &[29]), (844, &[102])]);
}

#[test]
fn chips_on_separate_clocks_restart_at_the_loop_point_and_synced_ones_do_not() {
    let mut wall = project(Template::Wall3723, looped(breathe([840, 0, 840, 420], WHITE)));
    shows_alone(&wall, &[(885, &[255; 1536])]);
    wall.board
        .chips
        .iter_mut()
        .for_each(|chip| chip.part = Part::Is31fl3723(Settings3723::default()));
    assert_eq!(reason(&wall), "chips on separate clocks would drift apart");
    let mut playback = play(&wall);
    playback.bus().chips()[7].set_clock_error(0.05);
    shows(&mut playback, &[(2100 * 210 + 820, &[245; 1536])]);
}

#[test]
fn one_clip_of_a_longer_timeline_can_run_in_the_chip() {
    let comet = Effect::new(Motion::Comet { period_ms: 700, tail_percent: 50 }, Color::WHITE);
    let mut pattern = layered(5900, vec![track(0..6, 700, comet)]);
    pattern.tracks[0].clips.push(Clip::new(
        700,
        5200,
        Content::Effect(breathe([1040, 0, 1040, 520], WHITE)),
    ));
    let mut playback = play(&project(Template::Mono3196a, pattern));
    shows(&mut playback, &[(5900 + 700 + 522, &[73; 6])]);
    assert_eq!(clocks_until(&mut playback, 2 * 5900 - 1), 0);
}

#[test]
fn engines_that_could_pass_the_current_limit_are_not_used() {
    let effect = Effect { spread_percent: 100, ..breathe([260, 0, 260, 2600], WHITE) };
    let mut project = project(Template::Mono3196a, looped(effect));
    project.board.current_limit_ma = Some(25.0);
    assert!(reason(&project).contains("current limit"));
    assert!(report_of(&project).power.peak_ma <= 25.0);
}

#[test]
fn audio_clips_follow_the_input() {
    // 3 V is full scale at 0 dB on the IS31FL3216. On the IS31FL3196A, 0.8 V at 12 dB gives 90 %.
    for (template, mode, gain_db, volts, expected) in [
        (Template::Mono3216, AudioMode::Modulate, 0, 1.0, vec![85; 16]),
        (Template::Mono3216, AudioMode::Meter, 0, 1.0, [&[255; 5][..], &[0; 11]].concat()),
        (Template::Mono3196a, AudioMode::Modulate, 12, 0.8, vec![229; 6]),
    ] {
        let audio = Audio { mode, color: Color::WHITE, gain_db: Some(gain_db), slow: false };
        let mut playback =
            play(&project(template, Pattern::of("Audio", 1000, Content::Audio(audio))));
        playback.set_audio(move |_| volts);
        shows(&mut playback, &[(100, &expected), (5100, &expected)]);
    }
}

#[test]
fn a_near_miss_offers_the_edit_that_fits() {
    let (dark, amber) = ([0; 3], [255, 160, 0]);
    let chase = Effect::new(Motion::Chase { step_ms: 100, steps: 8, lit: 2 }, Color::WHITE);
    let rows: Vec<_> = (1..).zip([300, 100, 400]).map(|(index, ms)| (ms, vec![index])).collect();
    for (template, pattern, expected) in [
        (
            Template::Rgb3196a,
            looped(breathe([900, 0, 900, 520], amber)),
            "rise 1040 ms, fall 1040 ms, length 2600 ms",
        ),
        (
            Template::Rgb3196a,
            keys(2700, Easing::InOut, &[(0, dark), (1040, amber), (2080, dark)]),
            "the chip's ramp, rest 520 ms, length 2600 ms",
        ),
        (
            Template::Rgb3196a,
            looped(breathe([520, 0, 520, 700], amber)),
            "rest 780 ms, length 1820 ms",
        ),
        (
            Template::Mono3723,
            looped(breathe([900, 100, 500, 0], WHITE)),
            "rise 840 ms, hold 0 ms, fall 420 ms, length 1260 ms",
        ),
        (Template::Mono3216, looped(chase), "frame 128 ms, length 1024 ms"),
        (Template::Mono3216, frames(&rows), "frames of 384, 128, 512 ms, length 1024 ms"),
    ] {
        let mut project = project(template, pattern);
        let clip = report_of(&project).clips.remove(0);
        let fit = clip.fit.unwrap_or_else(|| panic!("{expected}: {:?}", clip.reason));
        assert_eq!(fit.description, expected);
        fit.apply(&mut project.patterns[0]);
        shows_alone(&project, &[]);
    }
}
