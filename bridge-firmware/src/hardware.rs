//! What a bridge needs from the board that it runs on.

use embedded_hal_async::i2c::I2c;

/// The size of [`Memory::ram`]. It holds the program that plays and the one being uploaded.
pub const RAM_BYTES: usize = 208 * 1024;

/// The bus and the clock.
pub trait Hardware: I2c {
    /// Microseconds since power-up.
    fn micros(&self) -> u64;

    /// Changes the bus clock to 100, 400 or 1000 kHz. Never called during a transfer.
    fn set_bus_khz(&mut self, khz: u16);
}

/// Where programs are kept.
pub trait Memory {
    /// [`RAM_BYTES`] bytes.
    fn ram(&self) -> &[u8];

    /// The same bytes.
    fn ram_mut(&mut self) -> &mut [u8];
}
