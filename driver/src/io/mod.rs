//! Everything that touches the bus. Written async, and compiled a second time with the `async`
//! and `.await` taken out.

mod is31fl3196a;
mod is31fl3216;
mod is31fl3723;
mod pins;
mod port;

pub use is31fl3196a::Is31fl3196a;
pub use is31fl3216::Is31fl3216;
pub use is31fl3723::Is31fl3723;
pub use pins::{pulse_iicrst, raise_sdb};
pub use port::Port;

use super::{DelayNs, I2c, flavour};
