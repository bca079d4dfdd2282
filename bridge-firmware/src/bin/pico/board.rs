//! The Pico's peripherals, as the bridge library wants them.

use embassy_embedded_hal::SetConfig;
use embassy_rp::i2c::{self, Async};
use embassy_rp::peripherals::I2C0;
use embassy_time::Instant;
use embedded_hal_async::i2c::{ErrorType, I2c, Operation};
use glowline_bridge::{Hardware, Memory, RAM_BYTES};
use static_cell::ConstStaticCell;

pub struct Board(pub i2c::I2c<'static, I2C0, Async>);

impl ErrorType for Board {
    type Error = i2c::Error;
}

impl I2c for Board {
    async fn transaction(
        &mut self,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), i2c::Error> {
        match operations {
            [Operation::Write(out), Operation::Read(into)] => {
                self.0.write_read(address, out, into).await
            }
            _ => self.0.transaction(address, operations).await,
        }
    }
}

impl Hardware for Board {
    fn micros(&self) -> u64 {
        Instant::now().as_micros()
    }

    fn set_bus_khz(&mut self, khz: u16) {
        let mut config = i2c::Config::default();
        config.frequency = u32::from(khz) * 1000;
        // All three speeds are within what the peripheral takes.
        let _ = self.0.set_config(&config);
    }
}

pub struct Ram(&'static mut [u8; RAM_BYTES]);

impl Ram {
    pub fn take() -> Self {
        static RAM: ConstStaticCell<[u8; RAM_BYTES]> = ConstStaticCell::new([0; RAM_BYTES]);
        Self(RAM.take())
    }
}

impl Memory for Ram {
    fn ram(&self) -> &[u8] {
        self.0
    }

    fn ram_mut(&mut self) -> &mut [u8] {
        self.0
    }
}
