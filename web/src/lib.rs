//! The editor's state, and all that a user can do to it. It knows no DOM: the page draws this
//! state and sends [`Action`]s.
#![expect(missing_docs, reason = "only the page uses this library, and plain names stand alone")]

mod editor;
pub mod examples;
pub mod form;
pub mod jobs;
mod led_list;
pub mod remote;
pub mod shortcuts;
mod sound;
pub mod transfer;
pub mod viewer;

pub use editor::*;
