//! Queues between a pair of USB endpoints and the bridge, so that playback never waits for USB.

use embassy_futures::join::join;
use embassy_rp::peripherals::USB;
use embassy_rp::usb::{Driver, Endpoint, In, Out};
use embassy_sync::blocking_mutex::raw::ThreadModeRawMutex;
use embassy_sync::channel::Channel;
use embassy_sync::pipe::Pipe;
use embassy_time::{Duration, with_timeout};
use embassy_usb::class::cdc_acm::{Receiver, Sender};
use embassy_usb::driver::{Endpoint as _, EndpointError, EndpointIn, EndpointOut};
use glowline_protocol::link::MAX_FRAME;
use glowline_protocol::link::usb::PACKET;

/// How long a host may leave a packet unread. The driver never reports that one has gone.
const PATIENCE: Duration = Duration::from_secs(2);

type Usb = Driver<'static, USB>;
type Reply = heapless::Vec<u8, { 1 + MAX_FRAME }>;

pub enum Source {
    Vendor(Endpoint<'static, USB, Out>),
    Serial(Receiver<'static, Usb>),
}

pub enum Sink {
    Vendor(Endpoint<'static, USB, In>),
    Serial(Sender<'static, Usb>),
}

pub struct Port {
    /// Holds a whole request, so that one gap between frames is enough to answer it.
    pub requests: Pipe<ThreadModeRawMutex, { MAX_FRAME + PACKET }>,
    replies: Channel<ThreadModeRawMutex, Reply, 2>,
}

impl Port {
    pub const fn new() -> Self {
        Self { requests: Pipe::new(), replies: Channel::new() }
    }

    /// Queues a frame. If the host reads none, the oldest goes.
    pub fn reply(&self, frame: &[u8]) {
        if self.replies.is_full() {
            let _ = self.replies.try_receive();
        }
        // The zero closes a frame that was given up halfway.
        let _ = self.replies.try_send([0].iter().chain(frame).copied().collect());
    }
}

#[embassy_executor::task(pool_size = 2)]
pub async fn pump(port: &'static Port, mut source: Source, mut sink: Sink) {
    let receive = async {
        let mut packet = [0; PACKET];
        loop {
            let length = source.read(&mut packet).await.unwrap_or(0);
            port.requests.write_all(&packet[..length]).await;
        }
    };
    let send = async {
        loop {
            let reply = port.replies.receive().await;
            // The last packet is short, even if that makes it empty, or the host would wait on.
            for start in (0..=reply.len()).step_by(PACKET) {
                let packet = &reply[start..reply.len().min(start + PACKET)];
                if with_timeout(PATIENCE, sink.write(packet)).await != Ok(Ok(())) {
                    break;
                }
            }
        }
    };
    join(receive, send).await;
}

impl Source {
    async fn read(&mut self, packet: &mut [u8]) -> Result<usize, EndpointError> {
        match self {
            Self::Vendor(endpoint) => {
                endpoint.wait_enabled().await;
                endpoint.read(packet).await
            }
            Self::Serial(receiver) => {
                receiver.wait_connection().await;
                receiver.read_packet(packet).await
            }
        }
    }
}

impl Sink {
    async fn write(&mut self, packet: &[u8]) -> Result<(), EndpointError> {
        match self {
            Self::Vendor(endpoint) => endpoint.write(packet).await,
            Self::Serial(sender) => sender.write_packet(packet).await,
        }
    }
}
