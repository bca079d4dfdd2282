//! The clips on the lanes, each with its picture and the compiler's verdict.

use glowline_editor::{Action, ClipId, ClipKind, Editor, Selection};
use glowline_pattern::project::{Content, Formula, Preset};
use glowline_pattern::report::{Placement, Player};
use leptos::html;
use leptos::prelude::*;

use crate::page::app::App;
use crate::page::widgets::{list, show_pixels};

#[derive(Clone, Default, PartialEq)]
struct Block {
    place: (usize, usize),
    title: String,
    style: String,
    is_selected: bool,
    /// Whether pictures are drawn over it, in place of its light over time.
    has_pictures: bool,
}

/// The compiler's verdict on a clip of the open pattern.
pub fn placement(app: App, ClipId(track, clip): ClipId) -> Option<Placement> {
    let review = app.review.read();
    let report = review
        .as_ref()
        .filter(|(version, _)| version.1 == app.version.get().1)?
        .1
        .report
        .as_ref()?;
    report.clips.iter().find(|one| (one.track, one.clip) == (track, clip)).cloned()
}

/// A verdict's class, and its words.
pub fn badge(placement: &Placement) -> (&'static str, &'static str) {
    match placement.player {
        Player::Chip(_) => ("badge good", "In the chip"),
        Player::Streamed if placement.fit.is_some() => ("badge near", "Streamed, could fit"),
        Player::Streamed => ("badge", "Streamed"),
        _ => ("badge quiet", "Still"),
    }
}

/// Its name in the gallery, or else its first line.
fn formula_title(formula: &Formula) -> String {
    let is_same = |preset: &&Preset| matches!(preset.clip().content, Content::Formula(own) if own.source == formula.source);
    let first = || formula.source.lines().next().unwrap_or_default().trim_start_matches(['#', ' ']);
    Preset::ALL
        .iter()
        .find(is_same)
        .map_or_else(first, |preset| preset.name())
        .chars()
        .take(40)
        .collect()
}

fn blocks(editor: &Editor) -> Vec<Block> {
    let (draft, sheet) = (&editor.draft, &editor.tools.sheet);
    let playing: Vec<usize> = draft.pattern().playing_tracks().map(|(place, _)| place).collect();
    let in_view = draft
        .clips()
        .filter(|(_, clip)| sheet.x(clip.end_ms()) > 0.0 && sheet.x(clip.start_ms) < sheet.width);
    let blocks = in_view.map(|(id, clip)| {
        let (left, right, top) =
            (sheet.x(clip.start_ms), sheet.x(clip.end_ms()), id.0 as f64 * sheet.lane_height());
        let opacity = if playing.contains(&id.0) { 1.0 } else { 0.35 };
        Block {
            place: (id.0, id.1),
            title: match &clip.content {
                Content::Text(text) => {
                    format!("“{}”", text.text.chars().take(60).collect::<String>())
                }
                Content::Frames(frames) if frames.frames.len() > 1 => {
                    format!("{} frames", frames.frames.len())
                }
                Content::Formula(formula) => formula_title(formula),
                other => ClipKind::of(other).label(),
            },
            style: format!(
                "left:{left:.1}px;width:{:.1}px;top:{top}px;opacity:{opacity};--hidden:{:.0}px",
                right - left,
                (-left).max(0.0)
            ),
            has_pictures: matches!(clip.content, Content::Frames(_) | Content::Text(_)),
            is_selected: draft.selection.clips().contains(&id),
        }
    });
    blocks.collect()
}

pub fn clips(app: App) -> AnyView {
    list(app.watch(blocks), move |_, block| {
        let id = Memo::new(move |_| block.with(|block| ClipId(block.place.0, block.place.1)));
        let (verdict, picture) =
            (Memo::new(move |_| placement(app, id.get())), NodeRef::<html::Canvas>::new());
        Effect::new(move |_| {
            let (ClipId(track, clip), canvas, review) =
                (id.get(), picture.get()?, app.review.read());
            let found =
                review.as_ref().and_then(|(_, outcome)| outcome.thumbnails.get(track)?.get(clip));
            found
                .and_then(|one| show_pixels(&canvas, one.columns, &one.pixels.0))
                .or_else(|| show_pixels(&canvas, 1, &[0; 4]))
        });
        // A click of the pointer goes to the lanes. This one is the keyboard's.
        let choose = move |event: web_sys::MouseEvent| {
            if event.detail() == 0 {
                app.send(Action::Select(Selection::Clips(vec![id.get_untracked()])));
            }
        };
        let label = move || {
            let (verdict, (class, text)) =
                verdict.get().map(|one| (one.reason.clone(), badge(&one)))?;
            Some(view! { <span class=class title=verdict>{text}</span> })
        };
        view! {
            <button class="clip" class:film=move || block.read().has_pictures style=move || block.get().style aria-pressed=move || block.read().is_selected.to_string() on:click=choose>
                <span class="name"><span>{move || block.get().title}</span>" "{label}</span>
                <canvas node_ref=picture></canvas>
            </button>
        }
        .into_any()
    })
}
