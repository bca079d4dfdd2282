//! Every kind of clip as a moving thumbnail. A click adds one.

use glowline_editor::gallery::{SAMPLE_MS, sample};
use glowline_editor::{Action, ClipKind};
use leptos::prelude::*;

use crate::page::app::App;
use crate::page::browser::every_frame;
use crate::page::stage::leds;
use crate::page::widgets::{Canvas, row, section};

/// The time between two pictures of a thumbnail.
const STEP_MS: u32 = 60;

pub fn gallery(app: App) -> AnyView {
    let (project, elapsed) = (app.project(), RwSignal::new(1000.0));
    every_frame(move |ms| elapsed.try_update(|elapsed| *elapsed += ms).is_some());
    let card = |(place, kind): (usize, ClipKind)| {
        // The thumbnails take turns, so that no frame draws them all.
        let at_ms = Memo::new(move |_| {
            (elapsed.get() as u32 + 17 * place as u32) / STEP_MS * STEP_MS % SAMPLE_MS
        });
        let sample = sample(&project, kind);
        let canvas = Canvas::new(move |pen, size| {
            leds::fill(pen, size, &sample.board, &leds::designed(&sample, at_ms.get()))
        });
        let add = move |_| {
            app.dialog.set(None);
            app.send(Action::AddClip(kind));
        };
        view! {
            <button class="card" on:click=add>
                <span aria-hidden="true">{canvas.view("", "Picture")}</span>
                <b>{kind.label()}</b>
            </button>
        }
        .into_any()
    };
    let kinds: Vec<(usize, ClipKind)> = ClipKind::all().enumerate().collect();
    let family = |kinds: &[(usize, ClipKind)]| {
        section(
            kinds[0].1.family(),
            vec![row("cards gallery", kinds.iter().copied().map(&card).collect())],
        )
    };
    kinds
        .chunk_by(|a, b| a.1.family() == b.1.family())
        .map(family)
        .collect::<Vec<AnyView>>()
        .into_any()
}
