//! The player with layers, as an exported module makes it, and the largest driver, linked alone for
//! `cargo xtask bench` to measure. It has no allocator, so it would not link if either needed a heap.
//! It is not meant to run.
#![no_std]
#![no_main]

use core::hint::black_box;

use embedded_hal::i2c::{ErrorKind, ErrorType, I2c, Operation};
use glowline_driver::Strap;
use glowline_driver::blocking::Is31fl3723;
use glowline_protocol::Program;
use glowline_protocol::blocking::Player;
// For the vector table.
use embassy_rp as _;

/// An exported module's constant. The code is the same for any.
const MEMORY: usize = 1024;

/// A bus that the optimiser cannot see through.
struct Opaque;

impl ErrorType for Opaque {
    type Error = ErrorKind;
}

impl I2c for Opaque {
    fn transaction(&mut self, address: u8, operations: &mut [Operation]) -> Result<(), ErrorKind> {
        black_box((address, operations));
        black_box(Ok(()))
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut chip = Is31fl3723::new(Opaque, Strap::Gnd, Strap::Gnd, Default::default());
    black_box(chip.init().and_then(|()| chip.set_frame(black_box(&[0; 192]))).is_ok());
    loop {
        // The compiler has checked the program. The optimiser cannot tell what it uses.
        let program = Program::reopen(black_box(&[]));
        let Some(mut player) = program.and_then(Player::<MEMORY, false>::sized) else { continue };
        player.start(black_box(0), black_box(0));
        while black_box(player.poll(&mut Opaque, black_box(0))).is_ok() {
            player.set(black_box(0), black_box(0), black_box(0));
        }
    }
}

#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    cortex_m::asm::udf()
}
