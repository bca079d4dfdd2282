//! The command line's contract.

mod support;

use support::Folder;

const TABLE: &str = "time_ms,led1,led2,led3,led4,led5,led6\n0,1,2,3,4,5,6\n100,1,2,9,4,5,6\n";

fn with_table() -> Folder {
    let folder = Folder::new();
    folder.write("in.csv", TABLE);
    folder.ok("import in.csv --board 3196a-mono --raw -o p.json");
    folder
}

#[test]
fn every_board_compiles_and_plays() {
    let folder = Folder::new();
    for board in
        ["3196a-mono", "3196a-rgb", "3216-mono", "3216-rgb", "3723-mono", "3723-rgb", "3723-wall"]
    {
        folder.ok(&format!("new {board} -o p.json"));
        folder.ok("compile p.json -o p.glow");
        assert!(folder.ok("play p.glow --sim").contains(" 0 violations"));
    }
}

#[test]
fn a_table_comes_back_and_repeats_for_a_longer_duration() {
    let folder = with_table();
    folder.ok("export p.json --as levels-csv -o out.csv");
    assert_eq!(folder.text("out.csv"), TABLE);
    folder.ok("export p.json --as levels-csv --duration 0.4 -o out.csv");
    assert_eq!(folder.text("out.csv"), format!("{TABLE}200,1,2,3,4,5,6\n300,1,2,9,4,5,6\n"));
}

#[test]
fn only_what_changed_is_written() {
    let folder = with_table();
    folder.ok("export p.json --as bus-csv -o bus.csv");
    let text = folder.text("bus.csv");
    assert!(text.starts_with("time_us,address,op,data\n0,0x64,write,00 00\n"));
    // 29 clocks at 400 kHz are 72.5 us.
    assert!(text.ends_with("\n100000,0x64,write,09 09\n100072,0x64,write,10 00\n"), "{text}");
}

#[test]
fn a_failed_command_names_the_file_and_keeps_the_old_output() {
    let folder = with_table();
    folder.write("old", "precious");
    folder.write("cut.json", &folder.text("p.json")[..200]);
    folder.write("cut.gif", b"GIF89a\x02\x00\x02\x00\x80");
    folder.write("cut.glow", b"GLOW\x01\x00\x20\x00\x00\x00\x00\x00\x00\x00");
    for (line, expected) in [
        ("compile cut.json -o old", "cut.json: the file ends at line"),
        ("import cut.gif --board 3723-mono -o old", "cut.gif: the GIF is damaged"),
        ("export p.json --as bus-csv --pattern nope -o old", "no pattern \"nope\""),
        ("play cut.glow --sim", "cut.glow: the program should have 46 bytes but has 14"),
        ("compile absent.json -o old", "cannot open absent.json"),
        ("compile p.json -o p.json", "p.json is the input"),
    ] {
        let message = folder.error(line);
        assert!(message.contains(expected), "{message}");
        assert_eq!(folder.text("old"), "precious");
    }
}

#[test]
fn the_report_and_the_listing_follow_the_flags() {
    let folder = Folder::new();
    folder.ok("new 3196a-rgb -o p.json");
    assert!(folder.ok("compile p.json -o p.glow").contains("IS31FL3196A at 0x64: breathing"));
    assert!(folder.ok("disasm p.glow").contains("write 0x64 1Ah T1~T3 RGB1 = 02"));
    assert!(folder.ok("disasm p.json --format 1").contains("1Ah T1~T3 RGB1..RGB2 = 02 02"));
    let bytes_per_second = |flags: &str| {
        let json = folder.ok(&format!("compile p.json -o p.glow --json {flags}"));
        let report: serde_json::Value = serde_json::from_str(&json).unwrap();
        report["patterns"][0]["traffic"]["bytes_per_second"].as_f64().unwrap()
    };
    assert_eq!(bytes_per_second(""), 0.0);
    assert!(
        bytes_per_second("--no-offload --tolerance 4") < 0.6 * bytes_per_second("--no-offload")
    );
    assert!(folder.error("compile p.json -o p.glow --tolerance nan").contains("from 0 to 100"));
    assert!(folder.error("play p.glow --sim --no-offload").contains("compiled already"));
}

#[test]
fn a_c_export_brings_the_player_and_keeps_one_that_was_edited() {
    let folder = with_table();
    folder.ok("export p.json --as c -o lights.h");
    assert!(folder.text("glowline.c").contains("glow_state glow_poll("));
    folder.write("glowline.c", "edited");
    folder.ok("export p.json --as c -o lights.h");
    assert_eq!(folder.text("glowline.c"), "edited");
    assert!(folder.error("export p.json --as c -o glowline.h").contains("name of the player"));
}

#[test]
fn a_layout_makes_a_project_that_plays() {
    let folder = Folder::new();
    folder.write("ledmap.json", r#"{"map": [0, 1, 3, 2]}"#);
    assert!(
        folder
            .ok("import ledmap.json --columns 2 --board 3216-rgb -o p.json")
            .contains("with 4 LEDs")
    );
    assert!(folder.text("p.json").contains(r#""name": "led3", "x": 1.0, "y": 1.0"#));
    folder.ok("play p.json --sim");
}
