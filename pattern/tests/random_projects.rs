//! Seeded random boards and timelines, played on the simulated chips against their designs.

mod support;

use std::time::Duration;

use embedded_hal::i2c::{ErrorType, I2c, Operation};
use glowline_pattern::project::*;
use glowline_pattern::report::{PatternReport, report};
use glowline_pattern::{Levels, Meter, Playback, compile, render};
use glowline_protocol::{Program, blocking::Player};
use glowline_sim::{Bus, BusError};
use support::{lightness, random};

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("GLOWLINE_SEEDS").map_or(400, |count| count.parse().unwrap())
}

/// The lowest and highest duty that the design gives a channel between two moments.
fn range(pattern: &Pattern, levels: &Levels, output: usize, [from, to]: [u64; 2]) -> [f32; 2] {
    let duties = (from..=to).map(|ms| levels.at(pattern.position_ms(ms))[output]);
    duties.map(f32::from).fold([255.0, 0.0], |[low, high], duty| [low.min(duty), high.max(duty)])
}

/// Follows the pattern that starts now, for a time.
fn follow(
    playback: &mut Playback,
    project: &Project,
    place: usize,
    report: &PatternReport,
    for_ms: u64,
) {
    let (pattern, levels) = (&project.patterns[place], render(project, place).unwrap());
    let (start, outputs) = (playback.position_ms(), project.board.outputs());
    playback.seek(start).unwrap();
    let started = playback.bus().now().as_millis() as u64 + 1 - start;
    for elapsed in (0..for_ms)
        .filter(|&ms| levels.times().binary_search(&pattern.position_ms(ms)).is_ok())
        .take(400)
    {
        playback.seek(start + elapsed).unwrap();
        let late = (playback.bus().now().as_millis() as u64 + 1).saturating_sub(start + elapsed);
        let (position, shown) = (pattern.position_ms(elapsed), playback.levels());
        let overloaded = !report.overloads.is_empty();
        for (index, (&level, output)) in shown.iter().zip(&outputs).enumerate() {
            let engine = report.engines.iter().find(|used| {
                let runs = (used.start_ms..used.end_ms).contains(&position)
                    || used.alone && elapsed >= used.start_ms.into();
                runs && used.chip == output.chip && used.channels.contains(&output.channel)
            });
            let wanted = f32::from(levels.at(position)[index]);
            let (allowed, [low, high]) = match engine {
                Some(used) => {
                    let span = if used.alone { elapsed } else { 0 }.max(pattern.length_ms.into());
                    let slack = span / 20 + started + late + u64::from(pattern.frame_ms);
                    (
                        3.0,
                        range(
                            pattern,
                            &levels,
                            index,
                            [elapsed.saturating_sub(slack), elapsed + slack],
                        ),
                    )
                }
                None if overloaded => {
                    (project.tuning.tolerance as f32, range(pattern, &levels, index, [0, elapsed]))
                }
                None => {
                    (if wanted == 0.0 { 0.0 } else { project.tuning.tolerance as f32 }, [wanted; 2])
                }
            };
            let error = (lightness(low) - lightness(level + 0.5))
                .max(lightness(level - 0.5) - lightness(high));
            assert!(
                error <= allowed + 0.01,
                "pattern {place} at {elapsed} ms, output {index}: {level}, not {wanted}; {engine:?}"
            );
        }
        let ma = shown.iter().zip(&outputs).map(|(level, output)| {
            level.round() * project.board.chips[output.chip].part.milliamps(1)
        });
        assert!(ma.sum::<f32>() <= project.board.current_limit_ma.unwrap_or(1e9) as f32 * 1.002);
    }
    playback.seek(start + for_ms).unwrap();
    assert_eq!(playback.bus().violations(), []);
}

#[test]
fn every_pattern_shows_its_design_from_any_moment_of_any_other() {
    let mut engines = Vec::new();
    for seed in seeds() {
        println!("seed {seed}");
        let project = random::project(seed);
        let compiled = compile(&project).unwrap();
        let reports = report(&project, &compiled).unwrap().patterns;
        let mut playback = Playback::new(&project.board, compiled.program, 0).unwrap();
        let mut rng = fastrand::Rng::with_seed(seed);
        for turn in 0..2 * reports.len() {
            let place = if turn < reports.len() { turn } else { rng.usize(..reports.len()) };
            let length = u64::from(project.patterns[place].length_ms);
            playback.start(place).unwrap();
            let for_ms = if turn < reports.len() { 3 * length } else { 0 } + rng.u64(1..length);
            follow(&mut playback, &project, place, &reports[place], for_ms);
            // The switch comes when the bus is free, as it does in firmware.
            playback.seek(playback.bus().now().as_millis() as u64).unwrap();
        }
        engines.extend(
            reports
                .iter()
                .flat_map(|report| &report.engines)
                .map(|used| format!("{} {}", used.engine, used.alone)),
        );
    }
    // The test means nothing unless the engines had their turns, with and without the player.
    for kind in ["breathing", "frame play", "auto-breath"] {
        for alone in [false, true] {
            assert!(
                engines.iter().filter(|used| **used == format!("{kind} {alone}")).count() >= 3,
                "{kind} {alone}"
            );
        }
    }
}

