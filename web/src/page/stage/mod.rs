//! The LEDs, as the simulated chips light them.

pub mod leds;
mod marks;

use std::time::Duration;

use glowline_editor::{Action, Editor, Surface, Tool};
use glowline_pattern::project::{Content, Layout};
use leds::View;
use leptos::prelude::*;

use super::App;
use super::widgets::{Canvas, Icon, button, drag_surface, hint, live, row, toggle};

/// The pixels at the top that the tools take.
const TOOLS: f64 = 34.0;
const IDENTIFY: Duration = Duration::from_millis(2000);

pub fn stage(app: App) -> AnyView {
    let compare = RwSignal::new(false);
    // It holds still during a drag, or the LEDs would slide away under the pointer.
    let layout = Memo::new(move |old: Option<&Layout>| {
        let editor = app.editor.read();
        old.copied()
            .filter(|_| editor.is_dragging())
            .unwrap_or_else(|| Layout::of(&editor.draft.project.board.leds))
    });
    let half = move |size: [f64; 2], right: bool| {
        let width = if compare.get() { size[0] / 2.0 } else { size[0] };
        let left = if right { width } else { 0.0 };
        View::new(layout.get(), [left + 10.0, TOOLS], [left + width - 10.0, size[1] - 22.0])
    };
    let canvas = Canvas::new(move |pen, size| {
        let editor = app.editor.read();
        let board = &editor.draft.project.board;
        leds::draw(pen, size, half(size, false), board, &shown(app))?;
        if let Some(built) = app.built.get().filter(|_| compare.get()) {
            let levels = leds::designed(&built.project, app.playhead());
            leds::draw(pen, size, half(size, true), board, &levels)?;
        }
        Ok(())
    });
    let marks = Canvas::new(move |pen, size| {
        marks::draw(pen, half(size, false), &app.editor.read(), &app.faults.read())
    });
    let place = Callback::new(move |pixel| untrack(|| half(canvas.size.get(), false).point(pixel)));
    let canvases = vec![canvas.view("", "Simulated LEDs"), marks.view("", "Selection")];
    let is_painting = app.watch(Editor::is_painting);
    view! {
        <section class="preview" class:painting=move || is_painting.get() aria-label="Preview">
            {drag_surface(app, Surface::Stage, "Stage", place, canvases)}
            {tools(app)}
            {row("corner", vec![toggle(None, "Compare with the design", move || compare.get(), move || compare.set(!compare.get_untracked()))])}
            {row("captions", vec![live(move || Some(hint(caption(app)))), live(move || compare.get().then(|| hint("Design")))])}
            {move || advice(app).map(|text| view! { <p class="advice" role="status">{text}</p> })}
        </section>
    }
    .into_any()
}

/// The levels that the stage and a live bridge show.
pub fn shown(app: App) -> Vec<f32> {
    if !app.identifying.get() {
        return app.levels.get();
    }
    let draft = &app.editor.read().draft;
    let outputs = draft.project.board.outputs().into_iter();
    outputs.map(|output| if draft.leds.contains(&output.led) { 255.0 } else { 0.0 }).collect()
}

fn tools(app: App) -> AnyView {
    let can_paint = app.watch(|editor| editor.draft.easel(editor.tools.playhead_ms).is_some());
    let (tool, has_leds) =
        (app.watch(|editor| editor.tools.tool), app.watch(|editor| !editor.draft.leds.is_empty()));
    Effect::new(move |_| can_paint.get().then(|| untrack(|| app.set_playing(false))));
    let choice = move |(icon, label, own): (Icon, &'static str, Tool)| {
        toggle(Some(icon), label, move || tool.get() == own, move || app.send(Action::SetTool(own)))
    };
    let choices = [
        (Icon::PEN, "Pen", Tool::Pen),
        (Icon::ERASER, "Eraser", Tool::Eraser),
        (Icon::FILL, "Fill", Tool::Fill),
        (Icon::LINE, "Line", Tool::Line),
        (Icon::SELECT, "Select LEDs", Tool::Select),
    ];
    let identify = move || {
        app.identifying.set(true);
        set_timeout(move || app.identifying.set(false), IDENTIFY);
    };
    let brushes =
        live(move || can_paint.get().then(|| row("segments", choices.map(choice).into())));
    row("tools", vec![brushes, live(move || has_leds.get().then(|| button("Identify", identify)))])
}

fn caption(app: App) -> String {
    let built = app.built.get();
    let mut clips = built
        .iter()
        .flat_map(|built| &built.project.patterns)
        .flat_map(|pattern| &pattern.tracks)
        .flat_map(|track| &track.clips);
    match (clips.any(|clip| matches!(clip.content, Content::Audio(_))), &app.sound.read().1[..]) {
        (false, _) => "Simulated chips".into(),
        (true, "") => "Approximate: simulated chips that hear a test beat. Drop a WAV file here to use your own sound.".into(),
        (true, name) => format!("Approximate: simulated chips that hear {name}"),
    }
}

fn advice(app: App) -> Option<String> {
    let board = &app.editor.read().draft.project.board;
    match (board.chips.len(), board.leds.len()) {
        (0, _) => Some("Add a chip in the Board view to begin.".into()),
        (_, 0) => Some("Select a chip in the Board view, and add its LEDs.".into()),
        _ => app.problem.get(),
    }
}
