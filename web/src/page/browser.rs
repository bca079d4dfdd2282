//! What the page asks of the browser: time, downloads, and the text of its exceptions.

use js_sys::{Array, Uint8Array};
use leptos::prelude::*;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, HtmlAnchorElement, Url};

/// Milliseconds on a steady clock.
pub fn now() -> f64 {
    window().performance().map_or(0.0, |clock| clock.now())
}

/// Calls `step` before each frame with the ms since the last, for as long as it returns true.
pub fn every_frame(step: impl FnMut(f64) -> bool + 'static) {
    after(now(), Box::new(step));
}

fn after(before: f64, mut step: Box<dyn FnMut(f64) -> bool>) {
    request_animation_frame(move || {
        let time = now();
        if step((time - before).min(250.0)) {
            after(time, step);
        }
    });
}

pub async fn bytes(promise: JsValue) -> Result<Vec<u8>, JsValue> {
    Ok(Uint8Array::new(&JsFuture::from(js_sys::Promise::from(promise)).await?).to_vec())
}

/// An address for bytes. They stay in memory until it is revoked.
pub fn object_url(bytes: &[u8]) -> Result<String, JsValue> {
    let blob = Blob::new_with_u8_array_sequence(&Array::of1(&Uint8Array::from(bytes)))?;
    Url::create_object_url_with_blob(&blob)
}

pub fn download(name: &str, bytes: &[u8]) -> Result<(), String> {
    let start = || -> Result<(), JsValue> {
        let url = object_url(bytes)?;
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
