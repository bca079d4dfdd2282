//! A frame is an id, a postcard message and a CRC-32 of both, COBS-encoded and closed by a zero.
//! No later version changes that, so any host can greet any bridge.

use serde::{Deserialize, Serialize};

use super::MAX_CHUNK;
use crate::checksum;

/// The most bytes in a frame before encoding.
const MAX_PLAIN: usize = MAX_CHUNK + 32;
/// The most bytes in a frame on the wire, its delimiter included.
pub const MAX_FRAME: usize = cobs::max_encoding_length(MAX_PLAIN) + 1;

/// Why bytes between two delimiters were not a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum FrameError {
    /// Longer than [`MAX_FRAME`].
    #[error("the frame is too long")]
    Oversized,
    /// Bad COBS or a wrong CRC.
    #[error("the frame is damaged")]
    Damaged,
}

/// Puts a message in a frame. A reply has the id of its request.
pub fn encode<'a>(
    id: u16,
    message: &impl Serialize,
    buffer: &'a mut [u8; MAX_FRAME],
) -> Result<&'a [u8], FrameError> {
    let mut plain = [0; MAX_PLAIN];
    let used = postcard::to_slice(&(id.to_le_bytes(), message), &mut plain[..MAX_PLAIN - 4]);
    let length = used.map_err(|_| FrameError::Oversized)?.len();
    let crc = checksum(&plain[..length]);
    plain[length..length + 4].copy_from_slice(&crc.to_le_bytes());
    let end = cobs::try_encode(&plain[..length + 4], buffer).map_err(|_| FrameError::Oversized)?;
    *buffer.get_mut(end).ok_or(FrameError::Oversized)? = 0;
    Ok(&buffer[..=end])
}

/// A frame whose CRC is right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame<'a> {
    /// Pairs a reply with its request.
    pub id: u16,
    /// The postcard message.
    pub body: &'a [u8],
}

impl<'a> Frame<'a> {
    /// The message, unless it is one that this release does not know. Bytes after it are ignored,
    /// which leaves later releases room to add fields.
    pub fn message<T: Deserialize<'a>>(&self) -> Option<T> {
        postcard::take_from_bytes(self.body).ok().map(|(message, _)| message)
    }
}

/// Finds frames in a stream of bytes. It is back in step after the next delimiter, whatever came
/// before.
#[derive(Debug)]
pub struct FrameReader {
    buffer: [u8; MAX_FRAME],
    length: usize,
}

impl FrameReader {
    /// A reader at the start of a frame.
    pub const fn new() -> Self {
        Self { buffer: [0; MAX_FRAME], length: 0 }
    }

    /// Takes a byte, and returns something when it closes a frame that is not empty.
    pub fn push(&mut self, byte: u8) -> Option<Result<Frame<'_>, FrameError>> {
        if byte != 0 {
            if let Some(slot) = self.buffer.get_mut(self.length) {
                *slot = byte;
                self.length += 1;
            }
            return None;
        }
        match core::mem::take(&mut self.length) {
            0 => None,
            MAX_FRAME => Some(Err(FrameError::Oversized)),
            length => Some(decode(&mut self.buffer[..length]).ok_or(FrameError::Damaged)),
        }
    }
}

impl Default for FrameReader {
    fn default() -> Self {
        Self::new()
    }
}

fn decode(encoded: &mut [u8]) -> Option<Frame<'_>> {
    let length = cobs::decode_in_place(encoded).ok()?;
    let (plain, crc) = encoded.get(..length)?.split_last_chunk()?;
    let (id, body) = plain.split_first_chunk()?;
    let frame = Frame { id: u16::from_le_bytes(*id), body };
    (checksum(plain) == u32::from_le_bytes(*crc)).then_some(frame)
}
