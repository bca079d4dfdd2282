use glowline_editor::{Action, ClipId, KeyId};
use glowline_pattern::project::{Clip, Content, Keyframe, Track};
use leptos::ev;
use leptos::html::Div;
use leptos::prelude::*;

use super::App;

#[derive(Clone, Copy, PartialEq)]
enum Drag {
    Playhead,
    Key,
}

#[component]
pub fn Timeline(app: App) -> impl IntoView {
    let ruler = NodeRef::<Div>::new();
    let drag = StoredValue::new(None);
    let pattern = Memo::new(move |_| app.editor.with(|editor| editor.pattern().clone()));
    let percent =
        move |ms: u32| format!("{}%", f64::from(ms) * 100.0 / f64::from(pattern.read().length_ms));
    let time_at = move |x: f64| {
        let share = ruler
            .get()
            .map(|ruler| ruler.get_bounding_client_rect())
            .map(|rect| (x - rect.left()) / rect.width());
        (share.unwrap_or(0.0).clamp(0.0, 1.0) * f64::from(pattern.read().length_ms) / 10.0).round()
            as u32
            * 10
    };
    let follow = move |x: f64| -> Option<()> {
        match drag.get_value()? {
            Drag::Playhead => app.elapsed.set(time_at(x).into()),
            Drag::Key => {
                let id = app.editor.read().selected?;
                let at_ms =
                    pattern.read().tracks[id.clip.track].clips[id.clip.clip].content_ms(time_at(x));
                let key = app.editor.read().key(id)?;
                app.send(Action::SetKey(Keyframe { at_ms, ..key }));
            }
        }
        Some(())
    };
    window_event_listener(ev::pointermove, move |event| {
        untrack(|| follow(event.client_x())).unwrap_or(())
    });
    window_event_listener(ev::pointerup, move |_| drag.set_value(None));
    let scrub = move |event: ev::PointerEvent| {
        app.playing.set(false);
        drag.set_value(Some(Drag::Playhead));
        follow(event.client_x());
    };

    let clip_view = move |id: ClipId, clip: &Clip| {
        let keys = if let Content::Keyframes(keys) = &clip.content { &keys[..] } else { &[] };
        let key_view = |(key, frame): (usize, &Keyframe)| {
            let id = KeyId { clip: id, key };
            let press = move |_| {
                app.send(Action::SelectKey(id));
                drag.set_value(Some(Drag::Key));
            };
            let at = clip.pattern_ms(frame.at_ms)?;
            Some(view! {
                <button
                    class="key"
                    aria-label=format!("Keyframe at {at} ms")
                    aria-pressed=move || (app.editor.read().selected == Some(id)).to_string()
                    style:left=percent(at)
                    style:background=frame.color.to_string()
                    on:pointerdown=press
                    on:click=move |_| app.send(Action::SelectKey(id))
                ></button>
            })
        };
        let add =
            move |event: ev::MouseEvent| app.send(Action::AddKey(id, time_at(event.client_x())));
        view! {
            <div class="clip" style:left=percent(clip.start_ms) style:width=percent(clip.length_ms) on:dblclick=add></div>
            {keys.iter().enumerate().map(key_view).collect_view()}
        }
    };
    let lane = move |(track, one): (usize, Track)| {
        let clips =
            one.clips.iter().enumerate().map(|(clip, one)| clip_view(ClipId { track, clip }, one));
        view! { <div class="lane" role="group" aria-label=one.name.clone()>{clips.collect_view()}</div> }
    };
    view! {
        <section class="timeline" aria-label="Timeline">
            <div class="toolbar">
                <button on:click=move |_| app.playing.update(|playing| *playing ^= true)>
                    {move || if app.playing.get() { "Pause" } else { "Preview" }}
                </button>
                <output>{move || format!("{:.2} s", f64::from(app.playhead()) / 1000.0)}</output>
            </div>
            <div class="lanes">
                <div class="ruler" node_ref=ruler on:pointerdown=scrub></div>
                {move || pattern.get().tracks.into_iter().enumerate().map(lane).collect_view()}
                <div class="playhead" style:left=move || percent(app.playhead())></div>
            </div>
        </section>
    }
}
