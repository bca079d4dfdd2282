//! What a chip's registers should hold. None of them can be read back, so this is how a chip is
//! set up again after a power cut, a seek or a fault detection.

use core::ops::RangeInclusive;

use embedded_hal_async::i2c::I2c;
use glowline_driver::Chip;
use glowline_driver::asynch::Port;
use glowline_driver::is31fl3196a::register as small;
use glowline_driver::is31fl3216::register as medium;
use glowline_driver::is31fl3723::{SyncMode, page, register as matrix};

/// Where each page of an IS31FL3723 begins, and where the last ends. The other chips have one
/// page, which runs on over these.
const PAGES: [usize; 5] = [0, 0x18, 0xD8, 0x198, 0x1A9];

/// A step of setting a chip up.
enum Restore {
    /// Registers of a page, as the mirror has them.
    Copy(u8, RangeInclusive<u8>),
    /// One register of the settings' page, with only these bits of it.
    Masked(u8, u8),
    /// One register of the settings' page, with this value.
    Set(u8, u8),
}

use Restore::{Copy, Masked, Set};

/// Each list keeps its chip dark until all is in place, and starts the engines last.
const IS31FL3196A: &[Restore] = &[
    Set(small::SHUTDOWN, 0),
    Set(small::BREATHING_MARK, 0),
    Copy(0, small::CONFIGURATION_1..=small::PWM + 5),
    Copy(0, small::T0..=small::T0 + 5),
    Copy(0, small::T1_T3..=small::T1_T3 + 1),
    Copy(0, small::T4..=small::T4 + 5),
    Masked(small::LED_CONTROL, 0xFF),
    Set(small::DATA_UPDATE, 0),
    Masked(small::SHUTDOWN, 0xFF),
    Set(small::TIME_UPDATE, 0),
];
const IS31FL3216: &[Restore] = &[
    Set(medium::CONFIGURATION, 0x80),
    Copy(0, medium::LED_CONTROL..=medium::INTERRUPT_CONTROL),
    Masked(medium::ADC_SAMPLE_RATE, 0xFF),
    Copy(0, medium::PWM..=medium::UPDATE),
    Copy(0, medium::FRAME_DELAY..=medium::FRAME_START),
    Masked(medium::CONFIGURATION, 0xFF),
];
const IS31FL3723: &[Restore] = &[
    Copy(page::PWM, 0..=0xBF),
    Copy(page::AUTO_BREATH, 0..=0xBF),
    Copy(page::LED_CONTROL, matrix::ON_OFF..=matrix::OPEN - 1),
    Copy(page::FUNCTION, matrix::GLOBAL_CURRENT..=matrix::TIME_UPDATE - 1),
    Copy(page::FUNCTION, matrix::PULL_UP..=matrix::PULL_DOWN),
    Masked(matrix::CONFIGURATION, !matrix::B_EN),
    Masked(matrix::CONFIGURATION, 0xFF),
    Set(matrix::TIME_UPDATE, 0),
];
/// All that open and short detection changes. The engines run on through it.
const AFTER_DETECTION: &[Restore] = &[
    Copy(page::LED_CONTROL, matrix::ON_OFF..=matrix::OPEN - 1),
    Copy(page::FUNCTION, matrix::CONFIGURATION..=matrix::GLOBAL_CURRENT),
];

pub(crate) struct Mirror {
    pub chip: Chip,
    registers: [u8; PAGES[4]],
}

impl Mirror {
    /// As an IS31FL3723 is after a reset. A program's set-up writes all that the others have.
    pub fn new(chip: Chip) -> Self {
        Self { chip, registers: [0; PAGES[4]] }
    }

    pub fn note(&mut self, page: u8, first: u8, values: &[u8]) {
        let start = PAGES[usize::from(page & 3)] + usize::from(first);
        if let Some(registers) = self.registers.get_mut(start..start + values.len()) {
            registers.copy_from_slice(values);
        }
    }

    /// The registers of a page from one on, and whatever follows them.
    pub fn from(&self, page: u8, first: u8) -> &[u8] {
        &self.registers[PAGES[usize::from(page & 3)] + usize::from(first)..]
    }

    /// The configuration register of an IS31FL3723.
    pub fn configuration(&self) -> u8 {
        self.from(page::FUNCTION, matrix::CONFIGURATION)[0]
    }

    pub fn has_role(&self, role: SyncMode) -> bool {
        self.chip == Chip::Is31fl3723 && self.configuration() >> 6 == role as u8
    }

    /// Whether a breathing or frame engine is switched on.
    pub fn runs_engine(&self) -> bool {
        0 != match self.chip {
            Chip::Is31fl3196a => self.from(0, small::CONFIGURATION_1)[0] & 0x30,
            Chip::Is31fl3216 => self.from(0, medium::CONFIGURATION)[0] & 0x20,
            Chip::Is31fl3723 => self.configuration() & matrix::B_EN,
        }
    }

    /// Brings the chip from any state to this one.
    pub async fn restore<I: I2c>(&self, port: &mut Port, i2c: &mut I) -> Result<(), I::Error> {
        let steps = match self.chip {
            Chip::Is31fl3196a => IS31FL3196A,
            Chip::Is31fl3216 => IS31FL3216,
            Chip::Is31fl3723 => IS31FL3723,
        };
        port.forget();
        self.send(steps, port, i2c).await
    }

    pub async fn undo_detection<I: I2c>(
        &self,
        port: &mut Port,
        i2c: &mut I,
    ) -> Result<(), I::Error> {
        self.send(AFTER_DETECTION, port, i2c).await
    }

    /// Takes an IS31FL3723 off the SYNC line, or gives it its role back.
    pub async fn set_sync<I: I2c>(
        &self,
        on: bool,
        port: &mut Port,
        i2c: &mut I,
    ) -> Result<(), I::Error> {
        self.send(
            &[Masked(matrix::CONFIGURATION, if on { 0xFF } else { !matrix::SYNC })],
            port,
            i2c,
        )
        .await
    }

    async fn send<I: I2c>(
        &self,
        steps: &[Restore],
        port: &mut Port,
        i2c: &mut I,
    ) -> Result<(), I::Error> {
        let settings = if self.chip == Chip::Is31fl3723 { page::FUNCTION } else { 0 };
        for step in steps {
            let (page, first, values): (u8, u8, &[u8]) = match *step {
                Copy(page, ref block) => {
                    (page, *block.start(), &self.from(page, *block.start())[..block.len()])
                }
                Masked(register, mask) => {
                    (settings, register, &[self.from(settings, register)[0] & mask])
                }
                Set(register, value) => (settings, register, &[value]),
            };
            port.write(i2c, page, first, values).await?;
        }
        Ok(())
    }
}
