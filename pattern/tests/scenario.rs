//! Scenarios, as people and spreadsheets write them.

mod support;

use glowline_pattern::project::{Color, Input, InputKind};
use glowline_pattern::scenario::{Scenario, Step};
use support::random_behaviour;

fn inputs() -> Vec<Input> {
    vec![
        Input::new("battery", InputKind::Choice(vec!["full".into(), "low".into()])),
        Input::new("error", InputKind::Switch),
        Input::new("trim", InputKind::Number { min: -2000, max: 2000 }),
        Input::new("tap", InputKind::Event),
        Input::new("accent", InputKind::Color(Color::WHITE)),
    ]
}

#[test]
fn every_spelling_gives_the_same_steps() {
    let steps = [(0, 0, 1), (1500, 1, 1), (1500, 2, -1200), (2000, 3, 0), (2250, 4, 0x0070FF)];
    for text in [
        "time_ms,input,value\n0,battery,low\n1500,error,true\n1500,trim,-1200\n2000,tap\n2250,accent,#0070ff",
        "\u{feff}Demo\r\n\r\nTime (s);Input;Value\r\n0;Battery;LOW\r\n1,5;error;TRUE\r\n1,5;trim;-1 200,00\r\n;;\r\n2;tap;\r\n2,25;accent;0070FF\r\n",
        "input\tvalue\ttime\tnote\nbattery\tlow\t0ms\n# the fault\nerror\ton\t1.5 s\tone\ttwo\ntrim\t-1200.0\t1500ms\ntap\t\t2s\naccent\t#0070FF\t2250 ms",
    ] {
        let scenario = Scenario::parse(text.as_bytes(), &inputs()).unwrap();
        assert_eq!(scenario.steps(), steps.map(|(at, input, value)| Step::new(at, input, value)));
    }
}

#[test]
fn a_mistake_is_named_with_its_line_and_the_choices() {
    for (row, expected) in [
        ("9,batery,low", r#"there is no input "batery"; choose from "battery", "error", "#),
        ("9,battery,flat", r#"battery: there is no choice "flat"; choose from "full", "low""#),
        ("9,error,maybe", "error: \"maybe\" is not true or false"),
        ("9,trim,2001", "trim: \"2001\" is not a whole number from -2000 to 2000"),
        ("9,trim,\"1,200\"", "trim: \"1,200\" is not a whole number"),
        ("9,trim,1,5", "it has 4 cells, and the header has 3"),
        ("9,tap,false", "tap: an event takes no value"),
        ("9,accent,blue", "accent: \"blue\" is not a colour"),
        ("4,tap", "its time of 4 ms is earlier than the 5 ms before it"),
        ("1e12,tap", "its time is past the limit"),
        ("soon,tap", "\"soon\" is not a time"),
    ] {
        let text = format!("time_ms,input,value\n5,tap\n{row}\n");
        let message = Scenario::parse(text.as_bytes(), &inputs()).unwrap_err().to_string();
        assert!(message.starts_with(&format!("line 3: {expected}")), "{message}");
    }
    let levels = Scenario::parse(b"time_ms,led1\n0,255\n", &inputs());
    assert!(levels.unwrap_err().to_string().contains("a header like time_ms,input,value"));
}

#[test]
fn names_stay_text_in_a_spreadsheet_and_still_read_back() {
    let choices = vec!["-6 dB".into(), "a;=\"b\",\nc".into()];
    let inputs = [Input::new("=gain", InputKind::Choice(choices))];
    let scenario: Scenario = [Step::new(7, 0, 1), Step::new(0, 0, 0)].into_iter().collect();
    let csv = scenario.to_csv(&inputs);
    assert_eq!(csv, "time_ms,input,value\n0,'=gain,'-6 dB\n7,'=gain,\"a =\"\"b\"\", c\"\n");
    assert_eq!(Scenario::parse(csv.as_bytes(), &inputs), Ok(scenario));
}

#[test]
fn random_scenarios_survive_saving() {
    for seed in 0..200 {
        let project = random_behaviour::project(seed);
        assert_eq!(project.check(), Ok(()), "seed {seed}");
        let (scenario, inputs) =
            (random_behaviour::scenario(seed, &project, 20_000), project.all_inputs());
        let read = Scenario::parse(scenario.to_csv(&inputs).as_bytes(), &inputs);
        assert_eq!(read, Ok(scenario), "seed {seed}");
    }
}
