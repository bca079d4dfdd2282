//! The bridge on a Raspberry Pi Pico: SDA on GP4, SCL on GP5.
#![no_std]
#![no_main]

mod board;
mod usb;

use embassy_executor::Spawner;
use embassy_futures::join::join;
use embassy_futures::select::{Either, select};
use embassy_rp::peripherals::{I2C0, USB};
use embassy_rp::{bind_interrupts, i2c};
use embassy_time::{Instant, Timer};
use embassy_usb::driver::{Endpoint, EndpointIn, EndpointOut};
use glowline_bridge::Bridge;
use glowline_protocol::link::usb::PACKET;
use glowline_protocol::link::{FrameReader, MAX_FRAME};

bind_interrupts!(struct Irqs {
    USBCTRL_IRQ => embassy_rp::usb::InterruptHandler<USB>;
    I2C0_IRQ => i2c::InterruptHandler<I2C0>;
});

#[embassy_executor::main]
async fn main(_spawner: Spawner) {
    let pico = embassy_rp::init(embassy_rp::config::Config::default());
    let bus = i2c::I2c::new_async(pico.I2C0, pico.PIN_5, pico.PIN_4, Irqs, i2c::Config::default());
    let mut bridge = Bridge::new(board::Board(bus), board::Ram::take());
    let (mut device, mut from_host, mut to_host) = usb::build(pico.USB);
    let serve = async {
        let (mut reader, mut packet, mut buffer) =
            (FrameReader::new(), [0; PACKET], [0; MAX_FRAME]);
        loop {
            let due = bridge.run().await.map_or(Instant::MAX, Instant::from_micros);
            let read = async {
                from_host.wait_enabled().await;
                from_host.read(&mut packet).await
            };
            let Either::Second(Ok(length)) = select(Timer::at(due), read).await else { continue };
            for &byte in &packet[..length] {
                if let Some(frame) = reader.push(byte) {
                    let reply = bridge.answer(frame, &mut buffer).await;
                    // A host that does not read must not stop the light for long.
                    select(Timer::after_millis(20), to_host.write_transfer(reply, true)).await;
                }
            }
        }
    };
    join(device.run(), serve).await;
}

#[panic_handler]
fn restart(_: &core::panic::PanicInfo) -> ! {
    cortex_m::peripheral::SCB::sys_reset()
}
