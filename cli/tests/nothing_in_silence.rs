//! No command loses a project, drops a warning or ignores a flag without a word.

mod support;

use serde_json::{Value, json};
use support::Folder;

/// A matrix whose second pattern changes every dot each 2 ms, which no 400 kHz bus can carry.
fn overloaded() -> Folder {
    let folder = Folder::new();
    folder.ok("new 3723-mono -o p.json");
    let mut project: Value = serde_json::from_str(&folder.text("p.json")).unwrap();
    project["board"]["bus_khz"] = 400.into();
    let pixels = |frame: u32| (0..192).map(move |dot| format!("{:02x}", (frame * 7 + dot) % 200));
    let frame = |number| json!({"ms": 2, "pixels": pixels(number).collect::<String>()});
    let frames: Vec<Value> = (0..100).map(frame).collect();
    let content = json!({"frames": {"rgb": false, "raw": true, "frames": frames}});
    let clip = json!({"start_ms": 0, "length_ms": 200, "content": content});
    project["patterns"] = json!([
        {"name": "Dark", "length_ms": 200, "frame_ms": 20, "plays": "forever", "tracks": []},
        {"name": "Busy", "length_ms": 200, "frame_ms": 2, "plays": "forever",
            "tracks": [{"name": "All", "leds": "all", "clips": [clip]}]},
    ]);
    folder.write("p.json", project.to_string());
    folder
}

#[test]
fn every_command_that_compiles_warns_and_strict_fails() {
    let folder = overloaded();
    assert!(folder.ok("compile p.json").contains("of the bus"));
    for line in [
        "export p.json --as c -o out.h",
        "export p.json --as bus-csv --pattern Busy -o out.csv",
        "play p.json --sim --pattern Busy",
    ] {
        assert!(folder.error(&format!("{line} --strict")).contains("--strict allows none"));
        assert_eq!(folder.names(), ["p.json"]);
        let remarks =
            folder.remarks(&line.replace("-o out.h", "-o -").replace("-o out.csv", "-o -"));
        assert!(remarks.contains("warning: ") && remarks.contains("of the bus"), "{remarks}");
    }
    assert!(folder.error("compile p.json --strict -o p.glow").contains("--strict allows none"));
    assert!(folder.error("save p.json --strict --serial none").contains("--strict allows none"));
    assert_eq!(folder.names(), ["p.json"]);
}

#[test]
fn a_simulation_counts_the_frames_that_do_not_fit_the_bus() {
    let summary = overloaded().ok("play p.json --sim --pattern Busy");
    // A frame is 194 bytes of 9 clocks, or 4.4 ms, so at most 46 of the 100 fit.
    let dropped: u32 =
        summary.split("up to ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    assert!((54..70).contains(&dropped) && !summary.contains(" 0 late"), "{summary}");
}

#[test]
fn an_export_of_one_pattern_leaves_the_others_alone() {
    assert!(!overloaded().remarks("export p.json --as gif --strict -o dark.gif").contains("Busy"));
}

#[test]
fn a_project_that_is_replaced_is_kept() {
    let folder = Folder::new();
    folder.ok("new 3196a-rgb -o p.json");
    let first = folder.text("p.json");
    assert_eq!(folder.remarks("new 3196a-rgb -o p.json"), "");
    assert!(folder.remarks("new 3216-mono -o p.json").contains("kept as p.json.bak"));
    let second = folder.text("p.json");
    folder.write("in.csv", "time_ms,a\n0,1\n");
    assert!(folder.remarks("import in.csv --board p.json -o p.json").contains("now p.json.1.bak"));
    assert_eq!([folder.text("p.json.1.bak"), folder.text("p.json.bak")], [first, second]);

    let damaged = &folder.text("p.json")[..99];
    for (name, line) in [("a", "compile p.json -o a"), ("b", "export p.json --as vcd -o b")] {
        folder.write(name, damaged);
        folder.ok(line);
        folder.ok(&format!("{line} --no-offload"));
        assert_eq!(folder.text(&format!("{name}.bak")), damaged);
    }
}

#[test]
fn a_dash_is_standard_output_and_holds_the_file_alone() {
    let folder = Folder::new();
    folder.write("p.json", folder.ok("new 3196a-rgb -o -"));
    folder.write("in.csv", "time_ms,a\n0,1\n");
    for line in ["compile p.json --json", "export p.json --as rust", "import in.csv --board p.json"]
    {
        folder.ok(&format!("{line} -o out"));
        let piped = folder.run(&format!("{line} -o -")).stdout;
        assert!(piped == std::fs::read(folder.path("out")).unwrap(), "{line}");
    }
    assert!(!folder.path("-").exists());
}

#[test]
fn what_cannot_apply_is_remarked_on() {
    let folder = Folder::new();
    folder.ok("new 3196a-rgb -o p.json");
    assert!(folder.remarks("compile p.json").contains("no program is written"));
    assert_eq!(folder.names(), ["p.json"]);
    folder.ok("compile p.json -o p.glow");
    for line in ["export p.glow --as c -o a.h", "compile p.glow"] {
        assert!(folder.error(line).contains("p.glow is a compiled program"));
    }
    let project: Value = serde_json::from_str(&folder.text("p.json")).unwrap();
    let name = project["patterns"][0]["name"].as_str().unwrap();
    let remarks =
        folder.remarks(&format!("export p.json --as c --pattern {name} --duration 1 -o a.h"));
    assert!(remarks.contains("--pattern has no effect") && remarks.contains("--duration has no"));
}

#[test]
fn absurd_work_is_refused_unless_it_is_not_asked_for() {
    let folder = Folder::new();
    let mut project: Value = folder.ok("new 3723-mono -o -").parse().unwrap();
    let keys = [(0, "#000000"), (60_000, "#ffffff")];
    let keys = keys.map(|(at_ms, color)| json!({"at_ms": at_ms, "color": color, "ease": "linear"}));
    let clip = json!({"start_ms": 0, "length_ms": 60_000, "content": {"keyframes": keys}});
    let tracks = vec![json!({"name": "Track", "leds": "all", "clips": [clip]}); 4096];
    project["patterns"].as_array_mut().unwrap().push(
        json!({"name": "Absurd", "length_ms": 60_000, "frame_ms": 20, "plays": "once", "tracks": tracks}),
    );
    folder.write("p.json", project.to_string());
    // 4096 tracks x 192 LEDs x 3000 frames are 2,359,296,000.
    assert!(folder.error("compile p.json").contains("come to 2360 million, and the limit is 500"));
    folder.ok("export p.json --as bus-csv --duration 1 -o bus.csv");
}

#[test]
fn an_option_of_a_picture_gets_a_note_where_it_has_no_effect() {
    let folder = Folder::new();
    folder.write("t.csv", "time_ms,a\n0,255\n500,0\n");
    // These are the defaults, which only the command line can tell from no option.
    let notes =
        folder.remarks("import t.csv --frame-ms 100 --fit fill --board 3196a-mono -o p.json");
    assert!(
        notes.contains("The frame time has no effect") && notes.contains("The fit or pitch has no")
    );
    assert!(folder.remarks("export p.json --as fseq --size 64 -o p.fseq").contains("--size"));
    assert_eq!(folder.remarks("export p.json --as gif --size 70 -o p.gif"), "");
    assert_eq!(std::fs::read(folder.path("p.gif")).unwrap()[6..10], [70, 0, 20, 0]);
}
