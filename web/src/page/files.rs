//! Files in and out of the browser.

use glowline_editor::form::sentence;
use glowline_editor::jobs::Job;
use glowline_pattern::project::{Project, ProjectError, limits};
use js_sys::{Array, Uint8Array};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, File, HtmlAnchorElement, HtmlInputElement, Response, Url};

use super::App;
use super::dialogs::Dialog;

/// The id of the input through which files are chosen.
pub const CHOOSER: &str = "chooser";

pub fn choose() {
    if let Some(input) = document().get_element_by_id(CHOOSER) {
        input.unchecked_into::<HtmlInputElement>().click();
    }
}

/// Opens a project, listens to a WAV file, or offers to import anything else.
pub fn open(app: App, file: File) {
    spawn_local(async move {
        let outcome = take(app, &file).await;
        app.report(outcome.map_err(|cause| format!("{}: {}", file.name(), sentence(&cause))));
    });
}

async fn take(app: App, file: &File) -> Result<(), String> {
    let name = file.name().to_lowercase();
    if file.size() > limits::FILE_BYTES as f64 {
        return Err(ProjectError::TooLarge.to_string());
    }
    if name.ends_with(".wav") {
        if let Some(outcome) = app.tasks.run("Reading the sound", &Job::Listen, Some(file)).await {
            app.sound.set((outcome?.bytes.into(), file.name()));
        }
        return Ok(());
    }
    if name.ends_with(".json") {
        let bytes = bytes(file.array_buffer().into()).await.map_err(|error| describe(&error))?;
        match Project::draft_from_json(&bytes) {
            Ok(project) => {
                app.open(project, None);
                return Ok(());
            }
            // It may be another program's layout.
            Err(ProjectError::NotAProject | ProjectError::Syntax(_)) if !name.contains(".glow") => {
            }
            Err(error) => return Err(error.to_string()),
        }
    }
    app.notice.set(None);
    app.dialog.set(Some(Dialog::Import(file.clone())));
    Ok(())
}

/// Offers to import a pattern string.
pub fn ask_for_string(app: App) {
    let question = "Paste a Linux pattern (0 500 255 500) or a blink(1) pattern (0,#ff0000,0.5,0,#000000,0.5,0).";
    let text = window().prompt_with_message(question).ok().flatten();
    let file = text
        .and_then(|text| File::new_with_str_sequence(&Array::of1(&text.into()), "Pasted.txt").ok());
    file.into_iter().for_each(|file| open(app, file));
}

/// A project that comes with the site.
pub async fn example(name: &str) -> Result<Project, String> {
    let fetch = async {
        let response: Response = window()
            .fetch_with_str(&super::site::url(&format!("{name}.glow.json")))
            .await?
            .unchecked_into();
        bytes(response.array_buffer()?.into()).await
    };
    let bytes = fetch.await.map_err(|error| describe(&error))?;
    Project::from_json(&bytes).map_err(|error| error.to_string())
}

async fn bytes(promise: JsValue) -> Result<Vec<u8>, JsValue> {
    Ok(Uint8Array::new(&JsFuture::from(js_sys::Promise::from(promise)).await?).to_vec())
}

pub fn download_project(app: App) {
    let project = app.project();
    app.report(download(&format!("{}.glow.json", project.name), project.to_json().as_bytes()));
}

pub fn download(name: &str, bytes: &[u8]) -> Result<(), String> {
    let start = || -> Result<(), JsValue> {
        let blob = Blob::new_with_u8_array_sequence(&Array::of1(&Uint8Array::from(bytes)))?;
        let url = Url::create_object_url_with_blob(&blob)?;
        let link: HtmlAnchorElement = document().create_element("a")?.unchecked_into();
        link.set_href(&url);
        link.set_download(name);
        link.click();
        // The download reads the blob after this returns.
        set_timeout(move || drop(Url::revoke_object_url(&url)), std::time::Duration::from_secs(60));
        Ok(())
    };
    start().map_err(|error| describe(&error))
}

/// The message of a JavaScript exception.
pub fn describe(error: &JsValue) -> String {
    match error.dyn_ref::<js_sys::Error>() {
        Some(error) => error.message().into(),
        None => error.as_string().unwrap_or_else(|| "the browser gave no reason".into()),
    }
}
