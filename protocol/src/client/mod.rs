//! The host's end of the link, for any transport.

mod error;
mod inputs;
mod requests;

use alloc::collections::VecDeque;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::time::Duration;

pub use error::LinkError;
pub use inputs::Input;
pub use requests::Scan;

use crate::link::{self, FrameReader, MAX_FRAME, Refusal, Reply, Request};
use crate::program::MAGIC;

/// The longest silence to wait out.
const TIMEOUT: Duration = Duration::from_secs(8);
/// The same for checking an upload. On a Pico, a recording of the largest size takes 3 s.
const COMMIT_TIMEOUT: Duration = Duration::from_secs(30);
/// How long to wait before Hello is sent again. A bridge that is just starting can miss one.
const HELLO_TIMEOUT: Duration = Duration::from_secs(1);
/// The most bytes to read past while waiting for one reply, so that a chattering device cannot
/// keep the host waiting for ever.
const MOST_SKIPPED: usize = 8 * MAX_FRAME;

/// A byte stream to a bridge.
pub trait Transport {
    /// Sends all of `bytes`.
    async fn send(&mut self, bytes: &[u8]) -> Result<(), LinkError>;

    /// The next bytes to arrive, which may be none, or [`LinkError::Timeout`]. A time-out must
    /// not lose bytes.
    async fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, LinkError>;
}

/// A connection to a bridge.
pub struct Client<T> {
    transport: T,
    reader: FrameReader,
    unread: VecDeque<u8>,
    last_id: u16,
    firmware: String,
    program_version: u16,
}

impl<T: Transport> Client<T> {
    /// Greets the bridge. `nonce` should be random.
    pub async fn connect(transport: T, nonce: u32) -> Result<Self, LinkError> {
        let (reader, unread) = (FrameReader::new(), VecDeque::new());
        // Ids start at random, so that a late reply to an earlier host matches nothing.
        let last_id = nonce as u16;
        let (firmware, program_version) = (String::new(), 0);
        let mut client = Self { transport, reader, unread, last_id, firmware, program_version };
        let hello = client.call(Request::Hello(nonce), |reply| match reply {
            Reply::Hello(hello) if hello.nonce == nonce => Some((
                hello.magic,
                hello.link_version,
                (hello.firmware.to_string(), hello.program_version),
            )),
            _ => None,
        });
        match hello.await? {
            (MAGIC, link::VERSION, (firmware, program_version)) => {
                Ok(Self { firmware, program_version, ..client })
            }
            (MAGIC, bridge, _) => Err(LinkError::WrongVersion { bridge, host: link::VERSION }),
            _ => Err(LinkError::NotABridge),
        }
    }

    /// The bridge's release.
    pub fn firmware(&self) -> &str {
        &self.firmware
    }

    /// The newest program format that the bridge plays. It plays every older one too.
    pub fn program_version(&self) -> u16 {
        self.program_version
    }

    async fn command(&mut self, request: Request<'_>) -> Result<(), LinkError> {
        self.call(request, |reply| matches!(reply, Reply::Done).then_some(())).await
    }

    /// Sends a request, and reads until `accept` takes a reply that has its id.
    async fn call<R>(
        &mut self,
        request: Request<'_>,
        accept: impl Fn(Reply) -> Option<R>,
    ) -> Result<R, LinkError> {
        let id = self.last_id.wrapping_add(1).max(1);
        self.last_id = id;
        let mut buffer = [0; MAX_FRAME];
        let frame = link::encode(id, &request, &mut buffer).map_err(Refusal::Frame)?;
        // The zero closes whatever an earlier host, or a dropped call, left half sent.
        let frame = [&[0], frame].concat();
        self.transport.send(&frame).await?;
        // Only Hello is sent again: most requests must not be carried out twice.
        let greeting = matches!(request, Request::Hello(_));
        let timeout = match request {
            Request::Hello(_) => HELLO_TIMEOUT,
            Request::Commit => COMMIT_TIMEOUT,
            _ => TIMEOUT,
        };
        let mut waited = Duration::ZERO;
        for _ in 0..MOST_SKIPPED {
            let Some(byte) = self.unread.pop_front() else {
                match self.transport.receive(timeout).await {
                    Err(LinkError::Timeout) if waited + timeout < TIMEOUT => {
                        waited += timeout;
                        self.transport.send(&frame).await?;
                    }
                    bytes => self.unread = bytes?.into(),
                }
                continue;
            };
            let frame = self.reader.push(byte).and_then(Result::ok);
            match frame.filter(|frame| frame.id == id).and_then(|frame| frame.message()) {
                Some(Reply::Refused(refusal)) if !greeting => return Err(refusal.into()),
                Some(reply) => match accept(reply) {
                    Some(answer) => return Ok(answer),
                    None => continue,
                },
                None => {}
            }
        }
        Err(LinkError::NotABridge)
    }
}
