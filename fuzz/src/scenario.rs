//! Scenarios, for a project with an input of every kind.

use glowline_pattern::project::{Color, Input, InputKind, Project, Template};
use glowline_pattern::scenario::Scenario;

pub fn seeds() -> Vec<Vec<u8>> {
    [
        "time_ms,input,value\n0,mode,'-b\n5,trim,-20\n5,tap\n90,accent,#0070ff\n99,pattern,none\n",
        "Title\r\nInput;Time (s);Value;Note\r\npower;0,5;OFF;a;b\r\nbrightness;1 s;20,0\r\n",
    ]
    .map(Into::into)
    .into()
}

/// What is accepted has only values that a player takes, and reads back as itself.
pub fn run(bytes: &[u8]) -> bool {
    let mut project = Project::starter(Template::Rgb3196a);
    project.inputs = vec![
        Input::new("mode", InputKind::Choice(vec!["a".into(), "-b".into()])),
        Input::new("trim", InputKind::Number { min: -2000, max: 2000 }),
        Input::new("tap", InputKind::Event),
        Input::new("accent", InputKind::Color(Color::WHITE)),
    ];
    let inputs = project.all_inputs();
    let Ok(scenario) = Scenario::parse(bytes, &inputs) else { return false };
    assert!(scenario.steps().iter().all(|step| inputs[step.input].range().contains(&step.value)));
    assert_eq!(Scenario::parse(scenario.to_csv(&inputs).as_bytes(), &inputs), Ok(scenario));
    true
}
