//! The Behaviour view: controls for the inputs, the layers with their rules, and the scenario.

mod controls;
mod layers;
mod scenario;

pub use controls::controls;
use leptos::prelude::*;

use super::app::App;
use super::link::Link;

/// The pane under the stage.
pub fn sheet(app: App, link: Link) -> AnyView {
    view! { <section class="behaviour" aria-label="Layers">{scenario::toolbar(app, link)}{layers::layers(app)}</section> }.into_any()
}
