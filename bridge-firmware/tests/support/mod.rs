//! A virtual bridge with a host on it, and programs whose frames are known.
#![allow(dead_code, reason = "each test file uses some")]

use std::time::Duration;

pub use futures_lite::future::block_on as wait;
use glowline_bridge::VirtualBridge;
use glowline_pattern::project::*;
use glowline_pattern::{Meter, ProgramFormat, compile, compile_as};
use glowline_protocol::client::Client;
use glowline_protocol::link::Status;

pub struct Rig {
    pub bridge: VirtualBridge,
    pub client: Client<VirtualBridge>,
    pub project: Project,
    started: Duration,
}

/// Frame `n` shows `level + n` on the first channel and `level` plus its place on each other.
pub fn counting(board: &Board, level: u8, frames: u8, ms: u32) -> Pattern {
    let frame = |n: u8| Frame { ms, pixels: Pixels(row(board, level, n).into()) };
    let frames = Frames { rgb: false, raw: true, frames: (0..frames).map(frame).collect() };
    Pattern::of("Count", frames.length_ms(), Content::Frames(frames))
}

pub fn row(board: &Board, level: u8, n: u8) -> Vec<u8> {
    (0..board.leds.len()).map(|led| level + if led == 0 { n } else { (led % 50) as u8 }).collect()
}

/// A board with a chip of each kind, and a pair of IS31FL3723 in sync.
pub fn mixed() -> Board {
    let mut board = Template::Wall3723.board();
    board.chips.truncate(2);
    board.leds.retain(|led| led.chip < 2 && led.channels[0] < 20);
    for other in [Template::Mono3196a.board(), Template::Mono3216.board()] {
        board.leds.extend(other.leds.into_iter().map(|led| Led { chip: board.chips.len(), ..led }));
        board.chips.extend(other.chips);
    }
    board.bus_khz = 400;
    board
}

/// Two counting patterns, at levels 10 and 100, of five frames of 50 ms.
pub fn two_patterns(board: Board) -> Project {
    let mut project = Project::new("Test", board.clone(), vec![counting(&board, 10, 5, 50)]);
    project.add_pattern(counting(&board, 100, 5, 50));
    project
}

/// A program of format 1 for one IS31FL3723 of about this size, whose first frame is all `level`.
pub fn large(kib: usize, level: u8) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(level.into());
    let noise = |n: usize| Frame {
        ms: 20,
        pixels: Pixels((0..192).map(|_| if n == 0 { level } else { rng.u8(..) }).collect()),
    };
    let frames =
        Frames { rgb: false, raw: true, frames: (0..kib * 1024 / 200).map(noise).collect() };
    let pattern = Pattern::of("Noise", frames.length_ms(), Content::Frames(frames));
    let project = Project::new("Large", Template::Mono3723.board(), vec![pattern]);
    compile_as(&project, ProgramFormat::One).unwrap().program
}

pub fn program(project: &Project) -> Vec<u8> {
    compile(project).unwrap().program
}

impl Rig {
    /// With the project's chips on the bus, and its program uploaded.
    pub fn new(project: Project) -> Self {
        let parts = project.board.chips.iter().map(|chip| (chip.part.simulated(), chip.address.0));
        let bridge = VirtualBridge::with_parts(parts);
        let client = wait(Client::connect(bridge.clone(), 7)).unwrap();
        let mut rig = Self { bridge, client, project, started: Duration::ZERO };
        rig.upload(&program(&rig.project));
        rig
    }

    pub fn playing(project: Project) -> Self {
        let mut rig = Self::new(project);
        rig.play(0);
        rig
    }

    /// One that plays format 1, and one that plays format 2.
    pub fn playing_each_format(project: Project) -> [Self; 2] {
        [ProgramFormat::One, ProgramFormat::Two].map(|format| {
            let mut rig = Self::new(project.clone());
            rig.upload(&compile_as(&project, format).unwrap().program);
            rig.play(0);
            rig
        })
    }

    pub fn upload(&mut self, program: &[u8]) {
        wait(self.client.upload(program, |_| {})).unwrap();
    }

    pub fn play(&mut self, pattern: u16) {
        wait(self.client.play(pattern)).unwrap();
        self.started = self.bridge.bus().now();
    }

    pub fn power_cycle(&mut self) {
        self.bridge.power_cycle();
        self.started = self.bridge.bus().now();
    }

    pub fn status(&mut self) -> Status {
        wait(self.client.status()).unwrap()
    }

    /// The duties at a time after the start.
    pub fn at(&self, ms: u64) -> Vec<u8> {
        self.bridge.run_until(self.started + Duration::from_millis(ms));
        Meter::new(&self.project.board, self.bridge.bus())
            .levels()
            .iter()
            .map(|level| level.round() as u8)
            .collect()
    }

    /// Asserts that frame `n` of a counting pattern shows at a time, and that no chip was misused.
    #[track_caller]
    pub fn shows(&self, ms: u64, level: u8, n: u8) {
        assert_eq!(self.at(ms), row(&self.project.board, level, n), "at {ms} ms");
        assert_eq!(self.bridge.bus().violations(), []);
    }
}
