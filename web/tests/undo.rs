//! Whatever a user does, nothing panics, and each edit is one step of undo.

mod support;

use std::collections::HashSet;

use fastrand::Rng;
use glowline_editor::Action::{Input, *};
use glowline_editor::form::Control;
use glowline_editor::shortcuts::{Command, table};
use glowline_editor::*;
use glowline_pattern::compile;
use glowline_pattern::project::*;
use support::User;

fn gesture(rng: &mut Rng, editor: &Editor) -> Vec<Action> {
    let surface = [Surface::Ruler, Surface::Lanes, Surface::Lanes, Surface::Stage][rng.usize(..4)];
    let size = if surface == Surface::Stage { [7.0, 2.0] } else { [1100.0, 130.0] };
    let mut pointer = || Pointer {
        at: size.map(|most| (rng.f64() - 0.05) * most),
        shift: rng.u8(..5) == 0,
        alt: rng.u8(..5) == 0,
    };
    let [press, via, end] = [pointer(), pointer(), pointer()];
    let mut fields = editor.fields();
    if editor.tools.mode == Mode::Behaviour {
        fields.extend(editor.layer_fields());
    }
    let keys = table().into_iter().flat_map(|(_, rows)| rows).flat_map(|(_, keys)| keys);
    let keys: Vec<Action> = keys
        .filter_map(
            |(_, command)| if let Command::Edit(action) = command { Some(action) } else { None },
        )
        .collect();
    let place = rng.usize(..2);
    vec![match rng.u8(..12) {
        0 | 1 => return vec![Press(surface, press), Drag(via), Drag(end), Release],
        2..=5 if !fields.is_empty() => {
            let field = rng.choice(fields).unwrap();
            let text = match &field.control {
                Control::Choice(names) => rng.usize(..=names.len()).to_string(),
                Control::Color => format!("{:06x}", rng.u32(..1 << 24)),
                Control::Toggle => rng.bool().to_string(),
                _ => rng
                    .choice(["0", "1", "2", "37", "400", "20000", "-1", "1-2", "é"])
                    .unwrap()
                    .into(),
            };
            Input { field: field.id, text, sliding: false }
        }
        6..=8 => {
            rng.choice(keys).filter(|action| !matches!(action, Undo | Redo)).unwrap_or(Release)
        }
        _ => {
            let kind = rng.choice(ClipKind::all().collect::<Vec<_>>()).unwrap();
            let selection =
                [Selection::Track(place), Selection::Chip(place), Selection::Group(place)]
                    [rng.usize(..3)]
                .clone();
            let mode =
                [Mode::Board, Mode::Behaviour, Mode::Patterns, Mode::Patterns][rng.usize(..4)];
            let rest = [
                AddClip(kind),
                AddClip(ClipKind::Frames),
                AddClip(ClipKind::Keyframes),
                DoubleClick(press),
                Select(selection),
                SetMode(mode),
                SetMode(mode),
            ];
            let more = [
                AddPattern,
                DeletePattern,
                AddLayer,
                Action::Turn(glowline_editor::Turn::Clockwise),
                AddInput(rng.choice(input_kinds()).unwrap().1),
                Select(Selection::Input(place)),
                Reorder {
                    list: [List::Patterns, List::Tracks, List::Layers, List::Rules(0)]
                        [rng.usize(..4)],
                    from: place,
                    to: rng.usize(..3),
                },
                OpenPattern(place),
                ToggleMute(place),
                ToggleSolo(place),
                AddChip(Chip::ALL[place]),
                Rename("Other".into()),
                SetSnap(Snap::Chip),
                Seek(rng.u32(..2000)),
            ];
            rng.choice([&rest[..], &more].concat()).unwrap()
        }
    }]
}

#[test]
fn undo_restores_the_project_and_its_program_after_every_edit() {
    let mut edits = HashSet::new();
    for seed in 0..250 {
        let mut rng = Rng::with_seed(seed);
        let mut user = User(Editor::new(Project::starter(Template::ALL[rng.usize(..4)])));
        let program = compile(user.project()).unwrap();
        for _ in 0..120 {
            let (before, actions) = (user.project().clone(), gesture(&mut rng, &user.0));
            let name = format!("{:?}", actions[0]);
            actions.into_iter().for_each(|action| drop(user.0.apply(action)));
            let after = user.project().clone();
            if after != before {
                assert_eq!(user.act([Undo]).project(), &before, "seed {seed}: {name}");
                assert_eq!(user.act([Redo]).project(), &after, "seed {seed}: {name}");
                edits.insert(name.split(['(', ' ']).next().unwrap().to_owned());
            }
        }
        let problems = user.project().problems();
        assert!(
            problems.iter().all(|problem| problem.place.starts_with("board.")),
            "seed {seed}: {problems:?}"
        );
        assert_eq!(compile(user.act(vec![Undo; 120]).project()).unwrap(), program);
    }
    let expected = "AddChip AddClip AddInput AddKey AddLayer AddPattern Cut Delete DeletePattern DoubleClick Duplicate Input Nudge Paste Press Rename Reorder Split ToggleMute ToggleSolo Turn";
    assert_eq!(edits, expected.split(' ').map(String::from).collect());
}

#[test]
fn a_damaged_project_can_be_edited() {
    let text = Project::starter(Template::Rgb3216).to_json();
    let numbers: Vec<usize> = text
        .match_indices(": ")
        .map(|(at, _)| at + 2)
        .filter(|&at| text.as_bytes()[at].is_ascii_digit())
        .collect();
    let mut opened = 0;
    for (seed, (&at, value)) in
        numbers.iter().flat_map(|at| ["0", "99", "4294967295"].map(|value| (at, value))).enumerate()
    {
        let damaged = format!(
            "{}{value}{}",
            &text[..at],
            text[at..].trim_start_matches(|c: char| c.is_ascii_digit() || c == '.')
        );
        let Ok(project) = Project::draft_from_json(damaged.as_bytes()) else { continue };
        let (mut editor, mut rng) = (Editor::new(project.clone()), Rng::with_seed(seed as u64));
        for _ in 0..100 {
            gesture(&mut rng, &editor).into_iter().for_each(|action| drop(editor.apply(action)));
        }
        assert_eq!(User(editor).act(vec![Undo; 100]).project(), &project);
        opened += 1;
    }
    assert!(opened > 50);
}

#[test]
fn a_slide_is_one_step() {
    let mut user = User::on(Template::Mono3216);
    let field = user.act([SetMode(Mode::Board)]).field("Light/Brightness").id;
    let slide = |text: &str, sliding| Input { field: field.clone(), text: text.into(), sliding };
    user.act([
        slide("90", true),
        slide("80", true),
        slide("80", false),
        slide("70", true),
        slide("60", true),
    ]);
    assert_eq!(user.act([Undo]).project().board.brightness, 0.8);
    assert_eq!(user.act([Undo]).project().board.brightness, 1.0);
}
