//! The C player against the Rust player. A random firmware drives the Rust one, its calls are
//! replayed on the C one under the sanitizers, and both must make the same transfers and wakes.

mod support;

use std::fmt::Write;

use embedded_hal::i2c::{ErrorKind, ErrorType, I2c, Operation};
use fastrand::Rng;
use glowline_pattern::export::Format;
use glowline_pattern::project::*;
use glowline_pattern::scenario::Step;
use glowline_pattern::{ProgramFormat, compile, compile_as};
use glowline_protocol::blocking::Player;
use glowline_protocol::{Program, Wake};
use support::c::Folder;
use support::random::pick;
use support::*;

const SCENARIO_MS: u32 = 12_000;

/// The input of `c/trace.c`, and the output that the Rust player gives for it.
#[derive(Default)]
struct Trace {
    calls: String,
    results: String,
    /// Counts down to the transfer that fails.
    failing: u32,
}

impl ErrorType for Trace {
    type Error = ErrorKind;
}

impl I2c for Trace {
    fn transaction(&mut self, address: u8, operations: &mut [Operation]) -> Result<(), ErrorKind> {
        write!(self.results, "{address}:").unwrap();
        for operation in operations {
            match operation {
                Operation::Write(bytes) => self.results += &spaced(bytes),
                Operation::Read(_) => self.results += " read",
            }
        }
        self.results += "\n";
        self.failing = self.failing.wrapping_sub(1);
        if self.failing == 0 { Err(ErrorKind::Other) } else { Ok(()) }
    }
}

fn spaced(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!(" {byte}")).collect()
}

/// Firmware that is sometimes early or late, on a bus that sometimes fails.
struct Firmware<'a> {
    player: Player<'a>,
    trace: Trace,
    rng: Rng,
    now: u64,
}

impl Firmware<'_> {
    fn trace(project: &Project, program: &[u8], seed: u64) -> Trace {
        let program = Program::parse(program).unwrap();
        let (player, rng) = (Player::new(program), Rng::with_seed(seed));
        let mut firmware = Firmware { player, trace: Trace::default(), rng, now: 0 };
        firmware
            .log(format!("init {}{}", program.bytes().len(), spaced(program.bytes())), "init 1");
        if let Some(bytes) = pick(&mut firmware.rng, &[None, Some(1), Some(2), Some(32), Some(999)])
        {
            let taken = u8::from(firmware.player.limit_transfers(bytes));
            firmware.log(format!("limit {bytes}"), &format!("limit {taken}"));
        }
        firmware.follow_scenario(project, seed);
        // The last of these does not exist.
        (0..=project.patterns.len()).for_each(|pattern| firmware.play(pattern));
        firmware.trace
    }

    fn log(&mut self, call: String, result: &str) {
        writeln!(self.trace.calls, "{call}").unwrap();
        if !result.is_empty() {
            writeln!(self.trace.results, "{result}").unwrap();
        }
    }

    fn follow_scenario(&mut self, project: &Project, seed: u64) {
        let inputs = project.all_inputs();
        for &Step { at_ms, input, value, .. } in
            random_behaviour::scenario(seed, project, SCENARIO_MS).steps()
        {
            self.run_until(at_ms.into());
            self.set(input, value);
            let (least, most) = inputs[input].range().into_inner();
            match self.rng.u8(..40) {
                0 => self.set(inputs.len(), 0),
                1 => self.set(input, least.wrapping_sub(1)),
                2 => self.set(input, most.wrapping_add(1)),
                3 => self.finish(),
                4 => self.stop(),
                _ => {}
            }
        }
        self.run_until(SCENARIO_MS.into());
        self.set(Input::POWER, 1);
    }

    fn play(&mut self, pattern: usize) {
        let started = self.player.start(pattern, self.now);
        self.log(format!("start {pattern} {}", self.now), &format!("start {}", u8::from(started)));
        self.run_until(self.now + 7000);
        // Format 1 would replay every frame that it missed.
        if self.player.value(Input::POWER).is_some() {
            self.now += pick(&mut self.rng, &[0, 0, 3_600_000, 2_000_000_000]);
            self.run_until(self.now + 300);
        }
        self.finish();
        self.run_until(self.now + 3000);
        if self.rng.bool() {
            self.stop();
            self.run_until(self.now + 10);
        }
    }

    fn set(&mut self, input: usize, value: i32) {
        let taken = u8::from(self.player.set(input, value, self.now));
        self.log(format!("set {input} {value} {}", self.now), &format!("set {taken}"));
    }

    fn finish(&mut self) {
        self.player.finish();
        self.log("finish".into(), "");
    }

    fn stop(&mut self) {
        self.player.stop(self.now);
        self.log(format!("stop {}", self.now), "");
    }

    fn run_until(&mut self, end: u64) {
        while self.now < end {
            let asked = self.poll().unwrap_or(end);
            let due = match self.rng.u8(..40) {
                0 => asked + 90,
                1 => asked.midpoint(self.now),
                _ => asked,
            };
            self.now = due.clamp(self.now, end);
        }
    }

    /// Returns when to poll again.
    fn poll(&mut self) -> Option<u64> {
        let (now, mark) = (self.now, self.now / 700 % 2 == 1);
        let failing = if self.rng.u8(..100) == 0 { self.rng.u32(1..5) } else { 0 };
        // The very first poll makes the set-up, which can fail anywhere.
        self.trace.failing =
            if now == 0 && self.rng.bool() { self.rng.u32(1..40) } else { failing };
        let call = format!("poll {now} {} {}", u8::from(mark), self.trace.failing);
        self.player.set_mark(mark);
        let ahead = |time: u64| time as i64 - now as i64;
        let (result, due) = match self.player.poll(&mut self.trace, now) {
            Ok(Wake::Never) => ("done".into(), None),
            Ok(Wake::At(at)) => (format!("sleep {}", ahead(at)), Some(at)),
            Ok(Wake::Mark { until, .. }) => {
                (format!("mark {}", ahead(until)), Some(until.min(now + 100)))
            }
            Err(_) => ("error".into(), Some(now + 5)),
        };
        self.log(call, &result);
        due
    }
}

