//! The link between a host and a bridge: requests and replies in frames on a byte stream.

mod frame;
mod message;
pub mod usb;

pub use frame::{Frame, FrameError, FrameReader, MAX_FRAME, encode};
pub use message::{Hello, InputKind, Pins, Refusal, Reply, Request, State, Status};

/// The version of the link that this release speaks. Appending a message does not change it.
pub const VERSION: u16 = 1;
/// The most bytes of a program in one message.
pub const MAX_CHUNK: usize = 512;
/// In place of a pattern's number: none, so that only the program's layers show.
pub const NO_PATTERN: u16 = u16::MAX;
