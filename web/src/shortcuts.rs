//! The keyboard. One table serves the keys and the help sheet.

use crate::{Action, Tool, Turn};

#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    Edit(Action),
    PlayPause,
    Download,
    Open,
    Export,
    Help,
}

/// A row of the help sheet: what it does, and its keys. `Ctrl` is also the Command key.
pub type Row = (&'static str, Vec<(&'static str, Command)>);

pub fn table() -> [(&'static str, Vec<Row>); 4] {
    use Action as A;
    use Command::Edit;
    let one =
        |text: &'static str, key: &'static str, action: Action| (text, vec![(key, Edit(action))]);
    let two = |text: &'static str, keys: [&'static str; 2], actions: [Action; 2]| {
        (text, keys.into_iter().zip(actions.map(Edit)).collect())
    };
    let next = |extend: bool| [true, false].map(|back| A::SelectNext { back, extend });
    let tools = [
        ("B", Tool::Pen),
        ("E", Tool::Eraser),
        ("F", Tool::Fill),
        ("N", Tool::Line),
        ("U", Tool::Rectangle),
        ("D", Tool::Eyedropper),
        ("V", Tool::Select),
    ];
    let project = vec![
        ("Open or import", vec![("Ctrl+O", Command::Open)]),
        ("Download the project", vec![("Ctrl+S", Command::Download)]),
        ("Export", vec![("Ctrl+E", Command::Export)]),
        one("Undo", "Ctrl+Z", A::Undo),
        two("Redo", ["Ctrl+Shift+Z", "Ctrl+Y"], [A::Redo, A::Redo]),
        ("This sheet", vec![("?", Command::Help)]),
    ];
    let moving = vec![
        ("Play or pause", vec![("Space", Command::PlayPause)]),
        two("To the start or the end", ["Home", "End"], [A::Seek(0), A::Seek(u32::MAX)]),
        two(
            "A frame back or on",
            ["PageUp", "PageDown"],
            [true, false].map(|back| A::Step { back }),
        ),
        two(
            "Loop region from, and to, here",
            ["I", "O"],
            [false, true].map(|end| A::MarkRegion { end }),
        ),
        one("No loop region", "L", A::ClearRegion),
        two("Zoom out or in", ["-", "+"], [A::Zoom(1.0 / 1.5, None), A::Zoom(1.5, None)]),
        one("Zoom to fit", "0", A::ZoomToFit),
        one("Curve view", "C", A::ToggleCurves),
    ];
    let selecting = vec![
        two("Previous or next clip, key or LED", ["[", "]"], next(false)),
        two("Add that to the selection", ["{", "}"], next(true)),
        one("All", "Ctrl+A", A::SelectAll),
        one("All after the playhead", "A", A::SelectAfterPlayhead),
        one("Nothing, or cancel a drag", "Escape", A::Cancel),
        (
            "Pen, eraser, fill, line, rectangle, eyedropper, select",
            tools.map(|(key, tool)| (key, Edit(A::SetTool(tool)))).into(),
        ),
    ];
    let editing = vec![
        two("Move", ["←", "→"], [A::Nudge(-1, 0), A::Nudge(1, 0)]),
        two("Move ten steps", ["Shift+←", "Shift+→"], [A::Nudge(-10, 0), A::Nudge(10, 0)]),
        two("Change track, or a key's brightness", ["↑", "↓"], [A::Nudge(0, -1), A::Nudge(0, 1)]),
        two(
            "Flip pixels across or down",
            ["Shift+H", "Shift+V"],
            [Turn::FlipAcross, Turn::FlipDown].map(A::Turn),
        ),
        one("Rotate pixels", "Shift+R", A::Turn(Turn::Clockwise)),
        one("Add a keyframe", "K", A::AddKey),
        one("Split at the playhead", "S", A::Split),
        one("Ripple", "R", A::ToggleRipple),
        two("Copy or cut", ["Ctrl+C", "Ctrl+X"], [A::Copy, A::Cut]),
        one("Paste at the playhead", "Ctrl+V", A::Paste),
        one("Duplicate", "Ctrl+D", A::Duplicate),
        two("Delete", ["Delete", "Backspace"], [A::Delete, A::Delete]),
    ];
    [("Project", project), ("Selecting", selecting), ("Moving about", moving), ("Editing", editing)]
}

/// The command of a key, named as browsers name it.
pub fn command(key: &str, ctrl: bool, shift: bool) -> Option<Command> {
    let key = match key {
        " " => "Space",
        "=" => "+",
        "ArrowLeft" => "←",
        "ArrowRight" => "→",
        "ArrowUp" => "↑",
        "ArrowDown" => "↓",
        other => other,
    };
    // A sign such as ? says by itself that Shift is down.
    let shift = shift
        && !key.starts_with(|sign: char| sign.is_ascii_punctuation() || sign.is_ascii_digit());
    let name =
        format!("{}{}{key}", if ctrl { "Ctrl+" } else { "" }, if shift { "Shift+" } else { "" });
    let mut keys = table().into_iter().flat_map(|(_, rows)| rows).flat_map(|(_, keys)| keys);
    keys.find(|(keys, _)| keys.eq_ignore_ascii_case(&name)).map(|(_, command)| command)
}
