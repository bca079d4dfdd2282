//! Faults that users of these chips have met in other drivers. Each test names its report.

mod support;

use embedded_hal::i2c::{ErrorType, I2c, Operation};
use glowline_driver::blocking::{Is31fl3196a, Is31fl3216, Is31fl3723, Port};
use glowline_driver::is31fl3723::{Config, Frequency};
use glowline_driver::{Chip, Milliamps, Strap, is31fl3196a, is31fl3216, is31fl3723};
use glowline_sim::{Bus, BusError, Part};
use support::*;

const STRAPS: [Strap; 4] = [Strap::Gnd, Strap::Scl, Strap::Sda, Strap::Vcc];

fn stripes() -> [u8; 192] {
    std::array::from_fn(|dot| if dot % 20 < 3 { dot as u8 + 1 } else { 0 })
}

/// qmk_firmware PR 7079.
#[test]
fn a_lost_transfer_never_sends_data_to_the_wrong_page() {
    for failure in
        [BusError::AddressNak, BusError::DataNak(0), BusError::DataNak(1), BusError::DataNak(2)]
    {
        // Two to select the page, and ten runs.
        for transfer in 0..12 {
            let mut bench = matrix(Config::default());
            bench.driver.init().unwrap();
            bench.driver.set_enabled(&[u16::MAX; 12]).unwrap();
            bench.bus.inject(transfer, failure);
            assert!(bench.driver.set_frame(&stripes()).is_err());
            bench.sends(|chip| chip.set_frame(&stripes()));
            assert!((0..24).all(|register| bench.chip.register(0, register) == Some(0xFF)));
            assert_eq!(bench.duties_after(0, DOT_MA), stripes());
        }
    }
}

/// qmk_firmware PR 10519.
#[test]
fn each_dot_lights_alone_at_every_chunk_size() {
    let mut bench = matrix(Config::default());
    bench.driver.init().unwrap();
    for longest in [1, 7, 16, 31, 64, 191, 192] {
        let mut port = Port::new(Chip::Is31fl3723, 0x50, longest).unwrap();
        for dot in 0..192 {
            let frame: [u8; 192] = std::array::from_fn(|other| u8::from(other == dot) * 200);
            port.write(&mut bench.bus, 1, 0, &frame).unwrap();
            assert_eq!(bench.duties_after(0, DOT_MA), frame);
        }
    }
}

/// qmk_firmware PR 10612.
#[test]
fn the_same_frame_twice_costs_nothing() {
    let (mut small, mut medium, mut large) =
        (six(Default::default()), sixteen(Default::default()), matrix(Config::default()));
    for first in [true, false] {
        assert_ne!(small.sends(|chip| chip.set_frame(&[9; 6])).is_empty(), first);
        assert_ne!(medium.sends(|chip| chip.set_frame(&[9; 16])).is_empty(), first);
        assert_ne!(large.sends(|chip| chip.set_frame(&stripes())).is_empty(), first);
    }
}

/// qmk_firmware PR 20988.
#[test]
fn two_chips_show_different_frames() {
    let mut first = matrix(Config::default());
    let chip = first.bus.attach(Part::Is31fl3723, 0x53).unwrap();
    let driver = Is31fl3723::new(first.bus.clone(), Strap::Gnd, Strap::Vcc, Config::default());
    let mut second = Bench { bus: first.bus.clone(), chip, driver };
    first.driver.init().unwrap();
    second.driver.init().unwrap();
    first.driver.set_frame(&stripes()).unwrap();
    second.driver.set_frame(&[5; 192]).unwrap();
    assert_eq!(first.duties_after(0, DOT_MA), stripes());
    assert_eq!(second.duties_after(0, DOT_MA), [5; 192]);
}

/// qmk_firmware PR 14508.
#[test]
fn the_de_ghost_resistors_are_set_after_init_and_after_reset() {
    let mut bench = matrix(Config::default());
    for call in [Is31fl3723::init, Is31fl3723::reset] {
        call(&mut bench.driver).unwrap();
        assert_eq!([0x0F, 0x10].map(|register| bench.chip.register(3, register)), [Some(7); 2]);
    }
}

