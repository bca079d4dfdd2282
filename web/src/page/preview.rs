//! The simulated chips, playing the compiled program.

use glowline_pattern::Playback;
use glowline_pattern::project::Layout;
use leptos::html::Canvas;
use leptos::prelude::*;

use super::{App, leds};

#[component]
pub fn Preview(app: App) -> impl IntoView {
    let canvas = NodeRef::<Canvas>::new();
    let open = Memo::new(move |_| app.editor.with(|editor| editor.open));
    let playback = StoredValue::new_local(None::<Playback>);
    let source = Memo::new(move |_| (app.compiled.get(), open.get()));
    Effect::new(move || {
        source.track();
        playback.set_value(None);
        app.elapsed.set(untrack(|| app.playhead()).into());
    });
    Effect::new(move |_| {
        let (at, project) = (app.elapsed.get() as u64, app.project.read());
        let mut playback = playback.write_value();
        if playback.as_ref().is_none_or(|playback| playback.position_ms() > at) {
            let (compiled, open) = source.get_untracked();
            *playback = Playback::new(&project.board, compiled.ok()?.program.clone(), open).ok();
        }
        let (playback, canvas) = (playback.as_mut()?, canvas.get()?);
        playback.seek(at).ok()?;
        let view = leds::View::new(&canvas, Layout::of(&project.board.leds));
        leds::draw(&canvas, view, &project.board, &playback.levels()).ok()
    });
    tick(app, js_sys::Date::now());
    view! {
        <section class="preview" aria-label="Preview">
            <canvas node_ref=canvas role="img" aria-label="Simulated LEDs"></canvas>
        </section>
    }
}

fn tick(app: App, before: f64) {
    request_animation_frame(move || {
        let now = js_sys::Date::now();
        if app.playing.get_untracked() {
            app.elapsed.update(|elapsed| *elapsed += (now - before).clamp(0.0, 250.0));
        }
        tick(app, now);
    });
}
