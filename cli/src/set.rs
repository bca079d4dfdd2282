//! The `set` command. It asks the bridge which inputs its program has, so it needs no project.

use anyhow::{Result, anyhow};
use futures_lite::future::block_on;
use glowline_pattern::project::{Color, Input, InputKind};
use glowline_protocol::client::{self, Client, Transport};
use glowline_protocol::link;

use crate::args;
use crate::link::open;
use crate::output::say;

pub fn run(args: &args::Set) -> Result<()> {
    let mut client = open(&args.bridge)?;
    match &args.settings[..] {
        [] => list(&mut client)?.iter().for_each(|line| say!("{line}")),
        settings => apply(&mut client, settings)?,
    }
    Ok(())
}

/// Sets inputs on a bridge. If one of the settings is wrong, none is made.
fn apply<T: Transport>(client: &mut Client<T>, settings: &[String]) -> Result<()> {
    let inputs: Vec<Input> = block_on(client.inputs())?.iter().map(of_bridge).collect();
    let settings = settings.iter().map(|text| parse(text, &inputs).map_err(|cause| anyhow!(cause)));
    for (input, value) in settings.collect::<Result<Vec<_>>>()? {
        block_on(client.set(input as u16, value))?;
    }
    Ok(())
}

/// A line for each input of a bridge: its value, and what it takes.
fn list<T: Transport>(client: &mut Client<T>) -> Result<Vec<String>> {
    let line = |described: &client::Input| {
        let input = of_bridge(described);
        let setting = match input.kind {
            InputKind::Event => input.name.clone(),
            _ => format!("{}={}", input.name, input.format(described.value)),
        };
        let takes = match &input.kind {
            InputKind::Choice(names) => format!("one of {names:?}"),
            InputKind::Number { min, max } => format!("{min} to {max}"),
            kind => kind.noun().into(),
        };
        format!("{:23} {takes}", setting.replace(char::is_control, " "))
    };
    Ok(block_on(client.inputs())?.iter().map(line).collect())
}

/// Reads NAME=VALUE, or an event's bare NAME. Both may have equals signs of their own.
fn parse(setting: &str, inputs: &[Input]) -> Result<(usize, i32), String> {
    let splits =
        setting.match_indices('=').map(|(at, _)| (&setting[..at], Some(&setting[at + 1..])));
    let mut readings = splits.chain([(setting, None)]).peekable();
    let first = readings.peek().copied().unwrap_or_default();
    let (name, text) =
        readings.find(|(name, _)| Input::find(inputs, name).is_ok()).unwrap_or(first);
    let place = Input::find(inputs, name)?;
    match (&inputs[place], text) {
        (input, None) if input.kind != InputKind::Event => {
            Err(format!("{name:?} is {}; give it a value, as {name}=VALUE", input.kind.noun()))
        }
        (input, text) => Ok((place, input.parse(text.unwrap_or_default())?)),
    }
}

/// A bridge's input in the project's terms, which is how values are read.
fn of_bridge(input: &client::Input) -> Input {
    let kind = match input.kind {
        link::InputKind::Choice | link::InputKind::Pattern => {
            InputKind::Choice(input.choices.clone())
        }
        link::InputKind::Switch => InputKind::Switch,
        link::InputKind::Event => InputKind::Event,
        link::InputKind::Color => InputKind::Color(Color::BLACK),
        _ => InputKind::Number { min: *input.range.start(), max: *input.range.end() },
    };
    Input::new(&input.name, kind)
}

#[cfg(test)]
mod tests {
    use glowline_bridge::VirtualBridge;
    use glowline_pattern::compile;
    use glowline_pattern::project::{Project, Template};

    use super::*;

    fn bridge() -> Client<VirtualBridge> {
        let mut project = Project::starter(Template::Rgb3196a);
        project.inputs = vec![
            Input::new("a=b", InputKind::Choice(vec!["low".into(), "c=d".into()])),
            Input::new("tap", InputKind::Event),
            Input::new("accent", InputKind::Color(Color::WHITE)),
        ];
        let mut client = crate::link::connect(VirtualBridge::new([0x64])).unwrap();
        block_on(client.upload(&compile(&project).unwrap().program, |_| ())).unwrap();
        client
    }

    fn settings(client: &mut Client<VirtualBridge>) -> Vec<String> {
        list(client).unwrap().iter().map(|line| line.split(' ').next().unwrap().into()).collect()
    }

    #[test]
    fn settings_reach_the_bridge_and_are_listed() {
        let mut client = bridge();
        let given =
            ["brightness=20", "power=false", "pattern=none", "a=b=c=d", "tap", "accent=#0070ff"];
        apply(&mut client, &given.map(String::from)).unwrap();
        assert_eq!(settings(&mut client), given);
    }

    #[test]
    fn one_wrong_setting_changes_nothing() {
        let mut client = bridge();
        for (wrong, expected) in [
            ("volume=3", r#"there is no input "volume"; choose from "brightness", "power""#),
            ("a=b=high", r#"there is no choice "high"; choose from "low", "c=d""#),
            ("pattern", "give it a value, as pattern=VALUE"),
        ] {
            let error = apply(&mut client, &["brightness=20".into(), wrong.into()]).unwrap_err();
            assert!(error.to_string().contains(expected), "{error}");
            assert_eq!(settings(&mut client)[0], "brightness=100");
        }
    }
}
