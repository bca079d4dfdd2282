//! The Pico's RAM and flash, as the bridge library wants them.

use embassy_rp::Peri;
use embassy_rp::flash::{Blocking, FLASH_BASE, Flash};
use embassy_rp::peripherals::FLASH;
use glowline_bridge::{FLASH_BYTES, Memory, RAM_BYTES, SECTOR_BYTES};
use static_cell::ConstStaticCell;

const CHIP_BYTES: usize = 2 << 20;
/// Where the programs begin: after the room that `memory.x` gives the image. It never moves, so
/// a saved program outlasts an update.
const START: usize = 128 << 10;
const _: () = assert!(START + FLASH_BYTES <= CHIP_BYTES);

pub struct Storage {
    ram: &'static mut [u8; RAM_BYTES],
    flash: Flash<'static, FLASH, Blocking, CHIP_BYTES>,
}

impl Storage {
    pub fn new(flash: Peri<'static, FLASH>) -> Self {
        static RAM: ConstStaticCell<[u8; RAM_BYTES]> = ConstStaticCell::new([0; RAM_BYTES]);
        Self { ram: RAM.take(), flash: Flash::new_blocking(flash) }
    }

    /// The flash chip's unique id, in hex.
    pub fn serial_number(&mut self) -> &'static str {
        static TEXT: ConstStaticCell<[[u8; 2]; 8]> = ConstStaticCell::new([[0; 2]; 8]);
        let (mut id, text) = ([0; 8], TEXT.take());
        // It fails only on the second core.
        let _ = self.flash.blocking_unique_id(&mut id);
        *text = id.map(|byte| {
            [byte >> 4, byte & 15].map(|digit| b"0123456789ABCDEF"[usize::from(digit)])
        });
        core::str::from_utf8(text.as_flattened()).unwrap_or_default()
    }
}

impl Memory for Storage {
    fn ram(&self) -> &[u8] {
        self.ram
    }

    fn ram_mut(&mut self) -> &mut [u8] {
        self.ram
    }

    #[expect(unsafe_code, reason = "a program plays straight from the mapped flash")]
    fn flash(&self) -> &[u8] {
        // SAFETY: the range is mapped and outside the image. It changes only through `&mut self`.
        unsafe { core::slice::from_raw_parts(FLASH_BASE.cast::<u8>().add(START), FLASH_BYTES) }
    }

    fn erase(&mut self, offset: usize) {
        let _ = self
            .flash
            .blocking_erase((START + offset) as u32, (START + offset + SECTOR_BYTES) as u32);
    }

    fn write(&mut self, offset: usize, bytes: &[u8]) {
        let _ = self.flash.blocking_write((START + offset) as u32, bytes);
    }
}
