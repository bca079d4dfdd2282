//! The commands that talk to a bridge.

use anyhow::{Context, Result, bail};
use futures_lite::future::block_on;
use glowline_driver::Chip;
use glowline_protocol::Program;
use glowline_protocol::client::{Client, LinkError, Transport};
use glowline_protocol::link::{NO_PATTERN, Refusal};

use crate::link::{connect, open, open_bus};
use crate::output::{self, say, tell};
use crate::source::Source;
use crate::usb::{self, Usb};
use crate::{args, progress};

pub fn devices() -> Result<()> {
    let found = usb::list()?;
    if found.is_empty() {
        say!("No bridge is plugged in.");
    }
    for info in found {
        let about = Usb::open(&info).and_then(connect).and_then(|mut client| {
            let status = block_on(client.status())?;
            let state = format!("{:?}", status.state).to_lowercase();
            Ok(format!(
                "firmware {}, {state}, {} bytes saved",
                client.firmware().escape_debug(),
                status.saved_bytes
            ))
        });
        let about = about.unwrap_or_else(|error| format!("{error}. {}", error.remedy()));
        say!("{}  {about}", info.serial_number().unwrap_or("-").escape_debug());
    }
    Ok(())
}

pub fn stop(bridge: &args::Bridge) -> Result<()> {
    match block_on(open(bridge)?.stop()) {
        // With no program, nothing plays.
        Ok(()) | Err(LinkError::Refused(Refusal::NoProgram)) => Ok(()),
        Err(error) => Err(error.into()),
    }
}

pub fn save(args: &args::Save) -> Result<()> {
    let Some(file) = &args.file else {
        for flag in args.pattern.iter().map(|_| "--pattern").chain(args.build.first_given()) {
            tell!("note: with --erase, {flag} has no effect.");
        }
        block_on(open(&args.bridge)?.forget())?;
        say!("The bridge has no saved program now.");
        return Ok(());
    };
    let source = Source::open(file, &args.build)?;
    let (start, newest) = (source.start(args.pattern.as_deref())?, source.program()?);
    let mut client = open(&args.bridge)?;
    let (bytes, _) = source.for_bridge(newest, client.program_version())?;
    upload(&mut client, &bytes, &args.refresh)?;
    let (bar, pattern) = (progress::bar("Saving", bytes.len()), link_pattern(start.pattern));
    block_on(client.save(pattern, |done| bar.set_position(done as u64)))?;
    drop(bar);
    let verb = if start.pattern.is_some() { "plays" } else { "play" };
    say!("Saved {} bytes. At power-up, {start} {verb}.", bytes.len());
    // The save stands whether or not the LEDs are wired yet.
    if let Err(error) = block_on(client.play(pattern)) {
        tell!("note: {error}");
    }
    Ok(())
}

pub fn pull(args: &args::Pull) -> Result<()> {
    let bar = progress::bar("Reading", 0);
    let bytes = block_on(open(&args.bridge)?.pull(|done, length| {
        bar.set_length(length as u64);
        bar.set_position(done as u64);
    }))?;
    drop(bar);
    Program::parse(&bytes).context("the saved program")?;
    output::write(&args.output, &bytes)?;
    output::say_wrote(&args.output, format_args!(": {} bytes", bytes.len()));
    Ok(())
}

pub fn scan(bus: &args::Bus) -> Result<()> {
    let scan = block_on(open_bus(bus, &[], None)?.scan())?;
    for &address in &scan.present {
        let doubt = if address <= 0x57 && !scan.declared.contains(&address) {
            ", or an EEPROM"
        } else {
            ""
        };
        let family = Chip::at(address).map(|chip| format!("{} family", chip.name()));
        say!("0x{address:02X}  {}{doubt}", family.as_deref().unwrap_or("unknown"));
    }
    for address in scan.declared.iter().filter(|address| !scan.present.contains(address)) {
        say!("0x{address:02X}  no answer, though the bridge's program uses it");
    }
    if scan.present.is_empty() {
        say!("No chip answers. {}", LinkError::from(Refusal::NoChip(0)).remedy());
    }
    Ok(())
}

pub fn diagnose(args: &args::Diagnose) -> Result<()> {
    if args.bus.i2c.is_some() && args.address.is_none() {
        bail!("with --i2c there is no program to name the chips; name one with --address");
    }
    let mut client = open_bus(&args.bus, args.address.as_slice(), None)?;
    let mut addresses = args
        .address
        .map_or_else(|| block_on(client.scan()).map(|scan| scan.declared), |one| Ok(vec![one]))?;
    addresses
        .retain(|&address| args.address.is_some() || Chip::at(address) == Some(Chip::Is31fl3723));
    if addresses.is_empty() {
        bail!(
            "the bridge's program has no chip of the IS31FL3723 family, and only those detect faults; name one with --address"
        );
    }
    // Each CS line's bit in a row of the registers, which on the smaller models have gaps.
    let columns: Vec<usize> =
        (0..args.model.columns()).filter_map(|line| args.model.channel_at(0, line)).collect();
    for address in addresses {
        let faults = block_on(client.diagnose(address))?;
        let count = |row: &u16| columns.iter().filter(|&bit| row >> bit & 1 == 1).count();
        let [open, short] =
            [faults.open, faults.short].map(|rows| rows.iter().map(count).sum::<usize>());
        say!(
            "0x{address:02X}: {open} open (o), {short} shorted (S). A place with no LED reads as open."
        );
        for (row, (open, short)) in faults.open.into_iter().zip(faults.short).enumerate() {
            let mark = |column: &usize| {
                if short >> column & 1 == 1 {
                    " S"
                } else if open >> column & 1 == 1 {
                    " o"
                } else {
                    " ."
                }
            };
            say!("  SW{:<2}{}", row + 1, columns.iter().map(mark).collect::<String>());
        }
    }
    Ok(())
}

pub fn boot_loader(bridge: &args::Bridge) -> Result<()> {
    block_on(open(bridge)?.enter_boot_loader())?;
    say!("Copy glowline-bridge.uf2 to the drive RPI-RP2.");
    Ok(())
}

pub fn upload<T: Transport>(
    client: &mut Client<T>,
    program: &[u8],
    refresh: &args::Refresh,
) -> Result<(), LinkError> {
    let bar = progress::bar("Uploading", program.len());
    block_on(client.upload(program, |done| bar.set_position(done as u64)))?;
    refresh.seconds.map_or(Ok(()), |seconds| block_on(client.refresh(seconds)))
}

/// A pattern's place, or none, as the link has it.
pub fn link_pattern(place: Option<usize>) -> u16 {
    place.map_or(NO_PATTERN, |place| place as u16)
}
