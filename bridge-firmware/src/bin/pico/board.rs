//! The Pico's bus and pins, as the bridge library wants them.

use embassy_embedded_hal::SetConfig;
use embassy_rp::gpio::{Drive, Input, Level, Output, OutputOpenDrain};
use embassy_rp::i2c::{self, Async};
use embassy_rp::pac;
use embassy_rp::peripherals::{I2C0, PIN_4, PIN_5};
use embassy_time::{Duration, Instant, Timer, with_timeout};
use embedded_hal_async::delay::DelayNs;
use embedded_hal_async::i2c::{Error, ErrorKind, ErrorType, I2c, Operation};
use glowline_bridge::{Hardware, Inputs};

use crate::Irqs;

/// Half a clock of the bus recovery.
const HALF_CLOCK: Duration = Duration::from_micros(10);

pub struct Pins {
    pub sdb: Output<'static>,
    pub intb: Input<'static>,
    pub mark: Input<'static>,
    pub triggers: [Input<'static>; 6],
}

pub struct Board {
    bus: i2c::I2c<'static, I2C0, Async>,
    khz: u16,
    pins: Pins,
}

impl Board {
    /// Takes I2C0, GP4 and GP5, which nothing else may use.
    pub fn new(pins: Pins) -> Self {
        Self { bus: controller(100), khz: 100, pins }
    }
}

/// A controller that has just been reset.
#[expect(unsafe_code, reason = "the driver never gives its peripheral and pins back")]
fn controller(khz: u16) -> i2c::I2c<'static, I2C0, Async> {
    // SAFETY: only the board uses these, and this controller replaces the one that had them.
    let (peripheral, scl, sda) = unsafe { (I2C0::steal(), PIN_5::steal(), PIN_4::steal()) };
    let bus = i2c::I2c::new_async(peripheral, scl, sda, Irqs, config(khz));
    // The driver leaves the pads at 2 mA. I2C asks for 3 mA, and for more than they have at 1 MHz.
    for pin in [4, 5] {
        pac::PADS_BANK0.gpio(pin).modify(|pad| pad.set_drive(pac::pads::vals::Drive::_12M_A));
    }
    bus
}

fn config(khz: u16) -> i2c::Config {
    let mut config = i2c::Config::default();
    config.frequency = u32::from(khz) * 1000;
    config
}

impl ErrorType for Board {
    type Error = ErrorKind;
}

impl I2c for Board {
    async fn transaction(
        &mut self,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), ErrorKind> {
        let (out, into): (&[u8], &mut [u8]) = match operations {
            [Operation::Write(out)] => (out, &mut []),
            [Operation::Write(out), Operation::Read(into)] => (out, into),
            _ => return Err(ErrorKind::Other),
        };
        // Twice the nominal time of nine clocks a byte, and 2 ms.
        let micros = (out.len() + into.len() + 2) as u32 * 18_000 / u32::from(self.khz) + 2000;
        // The flag of any earlier STOP, even one that was noise, would end this transfer early as a
        // success, and a scan would find chips that are not there.
        pac::I2C0.ic_clr_stop_det().read();
        let transfer = async {
            match into {
                [] => self.bus.write_async(address, out.iter().copied()).await,
                _ => self.bus.write_read_async(address, out.iter().copied(), into).await,
            }
        };
        let outcome = with_timeout(Duration::from_micros(micros.into()), transfer).await;
        let outcome = outcome.or(Err(ErrorKind::Bus))?;
        if outcome.is_err() {
            // embassy-rp returns at a NAK, before the STOP. Four clocks let that pass.
            Timer::after_micros(4000 / u64::from(self.khz)).await;
        }
        outcome.map_err(|error| error.kind())
    }
}

impl DelayNs for Board {
    async fn delay_ns(&mut self, ns: u32) {
        Timer::after_micros(ns.div_ceil(1000).into()).await;
    }
}

impl Hardware for Board {
    fn micros(&self) -> u64 {
        Instant::now().as_micros()
    }

    fn set_bus_khz(&mut self, khz: u16) {
        self.khz = khz;
        // All three speeds are within what the peripheral takes.
        let _ = self.bus.set_config(&config(khz));
    }

    /// Up to nine clocks let a chip finish the byte that it is in, and then a STOP.
    #[expect(unsafe_code, reason = "the driver never gives its pins back")]
    async fn recover(&mut self) {
        // SAFETY: no transfer is under way, and the controller is replaced before the next.
        let (scl, sda) = unsafe { (PIN_5::steal(), PIN_4::steal()) };
        let mut lines =
            [OutputOpenDrain::new(scl, Level::High), OutputOpenDrain::new(sda, Level::High)];
        for line in &mut lines {
            line.set_pullup(true);
            line.set_drive_strength(Drive::_12mA);
        }
        const SCL: usize = 0;
        const SDA: usize = 1;
        let set = async |lines: &mut [OutputOpenDrain<'_>; 2], line: usize, high: bool| {
            lines[line].set_level(high.into());
            Timer::after(HALF_CLOCK).await;
        };
        for _ in 0..9 {
            set(&mut lines, SCL, true).await;
            if lines[SDA].is_high() {
                break;
            }
            set(&mut lines, SCL, false).await;
        }
        for (line, high) in [(SCL, false), (SDA, false), (SCL, true), (SDA, true)] {
            set(&mut lines, line, high).await;
        }
        drop(lines);
        self.bus = controller(self.khz);
    }

    fn enable_chips(&mut self) {
        self.pins.sdb.set_high();
    }

    fn inputs(&self) -> Inputs {
        let Pins { intb, mark, triggers, .. } = &self.pins;
        let triggers =
            triggers.iter().rev().fold(0, |bits, pin| bits << 1 | u8::from(pin.is_low()));
        Inputs { mark: mark.is_high(), interrupt: intb.is_low(), triggers }
    }
}
