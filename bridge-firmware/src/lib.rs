//! All that a Glowline bridge does, apart from touching hardware.
//!
//! The Raspberry Pi Pico image gives a [`Bridge`] real [`Hardware`]. With the `virtual` feature,
//! `VirtualBridge` gives the same code simulated chips.
#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "virtual")]
extern crate alloc;

mod bridge;
mod hardware;
mod show;
mod store;
#[cfg(feature = "virtual")]
mod virtual_bridge;

pub use bridge::Bridge;
pub use hardware::{Hardware, Memory, RAM_BYTES};
#[cfg(feature = "virtual")]
pub use virtual_bridge::VirtualBridge;
