//! What is shown over the editor.

mod export;
mod gallery;
mod help;
mod import;
mod share;
mod start;

use leptos::html;
use leptos::prelude::*;

use super::app::{App, Dialog};
use super::files;
use super::widgets::{Icon, button, icon_button, live, row};

pub fn dialogs(app: App) -> AnyView {
    live(move || {
        let (title, class, content) = match app.dialog.get()? {
            Dialog::Start => ("Projects".into(), "wide", start::start(app)),
            Dialog::Help => ("Keyboard shortcuts".into(), "wide", help::help()),
            Dialog::Import(file) => {
                (format!("Import {}", file.name()), "wide", import::import(app, file))
            }
            Dialog::Gallery => ("Add a clip".into(), "wide", gallery::gallery(app)),
            Dialog::Share => ("Share a link".into(), "", share::share(app)),
            Dialog::Export => ("Export".into(), "", export::export(app)),
        };
        let node = NodeRef::<html::Dialog>::new();
        Effect::new(move |_| node.get()?.show_modal().ok());
        let close = move || {
            app.tasks.cancel();
            app.dialog.set(None);
        };
        let dialog = view! {
            <dialog class=class node_ref=node aria-label=title.clone() tabindex="-1" autofocus on:close=move |_| close()>
                <header><h1>{title.clone()}</h1>{icon_button(Icon::CLOSE, "Close", close)}</header>
                {content}
                {messages(app)}
            </dialog>
        };
        Some(dialog.into_any())
    })
}

/// Errors, and work that takes long.
pub fn messages(app: App) -> AnyView {
    let alert = |text: String, action: AnyView| {
        view! { <div class="message bad" role="alert"><p>{text}</p>{action}</div> }.into_any()
    };
    let busy = |text: String, cancel: AnyView| {
        view! { <div class="message late"><progress></progress><p>{text}</p>{cancel}</div> }
            .into_any()
    };
    let (tasks, doing) = (app.tasks, Memo::new(move |_| app.tasks.doing.get()));
    let notice = live(move || {
        Some(alert(
            app.notice.get()?,
            icon_button(Icon::CLOSE, "Dismiss", move || app.notice.set(None)),
        ))
    });
    let remark = live(move || {
        let (text, dismiss) =
            (app.remark.get()?, icon_button(Icon::CLOSE, "Dismiss", move || app.remark.set(None)));
        Some(
            view! { <div class="message remark" role="status"><p>{text}</p>{dismiss}</div> }
                .into_any(),
        )
    });
    let unsaved = live(move || {
        let text = format!(
            "This browser could not save your work ({}). Download the project to keep it.",
            app.saved.failure.get()?
        );
        Some(alert(text, button("Download now", move || files::download_project(app))))
    });
    let errand = live(move || {
        let frames = move || {
            Some(tasks.errand.frames.get())
                .filter(|&count| count > 0)
                .map(|count| format!("{count} frames"))
        };
        let rest = view! { <output>{frames}</output>{button("Cancel", move || tasks.cancel())} };
        Some(busy(format!("{}…", doing.get()?), rest.into_any()))
    });
    let compiling = live(move || {
        tasks.compiling.get().then(|| {
            busy("Compiling the preview…".into(), button("Cancel", move || tasks.preview.stop()))
        })
    });
    row("messages", vec![unsaved, notice, remark, errand, compiling])
}
