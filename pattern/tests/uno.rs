//! The C player under other compilers, and on a simulated Uno with the real Arduino core. The
//! Uno's transfers are replayed on simulated chips, and their light is compared with the design.

mod support;

use std::time::Duration;

use embedded_hal::i2c::I2c;
use glowline_pattern::project::*;
use glowline_pattern::{Levels, Meter, Playback, compile, render};
use glowline_sim::Bus;
use support::c::{Folder, STRICT};
use support::uno::{self, Event};
use support::*;

/// A project's chips, as they are at power-up, and the transfers that they are yet to get.
struct Replay<'a> {
    bus: Bus,
    meter: Meter,
    events: &'a [Event],
}

impl<'a> Replay<'a> {
    fn new(project: &Project, run: &'a uno::Run) -> Self {
        let unplayed = Playback::new(&project.board, compile(project).unwrap().program, 0).unwrap();
        let bus = unplayed.bus().clone();
        Self { meter: Meter::new(&project.board, &bus), bus, events: &run.events }
    }

    /// Replays up to a time, or to the end of a poll, whose time it then gives.
    fn until(&mut self, end_ms: u32) -> Option<u32> {
        while let [event, rest @ ..] = self.events {
            if matches!(event, Event::Write { at_us, .. } if at_us / 1000 >= end_ms.into()) {
                break;
            }
            self.events = rest;
            match event {
                Event::Write { at_us, address, bytes } => {
                    self.bus.wait_until(Duration::from_micros(*at_us));
                    match rest.first() {
                        Some(Event::Read) => self.bus.write_read(*address, bytes, &mut [0]),
                        _ => self.bus.write(*address, bytes),
                    }
                    .unwrap();
                }
                Event::Read => {}
                Event::Polled { ms } => return Some(*ms),
            }
        }
        self.bus.wait_until(Duration::from_millis(end_ms.into()));
        assert_eq!(self.bus.violations(), []);
        None
    }

    /// A looping pattern that began at `start_ms` must show for `for_ms`. The sketch and the bus may
    /// make it 60 ms late, and an engine's curve may miss it by 8 duties.
    fn assert_shows(&mut self, design: &Levels, start_ms: u32, for_ms: u32) {
        let length_ms = design.times().last().unwrap();
        for ms in (100..for_ms).step_by(50) {
            self.until(start_ms + ms);
            for (channel, level) in self.meter.levels().into_iter().enumerate() {
                let recent = (ms - 60..ms + 20).map(|ms| design.at(ms % length_ms)[channel]);
                let (least, most) = (recent.clone().min().unwrap(), recent.max().unwrap());
                assert!(
                    (f32::from(least) - 8.0..f32::from(most) + 8.0).contains(&level),
                    "channel {channel} is at {level} after {ms} ms, and not {least} to {most}"
                );
            }
        }
    }
}

fn open(path: &str) -> Project {
    Project::from_json(&std::fs::read(path).unwrap()).unwrap()
}

fn design(project: &Project, name: &str) -> Levels {
    render(project, project.patterns.iter().position(|one| one.name == name).unwrap()).unwrap()
}

/// The released sketch plays Pairing, and then Charging once pin 2 falls.
fn assert_the_released_sketch_plays(folder: &Folder, project: &Project) {
    folder.copy("tests/released/StatusLight.ino");
    let run = uno::run(folder, "", 5000, 2000);
    let mut replay = Replay::new(project, &run);
    replay.assert_shows(&design(project, "Pairing"), 0, 2000);
    replay.assert_shows(&design(project, "Charging"), 2000, 3000);
}

#[test]
#[ignore = "`cargo xtask test uno` installs the tools"]
fn the_released_sketch_plays_a_new_export_and_a_released_one() {
    let project = open("tests/released/status-light.glow.json");
    let folder = Folder::of(&project);
    assert_the_released_sketch_plays(&folder, &project);
    folder.copy("tests/released/lights.h");
    assert_the_released_sketch_plays(&folder, &project);
}

#[test]
#[ignore = "`cargo xtask test uno` installs the tools"]
fn the_released_sketch_loses_no_bytes_to_the_buffer_of_wire() {
    let still = |name: &str, first: u8| {
        let duties = (0..192).map(|dot: u8| first.wrapping_add(dot)).collect();
        with(frames(&[(1000, duties)]), |pattern| pattern.name = name.into())
    };
    let patterns = vec![still("Pairing", 50), still("Charging", 150)];
    let project = Project::new("Status light", Template::Mono3723.board(), patterns);
    assert_the_released_sketch_plays(&Folder::of(&project), &project);
}

#[test]
#[ignore = "`cargo xtask test uno` installs the tools"]
fn the_player_and_an_export_build_without_a_warning() {
    let folder = Folder::of(&open("../examples/status-light.glow.json"));
    let main = "#include \"lights.h\"\n#include \"glowline.h\"\n\
        bool init(glow_player *p) { return glow_init(p, status_light_program, NULL, NULL); }\n";
    folder.write("main.c", main);
    let compilers = [
        "gcc -std=c99",
        "clang -std=c99",
        "g++ -x c++ -std=c++11",
        "clang++ -x c++ -std=c++11",
        "avr-gcc -std=c99 -mmcu=atmega328p",
        "arm-none-eabi-gcc -std=c99 -mcpu=cortex-m0 -ffreestanding",
    ];
    for compiler in compilers {
        folder.run(&format!("{compiler} {STRICT} -Os -c glowline.c main.c"));
    }
    for file in ["glowline.c", "main.c"] {
        folder.run(&format!("sdcc -mstm8 --std-c99 --Werror -c {file}"));
    }
}
