//! The settings of each family of chips, in a user's units, and what they are in the driver's.

mod gpio;
mod is31fl3196a;
mod is31fl3216;
mod is31fl3723;
mod shared;

pub use gpio::{Gpio, PinMode};
pub use is31fl3196a::Settings3196a;
pub use is31fl3216::Settings3216;
pub use is31fl3723::{Resistor, Settings3723, SyncRole};
