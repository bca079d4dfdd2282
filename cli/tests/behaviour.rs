//! Layers, scenarios and formats on the command line.

mod support;

use serde_json::{Value, json};
use support::Folder;

const SCENARIO: &str =
    "time_ms,input,value\n100,error,true\n200,brightness,50\n300,tap\n500,power,false\n";

/// Six mono LEDs. Base lights all at 100, Error the first at 200, and Tap adds 20 to the second.
fn layered() -> Folder {
    let folder = Folder::new();
    folder.ok("new 3196a-mono -o p.json");
    let mut project: Value = serde_json::from_str(&folder.text("p.json")).unwrap();
    let steady = |name: &str, leds: Value, pixels: &str| {
        let frames = json!({"rgb": false, "raw": true, "frames": [{"ms": 100, "pixels": pixels}]});
        let clip = json!({"start_ms": 0, "length_ms": 100, "content": {"frames": frames}});
        json!({"name": name, "length_ms": 100, "frame_ms": 20, "plays": "forever",
            "tracks": [{"name": "Track", "leds": leds, "clips": [clip]}]})
    };
    project["patterns"] = json!([
        steady("Base", json!("all"), "646464646464"),
        steady("Error", json!({"list": [0]}), "c8"),
        steady("Tap", json!({"list": [1]}), "14"),
    ]);
    folder.write("plain.json", project.to_string());
    project["version"] = 2.into();
    project["inputs"] =
        json!([{"name": "error", "kind": "switch"}, {"name": "tap", "kind": "event"}]);
    project["layers"] = json!([
        {"name": "Error", "rules": [{"when": {"error": true}, "play": "Error"}]},
        {"name": "Tap", "blend": "add", "rules": [{"after": "tap", "play": "Tap"}]},
    ]);
    folder.write("p.json", project.to_string());
    folder.write("s.csv", SCENARIO);
    folder
}

/// The time and the first three LEDs of each row.
fn light(folder: &Folder, arguments: &str) -> Vec<[u32; 4]> {
    let table = folder.ok(&format!("export {arguments} --as levels-csv -o -"));
    let row = |line: &str| [0, 1, 2, 3].map(|at| line.split(',').nth(at).unwrap().parse().unwrap());
    table.lines().skip(1).map(row).collect()
}

#[test]
fn a_scenario_drives_the_layers_over_the_chosen_pattern() {
    assert_eq!(
        light(&layered(), "p.json --pattern Base --scenario s.csv"),
        [
            [0, 100, 100, 100],
            [100, 200, 100, 100],
            [200, 100, 50, 50],
            [300, 100, 60, 50],
            [400, 100, 50, 50],
            [500, 0, 0, 0],
        ]
    );
}

#[test]
fn only_a_project_without_layers_starts_a_pattern_of_its_own() {
    let folder = layered();
    assert_eq!(
        light(&folder, "p.json --scenario s.csv --duration 0.2"),
        [[0; 4], [100, 200, 0, 0]]
    );
    folder.write("s.csv", "time_ms,input,value\n100,pattern,Tap\n");
    assert_eq!(
        light(&folder, "plain.json --scenario s.csv"),
        [[0, 100, 100, 100], [100, 0, 20, 0]]
    );
}

#[test]
fn the_bus_is_silent_between_settings() {
    let table = layered().ok("export p.json --scenario s.csv --duration 9 --as bus-csv -o -");
    let times = table.lines().skip(1).map(|line| line.split(',').next().unwrap());
    let mut tenths: Vec<u32> = times.map(|us| us.parse::<u32>().unwrap() / 10_000).collect();
    tenths.dedup();
    assert_eq!(tenths, [0, 10, 20, 30, 40, 50]);
}

#[test]
fn a_scenario_plays_from_a_project_or_a_program() {
    let folder = layered();
    folder.ok("compile p.json -o p.glow");
    for file in ["p.json", "p.glow"] {
        let summary = folder.ok(&format!("play {file} --scenario s.csv --sim"));
        assert!(summary.starts_with("Simulated the layers for 600ms"), "{summary}");
        assert!(summary.contains(" 0 violations"), "{summary}");
    }
}

#[test]
fn what_cannot_be_played_is_refused_or_remarked_on() {
    let folder = layered();
    folder.write("bad.csv", SCENARIO.replace("tap", "tip"));
    folder.ok("compile plain.json --format 1 -o one.glow");
    assert_eq!(std::fs::read(folder.path("one.glow")).unwrap()[..6], *b"GLOW\x01\x00");
    for (line, expected) in [
        ("play p.json --sim --scenario bad.csv", "bad.csv: line 4: there is no input \"tip\""),
        ("export p.json --as fseq --scenario s.csv -o out", "fseq cannot hold a scenario"),
        ("export p.json --as vcd --scenario s.csv -o s.csv", "s.csv is the input"),
        ("play one.glow --sim --scenario s.csv", "format 1 has no inputs"),
        ("compile p.json --format 1 -o out", "format 1"),
    ] {
        let message = folder.error(line);
        assert!(message.contains(expected) && !folder.path("out").exists(), "{message}");
    }
    for (flags, expected) in [
        ("--as vcd --scenario s.csv --duration 0.3", "steps from 300 ms on"),
        ("--as fseq", "\"Base\" alone, without the layers"),
    ] {
        assert!(folder.remarks(&format!("export p.json {flags} -o out")).contains(expected));
    }
}
