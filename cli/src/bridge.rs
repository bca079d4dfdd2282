//! The commands that talk to a bridge.

use std::time::Duration;

use anyhow::{Context, Result};
use futures_lite::future::block_on;
use glowline_bridge::VirtualBridge;
use glowline_protocol::Program;
use glowline_protocol::client::{Client, LinkError, Transport};

use crate::usb::{self, Usb};
use crate::{args, design, say};

pub fn devices() -> Result<()> {
    let found = usb::list()?;
    if found.is_empty() {
        say!("No bridge is plugged in.");
    }
    for info in found {
        let about = match Usb::open(&info).and_then(connect) {
            Ok(client) => format!("firmware {}", client.firmware().escape_debug()),
            Err(error) => format!("{error}. {}", error.remedy()),
        };
        say!("{}  {about}", info.serial_number().unwrap_or("-").escape_debug());
    }
    Ok(())
}

pub fn play(args: &args::Play) -> Result<()> {
    let bytes = design::load(&args.file, &args.tuning)?;
    let program = Program::parse(&bytes).with_context(|| args.file.display().to_string())?;
    let place = design::choose(&args.choice, program.patterns().map(|pattern| pattern.name))?;
    let pattern = program.patterns().nth(place).context("the program has no patterns")?;
    let duration =
        Duration::from_millis(args.choice.duration_ms.unwrap_or(pattern.length_ms).into());
    if args.sim {
        let bridge = VirtualBridge::new(program.chips().map(|entry| entry.address));
        for entry in program.chips().filter(|entry| entry.longest > 1) {
            bridge.bus().chip(entry.address).inspect(|chip| chip.allow_bursts());
        }
        start(bridge.clone(), &bytes, place)?;
        bridge.run_until(duration);
        let (clocks, violations) = (bridge.bus().clocks(), bridge.bus().violations().len());
        say!(
            "Simulated {:?} for {duration:?}: {clocks} bus clocks, {violations} violations.",
            pattern.name
        );
    } else {
        let info = usb::list()?.into_iter().next().ok_or(LinkError::NoBridge)?;
        let mut client = start(Usb::open(&info)?, &bytes, place)?;
        say!("Playing {:?} for {duration:?}.", pattern.name);
        std::thread::sleep(duration);
        block_on(client.stop())?;
    }
    Ok(())
}

fn connect<T: Transport>(transport: T) -> Result<Client<T>, LinkError> {
    block_on(Client::connect(transport, fastrand::u32(..)))
}

fn start<T: Transport>(
    transport: T,
    program: &[u8],
    pattern: usize,
) -> Result<Client<T>, LinkError> {
    let mut client = connect(transport)?;
    block_on(client.upload(program, |_| {}))?;
    block_on(client.play(pattern as u16))?;
    Ok(client)
}
