//! Makes a link that holds the project.

use glowline_editor::jobs::Job;
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::HtmlInputElement;

use crate::page::app::App;
use crate::page::widgets::{hint, live, warning};

pub fn share(app: App) -> AnyView {
    let (link, copied) = (RwSignal::new(None::<Result<String, String>>), RwSignal::new(""));
    let location = window().location();
    let page = location.href().unwrap_or_default().split('#').next().unwrap_or_default().to_owned();
    spawn_local(async move {
        let outcome = app.tasks.run("Making the link", &Job::Link(app.project()), None).await;
        link.try_set(outcome.map(|outcome| Ok(page + &String::from_utf8_lossy(&outcome?.bytes))));
    });
    let copy = move |_| {
        let Some(Ok(text)) = link.get_untracked() else { return };
        spawn_local(async move {
            let clipboard = window().navigator().clipboard();
            let is_done = !clipboard.is_undefined() && clipboard.write_text(&text).await.is_ok();
            copied.try_set(if is_done {
                "Copied"
            } else {
                "The browser refused. Select the link, and copy it."
            });
        });
    };
    let select = |event: web_sys::FocusEvent| event_target::<HtmlInputElement>(&event).select();
    let field = live(move || {
        Some(match link.get()? {
            Ok(text) => {
                let length = hint(format!(
                    "{} characters. Some chat programs cut a long link short.",
                    text.len()
                ));
                view! { <input type="text" readonly aria-label="Link" value=text on:focus=select />{length} }.into_any()
            }
            Err(cause) => warning(cause),
        })
    });
    let is_local =
        matches!(location.hostname().as_deref(), Ok("localhost" | "127.0.0.1" | "[::1]"));
    view! {
        <div class="share">
            <p>"The link holds the whole project as it is now, and opens a viewer of its patterns and inputs. Nothing is uploaded."</p>
            {field}
            {is_local.then(|| hint("This editor is served from your own machine. A colleague needs it served at the same address, or can put their editor's address before the #."))}
        </div>
        <footer>
            <span class="hint" role="status">{move || copied.get()}</span>
            <button class="primary" disabled=move || !matches!(*link.read(), Some(Ok(_))) on:click=copy>"Copy link"</button>
        </footer>
    }
    .into_any()
}