/// A folder with `trace.c` built on the player that it has.
fn with_tracer(folder: Folder) -> Folder {
    folder.run("$CC \"$TESTS/c/trace.c\" glowline.c -o trace");
    folder
}

fn tracer_with_everything() -> Folder {
    let folder = Folder::empty();
    Format::C.companions().iter().for_each(|(name, text)| folder.write(name, text));
    with_tracer(folder)
}

fn replay(tracer: &Folder, calls: &str) -> String {
    tracer.write("calls", calls);
    tracer.run("./trace < calls")
}

/// Returns what both printed.
fn assert_same(tracer: &Folder, project: &Project, program: &[u8], seed: u64) -> String {
    let rust = Firmware::trace(project, program, seed);
    let c = replay(tracer, &rust.calls);
    let same = c.lines().zip(rust.results.lines()).take_while(|(c, rust)| c == rust).count();
    let near = |text: &str| {
        text.lines().skip(same.saturating_sub(3)).take(7).collect::<Vec<_>>().join("\n")
    };
    assert!(
        c == rust.results,
        "{}, seed {seed}, line {same}\nC:\n{}\nRust:\n{}",
        project.name,
        near(&c),
        near(&rust.results)
    );
    c
}

fn assert_covers_the_rare_results(results: &str) {
    for result in ["\nmark ", "\nerror", " read", "\nset 0", "\nstart 0"] {
        assert!(results.contains(result), "no {result:?}");
    }
}

#[test]
fn the_player_with_everything_does_as_the_rust_player_does() {
    let tracer = tracer_with_everything();
    let projects = (0..100).map(random::project).chain((0..200).map(random_behaviour::project));
    let projects = projects.chain(Template::ALL.iter().copied().map(Project::starter));
    let same = |(project, seed): (Project, u64)| {
        assert_same(&tracer, &project, &compile(&project).unwrap().program, seed)
    };
    let results: String = examples().into_iter().chain(projects).zip(0..).map(same).collect();
    assert_covers_the_rare_results(&results);
}

#[test]
fn it_does_so_in_format_1_too() {
    let tracer = tracer_with_everything();
    let same = |(mut project, seed): (Project, u64)| {
        (project.inputs, project.layers) = (Vec::new(), Vec::new());
        let program = compile_as(&project, ProgramFormat::One).ok()?.program;
        Some(assert_same(&tracer, &project, &program, seed))
    };
    let projects = examples().into_iter().chain((0..100).map(random::project));
    let results: Vec<String> = projects.zip(0..).filter_map(same).collect();
    assert!(results.len() > 50);
    assert_covers_the_rare_results(&results.concat());
}

#[test]
fn a_player_built_for_one_export_does_so_too() {
    let projects = (200..206).map(random::project).chain((200..212).map(random_behaviour::project));
    for project in examples().into_iter().chain(projects) {
        let (tracer, program) =
            (with_tracer(Folder::of(&project)), compile(&project).unwrap().program);
        (0..3).for_each(|seed| drop(assert_same(&tracer, &project, &program, seed)));
    }
}

#[test]
fn a_player_that_is_refused_its_program_does_nothing() {
    let small = Project::starter(Template::Mono3196a);
    let tracer = with_tracer(Folder::of(&small));
    let program = |project: &Project| compile(project).unwrap().program;
    let layered = with(small.clone(), |one| {
        one.layers.push(Layer::new("Layer", vec![Rule::new(&one.patterns[0].name)]));
    });
    let refused = [
        b"This is no program.".to_vec(),
        with(program(&small), |bytes| bytes[4] = 3),
        program(&Project::starter(Template::Mono3723)),
        program(&layered),
        program(&with(small.clone(), |one| one.inputs.push(Input::new("tap", InputKind::Event)))),
    ];
    for program in refused {
        let rest = "limit 32\nset 0 50 0\nstart 0 0\nfinish\npoll 0 1 0\nstop 0\npoll 0 1 0";
        assert_eq!(
            replay(&tracer, &format!("init {}{}\n{rest}", program.len(), spaced(&program))),
            "init 0\nlimit 0\nset 0\nstart 0\ndone\ndone\n"
        );
    }
}

#[test]
fn a_player_that_lay_idle_for_a_month_still_finishes_its_pattern() {
    let project = Project::starter(Template::Mono3196a);
    let program = compile(&project).unwrap().program;
    let month = 30 * 24 * 3_600_000_u64;
    let calls = format!("start 0 0\npoll 0 1 0\nfinish\npoll {month} 1 0");
    let calls = format!("init {}{}\n{calls}", program.len(), spaced(&program));
    let results = replay(&with_tracer(Folder::of(&project)), &calls);
    let wait: u32 = results.rsplit_once("done\nsleep ").unwrap().1.trim().parse().unwrap();
    assert!(wait <= project.patterns[0].length_ms);
}
