//! Shows that the battery is charging while GP10 is low. GP4 is SDA, and GP5 is SCL.
//! `lights.rs` is `glowline export ../status-light.glow.json --as rust`.
#![no_std]
#![no_main]

mod bus;
mod lights;

use bus::Bus;
use embassy_executor::Spawner;
use embassy_futures::select::select;
use embassy_rp::gpio::{Input, Pull};
use embassy_rp::peripherals::I2C0;
use embassy_rp::{bind_interrupts, i2c};
use embassy_time::{Duration, Instant, Timer};
use glowline_protocol::Wake;
use lights::input;

bind_interrupts!(struct Irqs {
    I2C0_IRQ => i2c::InterruptHandler<I2C0>;
});

#[embassy_executor::main]
async fn main(_spawner: Spawner) {
    let pico = embassy_rp::init(Default::default());
    let mut config = i2c::Config::default();
    config.frequency = 400_000;
    let controller = i2c::I2c::new_async(pico.I2C0, pico.PIN_5, pico.PIN_4, Irqs, config);
    let mut bus = Bus::new(controller, [4, 5]);
    let mut charger = Input::new(pico.PIN_10, Pull::Up);
    let mut player = lights::async_player();
    loop {
        let now = Instant::now().as_millis();
        let charging = charger.is_low();
        let battery = if charging { input::BATTERY_CHARGING } else { input::BATTERY_FULL };
        player.set(input::BATTERY, battery, now);
        let due = match player.poll(&mut bus, now).await {
            Ok(Wake::At(ms) | Wake::Mark { until: ms, .. }) => Instant::from_millis(ms),
            // The chip plays on by itself, and the MCU sleeps.
            Ok(Wake::Never) => Instant::MAX,
            Err(_) => Instant::now() + Duration::from_millis(100),
        };
        // Waiting for a level catches a change that came during the poll.
        if charging {
            select(charger.wait_for_high(), Timer::at(due)).await;
        } else {
            select(charger.wait_for_low(), Timer::at(due)).await;
        }
    }
}

#[panic_handler]
fn restart(_: &core::panic::PanicInfo) -> ! {
    cortex_m::peripheral::SCB::sys_reset()
}
