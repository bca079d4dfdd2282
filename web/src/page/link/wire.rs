//! The ways from the page to a bridge.

use std::time::Duration;

use futures_channel::mpsc::{UnboundedReceiver, unbounded};
use futures_lite::{StreamExt, future};
use gloo_timers::future::sleep;
use glowline_bridge::VirtualBridge;
use glowline_protocol::client::{LinkError, Transport};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::DomException;

use super::serial::Serial;
use super::usb::Usb;
use crate::page::browser::describe;

/// What a transport's one long-lived reader has read. The browser can neither time out nor cancel
/// a read, so deadlines apply to this queue instead.
pub type Inbox = UnboundedReceiver<Result<Vec<u8>, LinkError>>;

/// How long a bridge may refuse data.
const SEND_TIMEOUT: Duration = Duration::from_secs(5);

pub enum Wire {
    Virtual(VirtualBridge),
    Usb(Usb),
    Serial(Serial),
}

impl Transport for Wire {
    async fn send(&mut self, bytes: &[u8]) -> Result<(), LinkError> {
        match self {
            Self::Virtual(bridge) => bridge.send(bytes).await,
            Self::Usb(usb) => within(SEND_TIMEOUT, usb.send(bytes)).await,
            Self::Serial(port) => within(SEND_TIMEOUT, port.send(bytes)).await,
        }
    }

    async fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, LinkError> {
        let inbox = match self {
            Self::Virtual(bridge) => return bridge.receive(timeout).await,
            Self::Usb(usb) => &mut usb.inbox,
            Self::Serial(port) => &mut port.inbox,
        };
        within(timeout, async { inbox.next().await.unwrap_or(Err(LinkError::Unplugged)) }).await
    }
}

/// Reads until that fails, or the inbox is dropped.
pub fn inbox(read: impl AsyncFn() -> Result<Vec<u8>, LinkError> + 'static) -> Inbox {
    let (sender, inbox) = unbounded();
    leptos::task::spawn_local(async move {
        loop {
            let bytes = read().await;
            let failed = bytes.is_err();
            if sender.unbounded_send(bytes).is_err() || failed {
                break;
            }
        }
    });
    inbox
}

pub fn link_error(error: JsValue) -> LinkError {
    match error.dyn_ref::<DomException>().map(DomException::name).as_deref() {
        Some("SecurityError") => LinkError::NoPermission,
        Some("NotFoundError" | "NetworkError") => LinkError::Unplugged,
        _ => LinkError::Other(describe(&error)),
    }
}

/// The device to open: the only one that is allowed, or one that the user may be asked for.
pub async fn choose<T>(
    mut allowed: Vec<T>,
    ask: Option<impl AsyncFnOnce() -> Option<T>>,
) -> Result<T, LinkError> {
    match ask.filter(|_| allowed.len() != 1) {
        Some(ask) => ask().await,
        None => allowed.pop(),
    }
    .ok_or(LinkError::NoBridge)
}

async fn within<T>(
    timeout: Duration,
    work: impl Future<Output = Result<T, LinkError>>,
) -> Result<T, LinkError> {
    let expire = async {
        sleep(timeout).await;
        Err(LinkError::Timeout)
    };
    future::or(work, expire).await
}
