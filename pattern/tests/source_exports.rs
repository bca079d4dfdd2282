//! Exported C and Rust, through their compilers.

mod support;

use std::fmt::Write;

use embedded_hal::i2c::{ErrorKind, ErrorType, I2c, Operation};
use glowline_pattern::export::{Format, player_files};
use glowline_pattern::project::*;
use glowline_pattern::{Playback, compile};
use glowline_protocol::blocking::Player;
use glowline_protocol::{Program, Wake};
use support::c::Folder;
use support::*;

/// Builds in a folder that has the player and these files, runs the result, and gives its output.
fn build_and_run(files: &[(String, Vec<u8>)], script: &str) -> String {
    let folder = Folder::empty();
    Format::C.companions().iter().for_each(|(name, text)| folder.write(name, text));
    files.iter().for_each(|(name, bytes)| folder.write(name, bytes));
    folder.run(&format!("{script}; ./a.out"))
}

/// The Rust side of `c/trace.c`.
#[derive(Default)]
struct Trace {
    text: String,
    now: u64,
    transfers: u32,
}

impl ErrorType for Trace {
    type Error = ErrorKind;
}

impl I2c for Trace {
    fn transaction(&mut self, address: u8, operations: &mut [Operation]) -> Result<(), ErrorKind> {
        write!(self.text, "{} {address}", self.now).unwrap();
        for operation in operations {
            match operation {
                Operation::Write(bytes) => {
                    bytes.iter().for_each(|byte| write!(self.text, " {byte}").unwrap())
                }
                Operation::Read(_) => self.text += " read",
            }
        }
        self.text += "\n";
        self.transfers += 1;
        if self.transfers == 150 { Err(ErrorKind::Other) } else { Ok(()) }
    }
}

impl Trace {
    fn of(program: &[u8]) -> String {
        let (mut trace, mut player) =
            (Self::default(), Player::new(Program::parse(program).unwrap()));
        for pattern in 0.. {
            if !player.start(pattern, trace.now) {
                break;
            }
            trace.run(&mut player, 14_000);
            player.finish();
            trace.run(&mut player, 4000);
        }
        player.stop(trace.now);
        trace.run(&mut player, 10);
        trace.text
    }

    fn run(&mut self, player: &mut Player, ms: u64) {
        let end = self.now + ms;
        for polls in 1.. {
            let now = self.now;
            player.set_mark(now / 700 % 2 == 1);
            let (state, asked, wake) = match player.poll(self, now) {
                Ok(Wake::Never) => (0, 0, end),
                Ok(Wake::At(at)) => (1, at, at),
                Ok(Wake::Mark { until, .. }) => (2, until, until.min(now + 100)),
                Err(_) => (3, 0, now + 5),
            };
            writeln!(self.text, "state {state} {asked}").unwrap();
            self.now = (wake + if polls % 37 == 0 { 90 } else { 0 }).clamp(now, end);
            if self.now == end {
                return;
            }
        }
    }
}

#[test]
fn the_c_player_makes_the_transfers_of_the_rust_player_at_the_same_times() {
    let (mut files, mut includes, mut list, mut traces) =
        (Vec::new(), String::new(), String::new(), Vec::new());
    for (index, project) in examples().into_iter().chain((0..150).map(random::project)).enumerate()
    {
        let project = with(project, |one| one.name = format!("p{index}"));
        files.push((format!("p{index}.h"), exported(&project, Format::C)));
        includes += &format!("#include \"p{index}.h\"\n");
        list += &format!("p{index}_program,");
        traces.push(Trace::of(&compile(&project).unwrap().program));
    }
    files.push((
        "programs.h".into(),
        format!("{includes}static const uint8_t *programs[] = {{{list}}};\n").into(),
    ));
    let output = build_and_run(&files, "$CC \"$TESTS/c/trace.c\" glowline.c");
    assert_eq!(output.matches("end\n").count(), traces.len());
    for (index, (c, rust)) in output.split("end\n").zip(&traces).enumerate() {
        assert_eq!(
            c.lines().zip(rust.lines()).find(|(c, rust)| c != rust),
            None,
            "program {index}"
        );
        assert_eq!(c.len(), rust.len(), "program {index}");
    }
    assert!(["state 2", "state 3", " read"].iter().all(|case| output.contains(case)));
}

/// Sends lines of an address, bytes and perhaps "read" to the simulated chips of a project's board.
/// They must then show what its pattern does.
fn assert_plays(lines: &str, project: &Project, pattern: usize) {
    let program = compile(project).unwrap().program;
    let [sent, mut played] =
        [(); 2].map(|()| Playback::new(&project.board, program.clone(), pattern).unwrap());
    for line in lines.lines() {
        let (bytes, mut bus) = (
            line.split(' ').filter_map(|word| word.parse().ok()).collect::<Vec<u8>>(),
            sent.bus().clone(),
        );
        if line.ends_with("read") {
            bus.write_read(bytes[0], &bytes[1..], &mut [0])
        } else {
            bus.write(bytes[0], &bytes[1..])
        }
        .unwrap();
    }
    for at_ms in [500, 1500, 32_000] {
        played.seek(at_ms).unwrap();
        sent.bus().wait_until(played.bus().now());
        let [one, other] = [&sent, &played].map(|playback| playback.bus().chips()[0].currents());
        assert!(one == other && one.iter().any(|&ma| ma > 0.0), "at {at_ms} ms");
    }
}

