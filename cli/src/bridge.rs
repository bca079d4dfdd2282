//! The commands that talk to a bridge.

use std::time::Duration;

use anyhow::{Context, Result, bail};
use futures_lite::future::block_on;
use glowline_bridge::VirtualBridge;
use glowline_driver::{Chip, Model};
use glowline_protocol::Program;
use glowline_protocol::client::{Client, LinkError, Transport};
use glowline_protocol::link::Refusal;

use crate::link::{connect, open, open_bus};
use crate::output::{self, say, tell};
use crate::source::{self, Source};
use crate::usb::{self, Usb};
use crate::{args, progress};

/// How often a playing bridge is asked how it is.
const WATCH: Duration = Duration::from_millis(200);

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

pub fn play(args: &args::Play) -> Result<()> {
    let (bytes, report) = Source::open(&args.file, &args.build)?.program()?;
    let program = Program::parse(&bytes).with_context(|| args.file.display().to_string())?;
    let place = source::choose(
        args.choice.pattern.as_deref(),
        program.patterns().map(|pattern| pattern.name),
    )?;
    let pattern = program.patterns().nth(place).context("the program has no patterns")?;
    let duration =
        Duration::from_millis(args.choice.duration_ms.unwrap_or(pattern.length_ms).into());
    let overloads = report.iter().flat_map(|report| &report.patterns[place].overloads);
    let dropped = match overloads.map(|overload| overload.dropped as u64).sum() {
        0_u64 => String::new(),
        count => format!("{count} frames of each pass dropped to fit the bus, "),
    };
    if args.sim {
        if args.bus.bridge.serial.is_some() {
            tell!("note: --sim needs no bridge, so --serial has no effect.");
        }
        let parts = program.chips().enumerate().filter_map(|(place, entry)| {
            let record = program.tables().and_then(|tables| tables.chip(&bytes, place));
            let model = record.map_or(Model::of(entry.chip), |record| record.model());
            Some((glowline_sim::Part::named(model.name())?, entry.address))
        });
        let bridge = VirtualBridge::with_parts(parts);
        for entry in program.chips().filter(|entry| entry.longest > 1) {
            bridge.bus().chip(entry.address).inspect(|chip| chip.allow_bursts());
        }
        let mut client = connect(bridge.clone())?;
        upload(&mut client, &bytes, &args.refresh)?;
        block_on(client.play(place as u16))?;
        bridge.run_until(bridge.bus().now() + duration);
        let (late, violations) =
            (block_on(client.status())?.late_frames, bridge.bus().violations().len());
        say!(
            "Simulated {:?} for {duration:?}: {dropped}{late} late frames, {violations} violations.",
            pattern.name
        );
        return Ok(());
    }
    let addresses: Vec<u8> = program.chips().map(|entry| entry.address).collect();
    let mut client = open_bus(&args.bus, &addresses, Some(program.bus_khz()))?;
    upload(&mut client, &bytes, &args.refresh)?;
    block_on(client.play(place as u16))?;
    if args.keep {
        say!("Playing {:?} until `glowline stop`.", pattern.name);
        return Ok(());
    }
    let bar = progress::bar("Playing", duration.as_millis() as usize);
    let status = loop {
        let status = block_on(client.status())?;
        status.missing.map_or(Ok(()), |address| Err(LinkError::from(Refusal::NoChip(address))))?;
        bar.set_position(status.position_ms);
        match duration.saturating_sub(Duration::from_millis(status.position_ms)) {
            Duration::ZERO => break status,
            left => std::thread::sleep(left.min(WATCH)),
        }
    };
    drop(bar);
    block_on(client.stop())?;
    say!(
        "Played {:?} for {duration:?}: {dropped}{} late frames, {} bus errors.",
        pattern.name,
        status.late_frames,
        status.bus_errors
    );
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
    let (bytes, _) = Source::open(file, &args.build)?.program()?;
    let program = Program::parse(&bytes).with_context(|| file.display().to_string())?;
    let place =
        source::choose(args.pattern.as_deref(), program.patterns().map(|pattern| pattern.name))?;
    let mut client = open(&args.bridge)?;
    upload(&mut client, &bytes, &args.refresh)?;
    let bar = progress::bar("Saving", bytes.len());
    block_on(client.save(place as u16, |done| bar.set_position(done as u64)))?;
    drop(bar);
    let name = program.patterns().nth(place).map_or("", |pattern| pattern.name);
    say!("Saved {} bytes. {name:?} plays at power-up.", bytes.len());
    // The save stands whether or not the LEDs are wired yet.
    if let Err(error) = block_on(client.play(place as u16)) {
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
        say!("0x{address:02X}  {}{doubt}", Chip::at(address).map_or("unknown", Chip::name));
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
            "the bridge's program has no IS31FL3723, and only that chip detects faults; name one with --address"
        );
    }
    for address in addresses {
        let faults = block_on(client.diagnose(address))?;
        let [open, short] = [faults.open, faults.short]
            .map(|rows| rows.iter().map(|row| row.count_ones()).sum::<u32>());
        say!(
            "0x{address:02X}: {open} open (o), {short} shorted (S). A place with no LED reads as open."
        );
        for (row, (open, short)) in faults.open.into_iter().zip(faults.short).enumerate() {
            let mark = |column: u8| {
                if short >> column & 1 == 1 {
                    " S"
                } else if open >> column & 1 == 1 {
                    " o"
                } else {
                    " ."
                }
            };
            say!("  SW{:<2}{}", row + 1, (0..16).map(mark).collect::<String>());
        }
    }
    Ok(())
}

pub fn boot_loader(bridge: &args::Bridge) -> Result<()> {
    block_on(open(bridge)?.enter_boot_loader())?;
    say!("Copy glowline-bridge.uf2 to the drive RPI-RP2.");
    Ok(())
}

fn upload<T: Transport>(
    client: &mut Client<T>,
    program: &[u8],
    refresh: &args::Refresh,
) -> Result<(), LinkError> {
    let bar = progress::bar("Uploading", program.len());
    block_on(client.upload(program, |done| bar.set_position(done as u64)))?;
    refresh.seconds.map_or(Ok(()), |seconds| block_on(client.refresh(seconds)))
}
