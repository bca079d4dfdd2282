//! Inputs and layers in the project file: reading, checking and editing them.

use glowline_pattern::project::{
    Color, Condition, Input, InputKind, Pattern, Pin, Project, Template,
};

const BEHAVIOUR: &str = r##""version": 2,
"inputs": [
  {"name": "battery", "kind": {"choice": ["full", "charging", "low"]}, "pin": "GP11"},
  {"name": "error", "kind": "switch"},
  {"name": "volume", "kind": {"number": {"min": 0, "max": 100}}},
  {"name": "tap", "kind": "event"},
  {"name": "accent", "kind": {"color": "#0070ff"}}
],
"layers": [
  {"name": "Battery", "fade_ms": 200, "rules": [
    {"when": {"battery": "charging"}, "play": "Charging"},
    {"when": {"volume": [0, 49], "battery": "low"}, "play": "Low"}
  ]},
  {"name": "Volume", "blend": "lighten", "rules": [
    {"after": "volume", "for_ms": 2000, "play": "Gauge", "position": "volume", "tint": "accent"}
  ]},
  {"name": "Error", "rules": [{"when": {"error": true, "pattern": "Low"}, "play": "Error"}]}
]"##;

fn text() -> String {
    let mut project = Project::starter(Template::Rgb3196a);
    let names = ["Charging", "Low", "Gauge", "Error"];
    project.patterns = names.map(|name| Pattern::new(name, 1000, Vec::new())).into();
    project.to_json().replace("\"version\": 1", BEHAVIOUR)
}

fn project() -> Project {
    Project::from_json(text().as_bytes()).unwrap()
}

#[test]
fn inputs_and_layers_survive_saving_whatever_their_names() {
    let mut project = project();
    assert_eq!(project.inputs[0].pin, Some(Pin::Trigger(1)));
    assert_eq!(project.layers[0].rules[1].when[0], ("volume".into(), Condition::Range([0, 49])));
    project.rename_input(0, "a \"b\"\\\n");
    assert_eq!(Project::from_json(project.to_json().as_bytes()), Ok(project));
}

#[test]
fn a_file_has_version_1_until_it_uses_something_new() {
    let mut project = project();
    assert!(project.to_json().contains("\"version\": 2"));
    (project.inputs, project.layers) = (Vec::new(), Vec::new());
    assert!(project.to_json().contains("\"version\": 1"));
}

#[test]
fn a_mistake_is_named_with_its_place_and_the_choices() {
    for (right, wrong, expected) in [
        (r#""version": 2"#, r#""version": 1"#, r#"inputs: version 1 does not have this; write "v"#),
        (
            r#"y": "low""#,
            r#"y": "flat""#,
            r#"when.battery: there is no choice "flat"; choose from "fu"#,
        ),
        (
            r#"{"error""#,
            r#"{"eror""#,
            r#"no input "eror"; choose from "brightness", "power", "pat"#,
        ),
        (
            r#""play": "Low""#,
            r#""play": "Lo""#,
            r#"rules[1].play: there is no pattern "Lo"; choose"#,
        ),
        (r#""error": true"#, r#""error": 1"#, r#""error" is a switch; write true or false"#),
        (r#""error": true"#, r#""error": null"#, "when.error: null is not a condition"),
        (r#""error": true"#, r#""tap": true"#, r#""tap" is an event; use it in "after""#),
        (r#""error": true"#, r#""error": true, "error": false"#, "has two conditions"),
        ("[0, 49]", "[49, 0]", "a rising range within [0, 100]"),
        ("[0, 49]", "101", "a rising range within [0, 100]"),
        (r#"tion": "volume""#, r#"tion": "tap""#, r#"number; choose from "brightness", "volume""#),
        (r#""tint": "accent""#, r#""tint": "x""#, r#"needs a colour; choose from "accent""#),
        (r#""after": "volume", "#, "", r#"for_ms: this time needs an "after""#),
        (r#""name": "tap""#, r#""name": "power""#, "inputs[3].name: every project has"),
        (r#""name": "tap""#, r#""name": "Power""#, r#"every project has an input "power""#),
        (r#""name": "tap""#, r#""name": "Error""#, r#""Error" differs from "error" only in case"#),
        (r#""max": 100"#, r#""max": 65536"#, "it must be from 1 to 65535"),
        (r#""fade_ms": 200"#, r#""fade_ms": 60001"#, "layers[0].fade_ms: the fade is 60001"),
        ("GP11", "GP16", "inputs[0].pin: GP16 is not a trigger pin"),
        ("GP11", "GP9", r#"write "GP10" to "GP15""#),
        (r#""GP11""#, r#"{"chip": 0, "out": 9}"#, "only an IS31FL3216 has"),
        (r#""switch""#, r#""switch", "pin": "GP11""#, r#"GP11 already sets "battery""#),
        (r##""#0070ff"}"##, r##""#0070ff"}, "pin": "GP10""##, "cannot set a colour"),
    ] {
        let refusal = Project::from_json(text().replace(right, wrong).as_bytes()).unwrap_err();
        assert!(refusal.to_string().contains(expected), "{refusal}");
    }
}

#[test]
fn inputs_begin_as_documented_and_their_values_read_back() {
    let inputs = project().all_inputs();
    let initial: Vec<i32> = inputs.iter().map(Input::initial).collect();
    assert_eq!(initial, [100, 1, -1, 0, 0, 0, 0, 0x0070FF]);
    let texts: Vec<String> = inputs.iter().map(|input| input.format(input.initial())).collect();
    assert_eq!(texts, ["100", "true", "none", "full", "false", "0", "", "#0070ff"]);
    for (input, text) in inputs.iter().zip(texts) {
        assert_eq!(input.parse(&text), Ok(input.initial()));
    }
    assert_eq!(inputs[2].parse(" gauge"), Ok(2));
    assert!(inputs[2].parse("x").unwrap_err().ends_with(r#""Gauge", "Error", or none"#));
    assert_eq!(InputKind::Color(Color::BLACK).parse("FF8000"), Ok(0xFF8000));
    assert_eq!(inputs[5].parse("70.0"), Ok(70));
    assert_eq!(
        inputs[5].parse("7.5").unwrap_err(),
        "volume: \"7.5\" is not a whole number from 0 to 100"
    );
}

#[test]
fn renaming_keeps_the_rules_right() {
    let mut project = project();
    project.rename_pattern(1, "Gauge");
    project.rename_input(2, "Power");
    project.rename_choice(0, 2, "flat");
    let renamed = text()
        .replace("\"Low\"", "\"Gauge 2\"")
        .replace("\"volume\"", "\"Power 2\"")
        .replace("\"low\"", "\"flat\"");
    assert_eq!(Project::from_json(renamed.as_bytes()), Ok(project));
}

#[test]
fn removing_drops_the_rules_that_need_it() {
    let check = |remove: fn(&mut Project) -> usize, left: &[&str]| {
        let mut project = project();
        assert_eq!(remove(&mut project), 4 - left.len());
        let rules = project.layers.iter().flat_map(|layer| &layer.rules);
        assert_eq!(rules.map(|rule| &rule.play).collect::<Vec<_>>(), left);
        assert_eq!(project.check(), Ok(()));
    };
    check(|project| project.remove_pattern(1), &["Charging", "Gauge"]);
    check(|project| project.remove_input(2), &["Charging", "Error"]);
    check(|project| project.remove_choice(0, 1), &["Low", "Gauge", "Error"]);
    check(|project| project.remove_choice(1, 0), &["Charging", "Low", "Gauge", "Error"]);
}
