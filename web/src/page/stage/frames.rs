//! The strip of the painted frames' thumbnails.

use glowline_editor::miniature::Miniature;
use glowline_editor::{Action, Editor, List, frame_at};
use glowline_pattern::project::Content;
use leptos::html;
use leptos::prelude::*;

use crate::page::app::App;
use crate::page::widgets::{list, reorderable, show_pixels};

/// An imported clip can have thousands of frames. The strip has the page of them that is shown.
const PAGE: usize = 48;

#[derive(Clone, Default, PartialEq)]
struct Thumbnail {
    frame: usize,
    ms: u32,
    columns: usize,
    pixels: Vec<u8>,
    is_current: bool,
}

fn thumbnails(editor: &Editor) -> Option<Vec<Thumbnail>> {
    let id = editor.draft.selection.clip()?;
    let clip = editor.draft.clip(id)?;
    let Content::Frames(frames) = &clip.content else { return None };
    let (current, miniature) =
        (frame_at(clip, editor.tools.playhead_ms)?, Miniature::of_track(&editor.draft, id.0));
    let page = frames.frames.iter().enumerate().skip(current / PAGE * PAGE).take(PAGE);
    let thumbnails = page.map(|(frame, own)| Thumbnail {
        frame,
        ms: own.ms,
        columns: miniature.size[0],
        pixels: miniature.pixels(frames, frame),
        is_current: frame == current,
    });
    Some(thumbnails.collect())
}

pub fn strip(app: App) -> AnyView {
    let items =
        list(app.watch(|editor| thumbnails(editor).unwrap_or_default()), move |_, thumbnail| {
            let (canvas, frame) =
                (NodeRef::<html::Canvas>::new(), Signal::derive(move || thumbnail.read().frame));
            Effect::new(move |_| {
                let (canvas, thumbnail) = (canvas.get()?, thumbnail.read());
                show_pixels(&canvas, thumbnail.columns as u32, &thumbnail.pixels)
            });
            let show = move |_| {
                app.set_playing(false);
                app.send(Action::ShowFrame(frame.get_untracked()));
            };
            let button = view! {
                <button
                    aria-label=move || format!("Frame {}", frame.get() + 1)
                    title=move || format!("{} ms", thumbnail.read().ms)
                    aria-pressed=move || thumbnail.read().is_current.to_string()
                    on:click=show
                >
                    <canvas node_ref=canvas></canvas>
                    <small>{move || frame.get() + 1}</small>
                </button>
            };
            reorderable(app, List::Frames, frame, "item", button.into_any())
        });
    view! { <div class="frames" role="group" aria-label="Frames">{items}</div> }.into_any()
}
