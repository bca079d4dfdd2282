use glowline_protocol::link::{self, Frame, FrameError, Hello, MAX_FRAME, Refusal, Reply, Request};
use glowline_protocol::{Wake, program};

use crate::show::Show;
use crate::store::{CAPACITY, Store};
use crate::{Hardware, Memory};

/// Answers a host's requests, and plays programs.
///
/// Call [`run`](Self::run) when it is due and after every [`answer`](Self::answer). Neither future
/// may be dropped halfway.
pub struct Bridge<H, M> {
    hardware: H,
    store: Store<M>,
    show: Show,
}

impl<H: Hardware, M: Memory> Bridge<H, M> {
    /// A bridge at power-up.
    pub fn new(hardware: H, memory: M) -> Self {
        Self { hardware, store: Store::new(memory), show: Show::default() }
    }

    /// Does what is due. Returns when to call again, on the clock of [`Hardware::micros`].
    pub async fn run(&mut self) -> Option<u64> {
        match self.show.run(&self.store.program()?, &mut self.hardware).await {
            Wake::At(ms) | Wake::Mark { until: ms, .. } => Some(ms.saturating_mul(1000)),
            Wake::Never => None,
        }
    }

    /// Carries out a request, and gives the frame to send back.
    pub async fn answer<'b>(
        &mut self,
        frame: Result<Frame<'_>, FrameError>,
        buffer: &'b mut [u8; MAX_FRAME],
    ) -> &'b [u8] {
        let outcome = match frame.map(|frame| frame.message()) {
            Ok(Some(request)) => self.carry_out(request).await,
            Ok(None) => Err(Refusal::UnknownRequest),
            Err(error) => Err(Refusal::Frame(error)),
        };
        let id = frame.map_or(0, |frame| frame.id);
        link::encode(id, &outcome.unwrap_or_else(Reply::Refused), buffer).unwrap_or_default()
    }

    async fn carry_out(&mut self, request: Request<'_>) -> Result<Reply<'_>, Refusal> {
        match request {
            Request::Hello(nonce) => return Ok(Reply::Hello(hello(nonce))),
            Request::Status => return Ok(Reply::Status(self.show.status(self.now_ms()))),
            Request::Begin(length) => self.store.begin(length)?,
            Request::Chunk { offset, data } => self.store.chunk(offset, data)?,
            Request::Commit => {
                self.store.commit()?;
                let program = self.store.program().ok_or(Refusal::NoProgram)?;
                self.hardware.set_bus_khz(program.bus_khz());
                self.show = Show::new(&program);
            }
            Request::Play { pattern } => self.start(Some(pattern)).await?,
            Request::Stop => self.start(None).await?,
            _ => return Err(Refusal::UnknownRequest),
        }
        Ok(Reply::Done)
    }

    /// Shows the first frame before it answers, so that the host hears of a missing chip.
    async fn start(&mut self, pattern: Option<u16>) -> Result<(), Refusal> {
        let program = self.store.program().ok_or(Refusal::NoProgram)?;
        if let Some(index) = pattern {
            program.patterns().nth(index.into()).ok_or(Refusal::NoPattern(index))?;
        }
        self.show.start(&program, pattern, self.now_ms());
        self.run().await;
        self.show.status(self.now_ms()).missing.map_or(Ok(()), |at| Err(Refusal::NoChip(at)))
    }

    fn now_ms(&self) -> u64 {
        self.hardware.micros() / 1000
    }
}

fn hello(nonce: u32) -> Hello<'static> {
    Hello {
        nonce,
        magic: program::MAGIC,
        link_version: link::VERSION,
        program_version: program::VERSION,
        capacity: CAPACITY as u32,
        firmware: env!("CARGO_PKG_VERSION"),
    }
}
