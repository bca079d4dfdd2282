/// Why a call failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error<E> {
    /// A transfer failed. The driver has forgotten what it cached, so the call can be repeated.
    #[error("the I2C transfer failed: {0:?}")]
    Bus(E),
    /// An argument was refused, and nothing was sent.
    #[error(transparent)]
    Invalid(#[from] Invalid),
}

/// A value that the chip does not have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Invalid {
    /// A channel beyond the chip's last.
    #[error("the chip has no channel {0}")]
    Channel(usize),
    /// An address that no strapping of the chip gives.
    #[error("the chip cannot have the address {0:#04x}")]
    Address(u8),
}
