//! The editor's state, and all that a user can do to it. It knows no DOM: the page draws this
//! state and sends [`Action`]s.

mod editor;

pub use editor::{Action, ClipId, Editor, KeyId};
