//! Chooses what a command talks to: a bridge on USB, or with `--i2c` the chips of a Linux bus.

use std::time::Duration;

use anyhow::{Context, Result, bail};
use futures_lite::future::block_on;
use glowline_protocol::client::{Client, LinkError, Transport};

use crate::args;
use crate::usb::{self, Usb};

/// The way to either.
pub enum Link {
    Usb(Usb),
    #[cfg(target_os = "linux")]
    I2c(crate::i2c::I2c),
}

/// Connects to the bridge with the chosen serial number, or to the only one.
pub fn open(choice: &args::Bridge) -> Result<Client<Link>> {
    let found = usb::list()?;
    let serials: Vec<&str> = found.iter().map(|info| info.serial_number().unwrap_or("-")).collect();
    let place = match (&choice.serial, &serials[..]) {
        (_, []) => return Err(LinkError::NoBridge.into()),
        (None, [_]) => Some(0),
        (None, _) => {
            bail!("several bridges are plugged in; choose one of {serials:?} with --serial")
        }
        (Some(wanted), _) => serials.iter().position(|serial| serial.eq_ignore_ascii_case(wanted)),
    };
    let place = place
        .with_context(|| format!("no bridge has that serial number; choose from {serials:?}"))?;
    Ok(connect(Link::Usb(Usb::open(&found[place])?))?)
}

/// Connects to a bridge or a Linux bus. For a bus, `needed` has the addresses that will be written
/// to, and `khz` the clock that a program was compiled for.
#[cfg_attr(not(target_os = "linux"), expect(unused_variables, reason = "only a bus needs them"))]
pub fn open_bus(choice: &args::Bus, needed: &[u8], khz: Option<u16>) -> Result<Client<Link>> {
    match &choice.i2c {
        None => open(&choice.bridge),
        #[cfg(target_os = "linux")]
        Some(path) => Ok(connect(Link::I2c(crate::i2c::I2c::open(path, needed, khz)?))?),
        #[cfg(not(target_os = "linux"))]
        Some(_) => bail!("--i2c needs Linux; on this system, use a bridge"),
    }
}

pub fn connect<T: Transport>(transport: T) -> Result<Client<T>, LinkError> {
    block_on(Client::connect(transport, fastrand::u32(..)))
}

impl Transport for Link {
    async fn send(&mut self, bytes: &[u8]) -> Result<(), LinkError> {
        match self {
            Self::Usb(usb) => usb.send(bytes).await,
            #[cfg(target_os = "linux")]
            Self::I2c(bus) => bus.send(bytes).await,
        }
    }

    async fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, LinkError> {
        match self {
            Self::Usb(usb) => usb.receive(timeout).await,
            #[cfg(target_os = "linux")]
            Self::I2c(bus) => bus.receive(timeout).await,
        }
    }
}