#[test]
fn a_table_plays_its_pattern_with_no_player_and_a_streamed_pattern_has_none() {
    let main = r#"#include <stdio.h>
        #include "lights.h"
        int main(void) {
            for (const uint8_t *row = untitled_writes_breathe; row[0]; row += 3 + row[1]) {
                printf("%u", row[0]);
                for (int at = 0; at < row[1]; at++) printf(" %u", row[3 + at]);
                puts(row[2] ? " read" : "");
            }
        }"#;
    for template in [Template::Rgb3196a, Template::Mono3723] {
        let project = Project::starter(template);
        let files =
            [("main.c".into(), main.into()), ("lights.h".into(), exported(&project, Format::C))];
        assert_plays(&build_and_run(&files, "$CC main.c"), &project, 0);
    }
    assert!(
        !String::from_utf8(exported(&Project::starter(Template::Mono3216), Format::C))
            .unwrap()
            .contains("_writes_")
    );
}

#[test]
fn the_embassy_example_has_the_status_light() {
    let project = examples().into_iter().find(|project| project.name == "Status light").unwrap();
    assert!(
        std::fs::read("../examples/embassy/src/lights.rs").unwrap()
            == exported(&project, Format::Rust)
    );
}

#[test]
fn a_second_export_of_the_same_name_stops_the_build_but_the_same_one_twice_does_not() {
    let folder = Folder::of(&Project::starter(Template::Mono3196a));
    folder.write("other.h", exported(&Project::starter(Template::Mono3216), Format::C));
    folder.write("twice.c", "#include \"lights.h\"\n#include \"lights.h\"\n");
    folder.write("both.c", "#include \"lights.h\"\n#include \"other.h\"\n");
    folder.run("$CC -c twice.c");
    assert!(folder.try_run("$CC -c both.c").unwrap_err().contains("Rename one project"));
}

#[test]
fn a_released_player_is_replaced_only_if_both_of_its_files_are_unchanged() {
    let header = exported(&Project::starter(Template::Mono3196a), Format::C);
    let replaced = |edit: fn(&str, String) -> String| {
        let folder = ["glowline.h", "glowline.c"].map(|name| {
            let text = std::fs::read_to_string(format!("tests/released/{name}")).unwrap();
            (name.to_string(), edit(name, text).into_bytes())
        });
        let files = player_files(&header, &folder);
        let sources = files.write.iter().filter(|(name, _)| name.starts_with("glowline."));
        (sources.count(), files.note.is_some_and(|note| note.contains("changes in glowline.c")))
    };
    assert_eq!(replaced(|_, text| text), (2, false));
    assert_eq!(replaced(|_, text| text.replace('\n', "\r\n")), (2, false));
    assert_eq!(
        replaced(|name, text| if name == "glowline.c" { text + " " } else { text }),
        (0, true)
    );
}

#[test]
fn names_stay_text() {
    let names = [
        "*/ a \"b\"\\",
        "line\nbreak",
        "int",
        "=1+1",
        "??/",
        "Ü\u{202e}",
        "a b",
        "A-B",
        "a b 2",
        "7",
        "patterns",
    ];
    let mut project =
        with(Project::starter(Template::Mono3196a), |one| one.name = "9 */ while".into());
    project.patterns =
        names.map(|name| with(project.patterns[0].clone(), |one| one.name = name.into())).into();
    let c = r#"#include <stdio.h>
        #include "lights.h"
        int main(void) { for (int n = 0; n < LIGHTS_9_WHILE_PATTERNS; n++) puts(lights_9_while_names[n]); }"#;
    let rust = r#"extern crate self as glowline_protocol;
        pub struct Program<'a>(pub &'a [u8]);
        impl<'a> Program<'a> { fn reopen(bytes: &'a [u8]) -> Option<Self> { Some(Self(bytes)) } }
        mod lights;
        fn main() { lights::NAMES.iter().for_each(|name| println!("{name}")) }"#;
    let files = [
        ("main.c", c.into()),
        ("main.rs", rust.into()),
        ("lights.h", exported(&project, Format::C)),
        ("lights.rs", exported(&project, Format::Rust)),
    ];
    for script in ["$CC main.c", "rustc --edition 2021 -D warnings main.rs -o a.out"] {
        assert_eq!(
            build_and_run(&files.clone().map(|(name, bytes)| (name.into(), bytes)), script),
            names.join("\n") + "\n"
        );
    }

    project.board.leds.iter_mut().zip(names).for_each(|(led, name)| led.name = name.into());
    let table = exported(&project, Format::LevelsCsv);
    let header = csv::Reader::from_reader(&table[..]).headers().unwrap().clone();
    assert_eq!(
        header.iter().collect::<Vec<_>>(),
        ["time_ms", names[0], "line break", "int", "'=1+1", "??/", names[5]]
    );
}
