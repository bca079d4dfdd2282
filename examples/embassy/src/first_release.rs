//! Plays "Charging" while GP10 is low, and "Pairing" otherwise. GP4 is SDA, and GP5 is SCL.
//! `lights.rs` is `glowline export ../status-light.glow.json --as rust`.
#![no_std]
#![no_main]

mod lights;

use embassy_executor::Spawner;
use embassy_futures::select::{Either, select};
use embassy_rp::gpio::{Input, Pull};
use embassy_rp::peripherals::I2C0;
use embassy_rp::{bind_interrupts, i2c};
use embassy_time::{Duration, Instant, Timer};
use glowline_protocol::Wake;
use glowline_protocol::asynch::Player;
use lights::pattern;

bind_interrupts!(struct Irqs {
    I2C0_IRQ => i2c::InterruptHandler<I2C0>;
});

#[embassy_executor::main]
async fn main(_spawner: Spawner) {
    let pico = embassy_rp::init(Default::default());
    let mut config = i2c::Config::default();
    config.frequency = 400_000;
    let mut bus = i2c::I2c::new_async(pico.I2C0, pico.PIN_5, pico.PIN_4, Irqs, config);
    let mut charger = Input::new(pico.PIN_10, Pull::Up);
    let mut player = Player::new(lights::program());
    loop {
        let wanted = if charger.is_low() { pattern::CHARGING } else { pattern::PAIRING };
        player.start(wanted, Instant::now().as_millis());
        loop {
            let due = match player.poll(&mut bus, Instant::now().as_millis()).await {
                Ok(Wake::At(ms) | Wake::Mark { until: ms, .. }) => Instant::from_millis(ms),
                // The chip plays on by itself, and the MCU sleeps.
                Ok(Wake::Never) => Instant::MAX,
                Err(_) => Instant::now() + Duration::from_millis(100),
            };
            if let Either::First(()) = select(charger.wait_for_any_edge(), Timer::at(due)).await {
                break;
            }
        }
    }
}

#[panic_handler]
fn restart(_: &core::panic::PanicInfo) -> ! {
    cortex_m::peripheral::SCB::sys_reset()
}
