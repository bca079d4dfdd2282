//! The bridge on a Raspberry Pi Pico. `docs/bridge.md` has its wiring.
#![no_std]
#![no_main]

mod board;
mod port;
mod storage;
mod usb;

use core::mem::MaybeUninit;

use board::{Board, Pins};
use embassy_executor::Spawner;
use embassy_futures::select::{Either3, select3};
use embassy_futures::yield_now;
use embassy_rp::gpio::{AnyPin, Input, Level, Output, Pull};
use embassy_rp::peripherals::{I2C0, USB};
use embassy_rp::watchdog::Watchdog;
use embassy_rp::{Peri, bind_interrupts, i2c};
use embassy_time::{Duration, Instant, Timer};
use glowline_bridge::Bridge;
use glowline_protocol::link::usb::PACKET;
use glowline_protocol::link::{FrameReader, MAX_FRAME, Request};
use port::Port;
use static_cell::StaticCell;
use storage::Storage;

bind_interrupts!(struct Irqs {
    USBCTRL_IRQ => embassy_rp::usb::InterruptHandler<USB>;
    I2C0_IRQ => i2c::InterruptHandler<I2C0>;
});

/// Nearly the longest that it can be.
const WATCHDOG: Duration = Duration::from_secs(8);
/// The watchdog's scratch register that counts starts. Only a power cut clears it, and the boot ROM
/// uses 0, 1 and 4 to 7.
const STARTS: usize = 3;
/// After this many starts with no power cut, the saved program may be what ends them.
const MOST_STARTS: u32 = 3;

/// The vendor interface, and the serial port.
static PORTS: [Port; 2] = [Port::new(), Port::new()];

#[embassy_executor::main]
async fn main(spawner: Spawner) {
    let pico = embassy_rp::init(embassy_rp::config::Config::default());
    let mut watchdog = Watchdog::new(pico.WATCHDOG);
    watchdog.start(WATCHDOG);
    let starts = watchdog.get_scratch(STARTS).saturating_add(1);
    watchdog.set_scratch(STARTS, starts);
    let input = |pin: Peri<'static, AnyPin>| Input::new(pin, Pull::Up);
    let triggers = [
        pico.PIN_10.into(),
        pico.PIN_11.into(),
        pico.PIN_12.into(),
        pico.PIN_13.into(),
        pico.PIN_14.into(),
        pico.PIN_15.into(),
    ];
    let pins = Pins {
        sdb: Output::new(pico.PIN_6, Level::Low),
        intb: input(pico.PIN_7.into()),
        mark: input(pico.PIN_8.into()),
        triggers: triggers.map(input),
    };
    let mut storage = Storage::new(pico.FLASH);
    let serial_number = storage.serial_number();
    static BRIDGE: StaticCell<Bridge<Board, Storage>> = StaticCell::new();
    // Before USB starts, since the checksum of a saved program could make a host's requests late.
    let bridge = build(BRIDGE.uninit(), Board::new(pins), storage, starts <= MOST_STARTS);
    usb::start(spawner, pico.USB, serial_number, &PORTS);

    let (mut readers, mut packet) = ([FrameReader::new(), FrameReader::new()], [0; PACKET]);
    // Bytes that are taken from a port and not yet read: its place, and how many.
    let mut taken = None;
    loop {
        let due = Instant::from_micros(bridge.run().await);
        watchdog.feed(WATCHDOG);
        // A player that is behind never sleeps, and USB still needs its turn.
        if due <= Instant::now() {
            yield_now().await;
        }
        if taken.is_none() {
            let mut other = [0; PACKET];
            taken = match select3(
                PORTS[0].requests.read(&mut packet),
                PORTS[1].requests.read(&mut other),
                Timer::at(due),
            )
            .await
            {
                Either3::First(length) => Some((0, length)),
                Either3::Second(length) => {
                    packet = other;
                    Some((1, length))
                }
                Either3::Third(()) => continue,
            };
        }
        match taken.take_if(|_| bridge.has_time()) {
            Some((place, length)) => {
                serve(
                    bridge,
                    &mut watchdog,
                    &PORTS[place],
                    &mut readers[place],
                    &mut packet,
                    length,
                )
                .await
            }
            None => Timer::at(due).await,
        }
        if bridge.wants_boot_loader() {
            watchdog.set_scratch(STARTS, 0);
            Timer::after_millis(100).await;
            embassy_rp::rom_data::reset_to_usb_boot(0, 0);
        }
    }
}

/// Builds the bridge where it will stay. It has 26 KiB, and were this inlined, a copy of that would
/// lie in the frame of `main` for good.
#[inline(never)]
fn build(
    place: &mut MaybeUninit<Bridge<Board, Storage>>,
    board: Board,
    storage: Storage,
    plays_saved: bool,
) -> &mut Bridge<Board, Storage> {
    let make = if plays_saved { Bridge::new } else { Bridge::empty };
    place.write(make(board, storage))
}

/// Reads `length` bytes of `packet`, and what else the port has up to the end of a request.
async fn serve(
    bridge: &mut Bridge<Board, Storage>,
    watchdog: &mut Watchdog,
    port: &Port,
    reader: &mut FrameReader,
    packet: &mut [u8],
    mut length: usize,
) {
    let mut answered = false;
    while length > 0 {
        for &byte in &packet[..length] {
            if let Some(frame) = reader.push(byte) {
                // Checking the largest upload takes seconds. It always ends, and touches no bus.
                let checks = frame.is_ok_and(|frame| frame.message() == Some(Request::Commit));
                if checks {
                    watchdog.stop();
                }
                port.reply(bridge.answer(frame, &mut [0; MAX_FRAME]).await);
                if checks {
                    watchdog.start(WATCHDOG);
                }
                answered = true;
            }
        }
        length = if answered { 0 } else { port.requests.try_read(packet).unwrap_or(0) };
    }
}

#[panic_handler]
fn restart(_: &core::panic::PanicInfo) -> ! {
    cortex_m::peripheral::SCB::sys_reset()
}
