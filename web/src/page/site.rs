//! Finds the files that come with the site. Their names there include a digest of their content,
//! so that a page never gets those of another release, and `index.html` lists them.

use js_sys::{JSON, Reflect};
use leptos::prelude::document;

/// The address of the file that has this name in the repository.
pub fn url(name: &str) -> String {
    let listed = || {
        let names = JSON::parse(&document().get_element_by_id("files")?.text_content()?).ok()?;
        Reflect::get(&names, &name.into()).ok()?.as_string()
    };
    listed().unwrap_or_else(|| name.into())
}
