//! Exports for other programs.

mod support;

use std::process::Command;

use glowline_pattern::export::{Format, Span, notes};
use glowline_pattern::project::*;
use glowline_pattern::render;
use support::*;

fn text(project: &Project, format: Format) -> String {
    String::from_utf8(exported(project, format)).unwrap()
}

#[test]
fn sigrok_reads_the_bytes_of_the_bus_csv_from_the_vcd() {
    for (template, khz) in
        [(Template::Mono3723, 1000), (Template::Mono3216, 400), (Template::Mono3196a, 100)]
    {
        let mut project = project(
            template,
            frames(&[(30, vec![1, 2, 0xFF]), (30, vec![9, 0, 0x80, 0x55]), (17, vec![3])]),
        );
        project.board.bus_khz = khz;
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, exported(&project, Format::Vcd)).unwrap();
        let decode = [
            "-I",
            "vcd",
            "-P",
            "i2c:scl=SCL:sda=SDA",
            "-A",
            "i2c=address-read:address-write:data-read:data-write",
            "-i",
        ];
        let output = Command::new("sigrok-cli")
            .args(decode)
            .arg(file.path())
            .output()
            .expect("sigrok-cli is installed");
        let decoded = String::from_utf8(output.stdout).unwrap();
        let decoded: Vec<&str> = decoded
            .lines()
            .filter_map(|line| line.strip_prefix("i2c-1: "))
            .filter(|line| line.contains(':'))
            .collect();
        let mut expected = Vec::new();
        for line in text(&project, Format::BusCsv).lines().skip(1) {
            let [_, address, op, data] = line.split(',').collect::<Vec<_>>()[..] else {
                panic!("{line}")
            };
            expected.push(format!("Address {op}: {}", &address[2..]));
            expected.extend(data.split(' ').map(|byte| format!("Data {op}: {byte}")));
        }
        assert_eq!(decoded, expected);
    }
}

#[test]
fn a_sequence_has_the_header_of_version_2_and_the_frames_at_their_step() {
    let project = project(Template::Mono3196a, frames(&[(25, vec![1, 2]), (50, vec![0, 0, 7])]));
    let header =
        [&b"PSEQ"[..], &[32, 0, 0, 2, 32, 0, 6, 0, 0, 0, 3, 0, 0, 0, 25], &[0; 13]].concat();
    assert_eq!(
        exported(&project, Format::Fseq),
        [&header[..], &[1, 2, 0, 0, 0, 0], &[0, 0, 7, 0, 0, 0], &[0, 0, 7, 0, 0, 0]].concat()
    );
}

#[test]
fn a_linux_pattern_holds_its_levels_and_names_channels_that_differ() {
    let alike = project(
        Template::Mono3196a,
        frames(&[(500, vec![200, 200]), (20, vec![9, 9]), (70, vec![])]),
    );
    assert_eq!(text(&alike, Format::Linux), "200 500 200 0 9 20 9 0 0 70 0 0\n");
    let apart = project(Template::Mono3196a, frames(&[(30, vec![1, 0, 5]), (40, vec![2, 0, 5])]));
    assert_eq!(text(&apart, Format::Linux), "# led1\n1 30 1 0 2 40 2 0\n# led3\n5 70 5 0\n");
}

#[test]
fn files_for_other_players_hold_the_design_and_not_an_engines_rounding() {
    // An IS31FL3196A's engine would take this as 520 and 520 ms.
    let project = import_raw(Template::Mono3196a, "half", b"time_ms,a\n0,255\n500,0\n");
    assert_eq!(text(&project, Format::Linux), "255 500 255 0 0 500 0 0\n");
    let file = exported(&project, Format::Fseq);
    let first_channel: Vec<u8> = file[32..].iter().copied().step_by(6).collect();
    assert_eq!((file[18], first_channel), (250, vec![255, 255, 0, 0]));
    for format in [Format::Linux, Format::Fseq] {
        assert_eq!(notes(&project, format, Span::default()), [""; 0]);
    }
}

#[test]
fn a_sequence_says_which_edges_it_moved_or_lost() {
    let rows = [(507, vec![9]), (1, vec![1]), (23, vec![2]), (470, vec![])];
    let project = project(Template::Mono3196a, frames(&rows));
    let file = exported(&project, Format::Fseq);
    let first_channel: Vec<u8> = file[32..].iter().copied().step_by(6).collect();
    assert_eq!((file[18], first_channel), (20, [&[9; 25][..], &[2; 2], &[0; 24]].concat()));
    let notes = notes(&project, Format::Fseq, Span::default());
    assert!(notes[0].contains("the change at 507 ms moves to 500 ms, and 2 more"), "{notes:?}");
    assert!(notes[1].contains("the frame at 507 ms"), "{notes:?}");
    assert!(notes[2].contains("1020 ms for the design's 1001 ms"), "{notes:?}");
}

#[test]
fn linux_ramps_come_back_as_they_were() {
    for string in [
        "0 10000 255 10000",
        "0 1000 200 1000",
        "0 1000 255 0",
        "0 100000 10 60000",
        "0 500 0 1000 255 300 255 2000",
        "1 30 1 0 0 1000 0 0",
        "0 500 0 0 1 500 1 0",
    ] {
        let project = import_raw(Template::Mono3196a, "string", string.as_bytes());
        assert_eq!(text(&project, Format::Linux).trim_end(), string);
    }
}

#[test]
fn a_long_fade_becomes_ramps_that_stay_near_it() {
    let wave = Effect::new(Motion::Wave { period_ms: 30_000 }, Color::WHITE);
    let project = project(Template::Mono3196a, looped(Effect { spread_percent: 0, ..wave }));
    let again = import_raw(Template::Mono3196a, "string", &exported(&project, Format::Linux));
    assert!(notes(&project, Format::Linux, Span::default())[0].contains("within 1 L*"));
    let [design, ramps] = [project, again].map(|project| render(&project, 0).unwrap());
    assert_eq!(ramps.times().last(), Some(&30_000));
    for at_ms in 0..30_000 {
        let [wanted, shown] = [&design, &ramps].map(|levels| f32::from(levels.at(at_ms)[0]));
        let is_near =
            (wanted - shown).abs() <= 1.0 || (lightness(wanted) - lightness(shown)).abs() <= 1.0;
        assert!(is_near && (wanted == 0.0) == (shown == 0.0), "{at_ms} ms: {shown} for {wanted}");
    }
}

#[test]
fn a_table_has_a_row_where_an_engine_steps() {
    let project = project(Template::Mono3216, frames(&[(125, vec![10]), (125, vec![20])]));
    assert!(text(&project, Format::LevelsCsv).contains("\n128,20,"));
}
