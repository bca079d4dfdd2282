//! A variant's position is its tag on the wire, so variants are only ever appended.

use serde::{Deserialize, Serialize};

use super::FrameError;
use crate::ProgramError;

/// What a host asks. Each gets one [`Reply`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Request<'a> {
    /// Opens a connection. The bridge echoes the number, which tells its answer from bytes that
    /// an earlier host left unread. The same in every version.
    Hello(u32),
    /// Asks for a [`Status`].
    Status,
    /// Opens the upload of a program of this many bytes. What is playing goes on.
    Begin(u32),
    /// The next part of the upload.
    Chunk {
        /// Where it starts in the program.
        offset: u32,
        /// At most [`MAX_CHUNK`](super::MAX_CHUNK) bytes.
        data: &'a [u8],
    },
    /// Checks the upload. If it is sound, it replaces the bridge's program.
    Commit,
    /// Plays a pattern of the bridge's program.
    Play {
        /// Its place in the program.
        pattern: u16,
    },
    /// Makes every LED dark.
    Stop,
}

/// What a bridge answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Reply<'a> {
    /// Answers [`Request::Hello`]. Later versions may add fields after these, and change none.
    Hello(#[serde(borrow)] Hello<'a>),
    /// The request was not carried out. A frame that could not be read is refused under id 0.
    Refused(Refusal),
    /// The request was carried out.
    Done,
    /// Answers [`Request::Status`].
    Status(Status),
}

/// Who the bridge is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Hello<'a> {
    /// The number from the request.
    pub nonce: u32,
    /// [`MAGIC`](crate::program::MAGIC).
    pub magic: [u8; 4],
    /// The version of the link that it speaks.
    pub link_version: u16,
    /// The newest program format that it plays.
    pub program_version: u16,
    /// The size of the largest program that it takes.
    pub capacity: u32,
    /// Its release.
    pub firmware: &'a str,
}

/// Why a bridge did not carry out a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum Refusal {
    #[error(transparent)]
    Frame(FrameError),
    #[error("the bridge does not know this request")]
    UnknownRequest,
    #[error("the program has {length} bytes, and the bridge holds {capacity}")]
    TooLarge { length: u32, capacity: u32 },
    #[error("the upload was not opened, or a part of it is missing")]
    OutOfOrder,
    #[error(transparent)]
    Program(ProgramError),
    #[error("the bridge has no program")]
    NoProgram,
    #[error("the bridge's program has no pattern {0}")]
    NoPattern(u16),
    #[error("no chip answers at {0:#04x}")]
    NoChip(u8),
}

/// What a bridge is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Status {
    /// Whether it plays.
    pub state: State,
    /// The pattern that was started last.
    pub pattern: u16,
    /// The time since that pattern's start.
    pub position_ms: u64,
    /// Frames since then that began more than a millisecond late.
    pub late_frames: u32,
    /// Transfers that failed since then.
    pub bus_errors: u32,
    /// The address of a chip of the program that does not answer at present.
    pub missing: Option<u8>,
}

/// Whether a bridge plays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum State {
    /// It has no program.
    #[default]
    Empty,
    /// It has a program, and plays none of it.
    Stopped,
    /// A pattern is running, in the player or in the chips.
    Playing,
    /// A pattern has reached its end, and its last frame shows.
    Finished,
}
