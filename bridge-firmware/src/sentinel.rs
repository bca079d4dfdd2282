//! Tells whether a matrix has lost its registers in a dip of its supply.
//!
//! A chip that is back before the next transfer acknowledges as if nothing had happened, and stays
//! dark. The write lock of the IS31FL3723 is the one register that can be written and read back. So
//! the bridge leaves the key in it, which a reset clears. A page select clears it too: look before
//! one, and set it again afterwards.

use embedded_hal_async::i2c::I2c;
use glowline_driver::Chip;
use glowline_driver::is31fl3723::register::{UNLOCK, WRITE_LOCK};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sentinel {
    /// The chip has no such register, or does not give it back.
    Unavailable,
    /// It has never been set.
    Untried,
    /// The bridge has cleared it.
    Cleared,
    /// It holds the key, unless the chip was reset.
    Set,
}

impl Sentinel {
    pub fn new(chip: Chip) -> Self {
        if chip == Chip::Is31fl3723 { Self::Untried } else { Self::Unavailable }
    }

    pub fn needs_setting(self) -> bool {
        matches!(self, Self::Untried | Self::Cleared)
    }

    /// Takes note of a page select.
    pub fn clear(&mut self) {
        if *self == Self::Set {
            *self = Self::Cleared;
        }
    }

    /// The first time, it also finds out whether the chip gives the key back.
    pub async fn set<I: I2c>(&mut self, i2c: &mut I, address: u8) -> Result<(), I::Error> {
        i2c.write(address, &[WRITE_LOCK, UNLOCK]).await?;
        let works = *self != Self::Untried || holds_key(i2c, address).await?;
        *self = if works { Self::Set } else { Self::Unavailable };
        Ok(())
    }
}

pub(crate) async fn holds_key<I: I2c>(i2c: &mut I, address: u8) -> Result<bool, I::Error> {
    let mut lock = [0];
    i2c.write_read(address, &[WRITE_LOCK], &mut lock).await?;
    Ok(lock == [UNLOCK])
}
