//! Drivers on simulated chips, with the bytes that they send.
#![allow(dead_code, reason = "each test file uses some")]

use std::time::Duration;

use glowline_driver::blocking::{Is31fl3196a, Is31fl3216, Is31fl3723};
use glowline_driver::{Model, Strap, is31fl3196a, is31fl3216, is31fl3723};
use glowline_sim::{Bus, Chip, Part};

pub struct Bench<D> {
    pub bus: Bus,
    pub chip: Chip,
    pub driver: D,
}

fn bench<D>(address: u8, driver: impl Fn(Bus) -> D) -> Bench<D> {
    bench_of(Model::of(glowline_driver::Chip::at(address).unwrap()), address, driver)
}

pub fn bench_of<D>(model: Model, address: u8, driver: impl Fn(Bus) -> D) -> Bench<D> {
    let bus = Bus::new(400);
    bus.record();
    let chip = bus.attach(Part::named(model.name()).unwrap(), address).unwrap();
    Bench { driver: driver(bus.clone()), bus, chip }
}

pub fn six(config: is31fl3196a::Config) -> Bench<Is31fl3196a<Bus>> {
    bench(0x64, |bus| Is31fl3196a::new(bus, Strap::Gnd, config))
}

pub fn sixteen(config: is31fl3216::Config) -> Bench<Is31fl3216<Bus>> {
    bench(0x74, |bus| Is31fl3216::new(bus, Strap::Gnd, config))
}

pub fn matrix(config: is31fl3723::Config) -> Bench<Is31fl3723<Bus>> {
    bench(0x50, |bus| Is31fl3723::new(bus, Strap::Gnd, Strap::Gnd, config))
}

impl<D> Bench<D> {
    /// The transfers of a call that must succeed, as "FE C5, FD 03, 11, read 00".
    pub fn sends<T, E: std::fmt::Debug>(
        &mut self,
        call: impl FnOnce(&mut D) -> Result<T, E>,
    ) -> String {
        self.bus.take_transfers();
        call(&mut self.driver).unwrap();
        assert_eq!(self.bus.violations(), []);
        let transfers = self.bus.take_transfers().into_iter().map(|transfer| {
            let bytes: Vec<_> = transfer.data.iter().map(|byte| format!("{byte:02X}")).collect();
            format!("{}{}", if transfer.read { "read " } else { "" }, bytes.join(" "))
        });
        transfers.collect::<Vec<_>>().join(", ")
    }

    /// The error of a call that must send nothing.
    pub fn refuses<T: std::fmt::Debug, E>(
        &mut self,
        call: impl FnOnce(&mut D) -> Result<T, E>,
    ) -> E {
        let clocks = self.bus.clocks();
        let error = call(&mut self.driver).unwrap_err();
        assert_eq!(self.bus.clocks(), clocks);
        error
    }

    /// Each channel's current after a wait, in steps of `full_ma / 256`.
    pub fn duties_after(&self, ms: u64, full_ma: f32) -> Vec<u8> {
        self.bus.wait(Duration::from_millis(ms));
        self.chip
            .currents()
            .iter()
            .map(|current| (current * 256.0 / full_ma).round() as u8)
            .collect()
    }
}

/// The average current of a matrix dot at a duty of 256, with 20 kΩ and GCC 255.
pub const DOT_MA: f32 = 42.0 * 255.0 / 256.0 / 12.75;

pub fn times(byte: &str, count: usize) -> String {
    vec![byte; count].join(" ")
}