/// UltimateHackingKeyboard/firmware issue 412.
#[test]
fn the_silent_frequency_survives_everything() {
    let mut bench = matrix(Config { frequency: Frequency::Hz26700, ..Config::default() });
    assert!(bench.sends(|chip| chip.init()).ends_with("00 11"));
    assert!(bench.sends(|chip| chip.start_breathing(&[None; 3])).ends_with("00 11, 00 13, 0E 00"));
    let mut delay = bench.bus.clone();
    assert!(bench.sends(|chip| chip.detect(&mut delay)).contains("00 13, 00 17"));
    assert_eq!(bench.chip.register(3, 0), Some(0x13));
    assert_eq!(bench.sends(|chip| chip.shut_down()), "00 12");
}

/// Linux commit 135780f1048b.
#[test]
fn each_of_the_eight_currents_has_its_byte() {
    let mut bench = six(Default::default());
    bench.driver.init().unwrap();
    bench.driver.set_pwm(0, 128).unwrap();
    for (step, byte) in (1..).zip(["30", "20", "10", "00", "70", "60", "50", "40"]) {
        let current = is31fl3196a::Current::nearest(Milliamps(5.0 * step as f32 + 1.0));
        assert_eq!(bench.sends(|chip| chip.set_current(current)), format!("04 {byte}"));
        assert_eq!(bench.chip.currents()[0], 2.5 * step as f32);
    }
}

/// A bus that checks for light after every transfer.
struct Darkroom(Bus);

impl ErrorType for Darkroom {
    type Error = BusError;
}

impl I2c for Darkroom {
    fn transaction(&mut self, address: u8, operations: &mut [Operation]) -> Result<(), BusError> {
        self.0.transaction(address, operations)?;
        assert!(self.0.chip(address).unwrap().currents().iter().all(|&current| current == 0.0));
        Ok(())
    }
}

/// Adafruit_CircuitPython_IS31FL3731 PR 31.
#[test]
fn nothing_lights_during_init_from_random_registers() {
    for seed in 0..200 {
        let bus = Bus::new(400);
        for address in [0x50, 0x64, 0x74] {
            bus.attach(Part::at(address).unwrap(), address).unwrap().brown_out(seed);
        }
        let room = || Darkroom(bus.clone());
        Is31fl3196a::new(room(), Strap::Gnd, Default::default()).init().unwrap();
        Is31fl3216::new(room(), Strap::Gnd, Default::default()).init().unwrap();
        Is31fl3723::new(room(), Strap::Gnd, Strap::Gnd, Config::default()).init().unwrap();
        assert_eq!(bus.violations(), []);
    }
}

/// The crate is31fl3733 0.5.0.
#[test]
fn a_frame_shows_after_a_second_init_or_a_power_cycle() {
    let mut bench = matrix(Config::default());
    for power_cycle in [false, false, true] {
        bench.chip.set_power(!power_cycle);
        bench.chip.set_power(true);
        bench.driver.init().unwrap();
        bench.driver.set_frame(&stripes()).unwrap();
        assert_eq!(bench.duties_after(0, DOT_MA), stripes());
    }
}

/// neilenns/is31fl3733 commit e177dd59.
#[test]
fn every_strapping_has_its_address() {
    assert_eq!(STRAPS.map(is31fl3196a::address), [0x64, 0x65, 0x66, 0x67]);
    assert_eq!(STRAPS.map(is31fl3216::address), [0x74, 0x75, 0x76, 0x77]);
    assert_eq!(
        STRAPS.map(|addr2| STRAPS.map(|addr1| is31fl3723::address(addr2, addr1))),
        [
            [0x50, 0x51, 0x52, 0x53],
            [0x54, 0x55, 0x56, 0x57],
            [0x58, 0x59, 0x5A, 0x5B],
            [0x5C, 0x5D, 0x5E, 0x5F]
        ]
    );
}

/// combs/PythonIS31FL3733 commit de3b5b83.
#[test]
fn a_scan_leaves_an_eeprom_unchanged() {
    let mut bench = six(Default::default());
    let eeprom = bench.bus.attach(Part::Eeprom, 0x50).unwrap();
    eeprom.brown_out(1);
    let contents = || (0..=255).map(|at| eeprom.register(0, at)).collect::<Vec<_>>();
    let before = contents();
    let ports = (0..128).filter_map(|address| Port::new(Chip::at(address)?, address, 1).ok());
    let found: Vec<_> = ports
        .filter(|port| port.probe(&mut bench.bus).unwrap())
        .map(|port| port.address())
        .collect();
    assert_eq!(found, [0x50, 0x64]);
    assert_eq!((contents(), bench.bus.violations()), (before, vec![]));
}