#[test]
fn the_relatives_show_the_same_designs() {
    let mut tried = Vec::new();
    for seed in seeds().step_by(2) {
        println!("seed {seed}");
        let (mut project, mut rng) = (random::project(seed), fastrand::Rng::with_seed(seed));
        for place in 0..project.board.chips.len() {
            // The first that has this chip's family and channels. The chip's own model always has.
            let mut models = Model::ALL.to_vec();
            rng.shuffle(&mut models);
            tried.extend(
                models.into_iter().find(|&one| project.board.set_model(place, one).is_ok()),
            );
        }
        let compiled = compile(&project).unwrap();
        let reports = report(&project, &compiled).unwrap().patterns;
        let mut playback = Playback::new(&project.board, compiled.program, 0).unwrap();
        for (place, report) in reports.iter().enumerate() {
            playback.start(place).unwrap();
            let for_ms = 2 * u64::from(project.patterns[place].length_ms);
            follow(&mut playback, &project, place, report, for_ms);
            playback.seek(playback.bus().now().as_millis() as u64).unwrap();
        }
    }
    // Few of the boards have so few columns that they fit an IS31FL3736.
    for model in [Model::SN3196, Model::IS31FL3199, Model::IS31FL3216A, Model::IS31FL3737] {
        assert!(tried.contains(&model), "{model}");
    }
}

/// A bus that keeps each channel's highest level after any transfer.
struct Watched {
    bus: Bus,
    meter: Meter,
    peaks: Vec<f32>,
}

impl ErrorType for Watched {
    type Error = BusError;
}

impl I2c for Watched {
    fn transaction(&mut self, address: u8, operations: &mut [Operation]) -> Result<(), BusError> {
        self.bus.transaction(address, operations)?;
        self.peaks
            .iter_mut()
            .zip(self.meter.levels())
            .for_each(|(peak, level)| *peak = peak.max(level));
        Ok(())
    }
}

#[test]
fn no_switch_flashes_and_a_stop_is_dark() {
    for seed in seeds() {
        let project = random::project(seed);
        let bytes = compile(&project).unwrap().program;
        let bus = Playback::new(&project.board, bytes.clone(), 0).unwrap().bus().clone();
        let mut watched = Watched {
            meter: Meter::new(&project.board, &bus),
            bus: bus.clone(),
            peaks: Vec::new(),
        };
        let (mut player, mut rng) =
            (Player::new(Program::parse(&bytes).unwrap()), fastrand::Rng::with_seed(seed));
        for _ in 0..6 {
            let (now, place) = (bus.now().as_millis() as u64, rng.usize(..project.patterns.len()));
            // An engine that still runs goes on moving while the switch is written.
            let ahead = |ms| {
                bus.chips()
                    .iter()
                    .map(|chip| chip.currents_at(bus.now() + Duration::from_millis(ms)))
                    .collect::<Vec<_>>()
            };
            let soon: Vec<_> = (0..40).map(ahead).collect();
            watched.peaks = watched.meter.levels();
            player.start(place, now);
            player.poll(&mut watched, now).unwrap();
            let levels = render(&project, place).unwrap();
            for (index, output) in project.board.outputs().iter().enumerate() {
                let step = project.board.chips[output.chip].part.milliamps(1);
                let before = soon
                    .iter()
                    .map(|chips| chips[output.chip][output.channel] / step)
                    .fold(0.0, f32::max);
                let after = range(&project.patterns[place], &levels, index, [0, 40])[1];
                let peak = watched.peaks[index];
                assert!(
                    lightness(peak - 0.5)
                        <= lightness(before.max(after)) + project.tuning.tolerance.max(3.0) as f32,
                    "seed {seed}, output {index}: {before}, {peak}, {after}"
                );
            }
            for ms in now..now + rng.u64(1..1500) {
                bus.wait_until(Duration::from_millis(ms));
                player.set_mark(bus.is_high(glowline_sim::Pin::Mark));
                player.poll(&mut bus.clone(), ms).unwrap();
            }
        }
        player.stop(0);
        player.poll(&mut watched, 0).unwrap();
        bus.wait(Duration::from_millis(rng.u64(..3000)));
        assert!(watched.meter.levels().iter().all(|&level| level == 0.0), "seed {seed}");
        assert_eq!(bus.violations(), [], "seed {seed}");
    }
}
