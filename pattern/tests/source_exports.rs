//! Exported C and Rust, through their compilers.

mod support;

use embedded_hal::i2c::I2c;
use glowline_pattern::export::{Format, Span, export, player_files};
use glowline_pattern::project::*;
use glowline_pattern::{Playback, ProgramFormat, compile_as};
use support::c::Folder;
use support::*;

/// Builds in a folder that has the player and these files, runs the result, and gives its output.
fn build_and_run(files: &[(String, Vec<u8>)], script: &str) -> String {
    let folder = Folder::empty();
    Format::C.companions().iter().for_each(|(name, text)| folder.write(name, text));
    files.iter().for_each(|(name, bytes)| folder.write(name, bytes));
    folder.run(&format!("{script}; ./a.out"))
}

/// Sends lines of an address, bytes and perhaps "read" to the simulated chips of a project's board.
/// They must then show what its first pattern does in that format.
fn assert_plays(lines: &str, project: &Project, format: ProgramFormat) {
    let program = compile_as(project, format).unwrap().program;
    let [sent, mut played] =
        [(); 2].map(|()| Playback::new(&project.board, program.clone(), 0).unwrap());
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
        let folder = Folder::empty();
        folder.write("main.c", main);
        folder.write("lights.h", exported(&project, Format::C));
        assert_plays(&folder.run("$CC main.c; ./a.out"), &project, ProgramFormat::Two);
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

/// Firmware as it was written for the first release, with its two includes in either order.
fn released_firmware(folder: &Folder, [first, second]: [&str; 2]) {
    let main = r#"#include <stdio.h>
        static bool transfer(void *context, uint8_t address, const uint8_t *bytes, size_t length, uint8_t *reply) {
            (void)context;
            printf("%u", address);
            for (size_t at = 0; at < length; at++) printf(" %u", bytes[at]);
            return puts(reply ? " read" : "") >= 0;
        }
        int main(void) {
            glow_player player;
            if (!glow_init(&player, untitled_program, transfer, NULL)) return 1;
            player.mark = true;
            glow_start(&player, UNTITLED_PATTERN_BREATHE, 0);
            return glow_poll(&player, 0) == GLOW_SLEEP ? (int)player.wake_ms : 0;
        }"#;
    folder.write("main.c", format!("#include \"{first}\"\n#include \"{second}\"\n{main}\n"));
}

const ORDERS: [[&str; 2]; 2] = [["glowline.h", "lights.h"], ["lights.h", "glowline.h"]];
/// GCC then acts as a compiler does that never had it.
const NO_HAS_INCLUDE: &str = "-w -U__has_include";

#[test]
fn released_firmware_plays_either_format_and_links_only_the_one_that_it_has() {
    let project = Project::starter(Template::Rgb3196a);
    for format in [ProgramFormat::Two, ProgramFormat::One] {
        let header =
            export(&project, &compile_as(&project, format).unwrap(), Format::C, Span::default());
        let folder = Folder::with_header(&header.unwrap());
        for includes in ORDERS {
            released_firmware(&folder, includes);
            assert_plays(&folder.run("$CC glowline.c main.c; ./a.out"), &project, format);
        }
        let symbols = folder.run("cc -Os -ffunction-sections -Wl,--gc-sections *.c; nm a.out");
        assert_eq!(symbols.contains("poll_replay"), format == ProgramFormat::One);
    }
}

#[test]
fn the_released_player_plays_format_1_and_stops_the_build_of_format_2() {
    let (project, folder) = (Project::starter(Template::Rgb3196a), Folder::empty());
    folder.copy("tests/released/glowline.h");
    folder.copy("tests/released/glowline.c");
    folder.write("lights.h", exported(&project, Format::C));
    for includes in ORDERS {
        released_firmware(&folder, includes);
        assert!(folder.try_run("cc *.c").unwrap_err().contains("The player is too old. Move"));
    }
    let errors = folder.try_run(&format!("cc {NO_HAS_INCLUDE} *.c")).unwrap_err();
    assert!(errors.contains("too_old_so_move_it_away"), "{errors}");

    let compiled = compile_as(&project, ProgramFormat::One).unwrap();
    folder.write("lights.h", export(&project, &compiled, Format::C, Span::default()).unwrap());
    assert_plays(&folder.run("cc *.c; ./a.out"), &project, ProgramFormat::One);
}

#[test]
fn a_config_that_is_too_small_stops_the_build_and_the_next_export_has_room_for_both() {
    let small = with(Project::starter(Template::Mono3196a), |one| one.name = "Small".into());
    let (project, folder) = (Project::starter(Template::Mono3723), Folder::of(&small));
    let header = exported(&project, Format::C);
    folder.write("lights.h", &header);
    for includes in ORDERS {
        released_firmware(&folder, includes);
        for flags in [String::new(), format!("{NO_HAS_INCLUDE} -DGLOW_CONFIG=1")] {
            let errors = folder.try_run(&format!("cc {flags} -c main.c")).unwrap_err();
            assert!(errors.contains("built too small"), "{errors}");
        }
    }
    assert_plays(
        &folder.run(&format!("cc {NO_HAS_INCLUDE} *.c; ./a.out")),
        &project,
        ProgramFormat::Two,
    );

    let other = ("small.h".to_string(), exported(&small, Format::C));
    folder.write(&other.0, &other.1);
    player_files(&header, &[other]).write.iter().for_each(|(name, text)| folder.write(name, text));
    assert_plays(&folder.run("$CC -include small.h *.c; ./a.out"), &project, ProgramFormat::Two);
}

#[test]
fn a_new_config_rewrites_the_sources_and_a_users_own_is_kept() {
    let header = |template| exported(&Project::starter(template), Format::C);
    let (first, second) = (header(Template::Mono3196a), header(Template::Mono3723));
    let files = player_files(&first, &[]).write.into_iter();
    let mut folder: Vec<(String, Vec<u8>)> =
        files.map(|(name, text)| (name.into(), text.into())).collect();
    assert_eq!(player_files(&first, &folder).write, []);
    assert_eq!(player_files(&second, &folder).write.len(), 3);
    folder[2] = ("glowline_config.h".into(), b"#define GLOW_CHIPS 3".into());
    let files = player_files(&second, &folder);
    assert!(files.write.is_empty() && files.note.unwrap().contains("your own"));
}

#[test]
fn inputs_get_names_that_differ_from_all_others() {
    let mut project = with(Project::starter(Template::Mono3196a), |one| one.name = "Glow".into());
    let choices = ["low", "LOW!", "5 V", "*/"].map(String::from);
    project.inputs.push(Input::new("battery", InputKind::Choice(choices.into())));
    for name in ["battery low", "error", "patterns", "pattern breathe", "layers", "Power!"] {
        project.inputs.push(Input::new(name, InputKind::Switch));
    }
    let folder = Folder::of(&project);
    let main = r#"#include <stdio.h>
        #include "lights.h"
        int main(void) {
            printf("%d %d %d %d %d ", GLOW_BATTERY, GLOW_BATTERY_LOW, GLOW_ERROR_2, GLOW_LAYERS_2, GLOW_POWER_2);
            printf("%d %d %d", GLOW_BATTERY_LOW_3, GLOW_BATTERY_5_V, GLOW_BATTERY_CHOICE);
        }"#;
    folder.write("main.c", main);
    assert_eq!(folder.run("$CC main.c; ./a.out"), "3 4 5 8 9 1 2 3");
    let module = String::from_utf8(exported(&project, Format::Rust)).unwrap();
    for constant in ["BATTERY_LOW: usize = 4", "BATTERY_LOW_2: i32 = 0", "POWER_2: usize = 9"] {
        assert!(module.contains(constant), "{constant}");
    }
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
    let format_1 = compile_as(&project, ProgramFormat::One).unwrap();
    let files = [
        ("main.c", c.into()),
        ("main.rs", rust.into()),
        ("lights.h", exported(&project, Format::C)),
        // A module of format 1 needs little enough of its crate for the lines above to stand in.
        ("lights.rs", export(&project, &format_1, Format::Rust, Span::default()).unwrap()),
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
