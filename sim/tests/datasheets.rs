//! The models against raw register writes, with expectations worked out from the datasheets.

use std::time::Duration;

use embedded_hal::i2c::I2c;
use glowline_sim::{Bus, BusError, Chip, LedFault, Part, Pin, Rule};

const PAGE_0: &str = "FE C5, FD 00";
const PAGE_3: &str = "FE C5, FD 03";

/// Writes transfers such as "FE C5, FD 03".
fn send(bus: &Bus, address: u8, transfers: &str) {
    for transfer in transfers.split(',') {
        let bytes = transfer.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap());
        bus.clone().write(address, &bytes.collect::<Vec<_>>()).unwrap();
    }
}

fn chip_after(address: u8, transfers: &str) -> (Bus, Chip) {
    part_after(Part::at(address).unwrap(), address, transfers)
}

fn part_after(part: Part, address: u8, transfers: &str) -> (Bus, Chip) {
    let bus = Bus::new(400);
    let chip = bus.attach(part, address).unwrap();
    send(&bus, address, transfers);
    (bus, chip)
}

fn rules(bus: &Bus) -> Vec<Rule> {
    bus.violations().iter().map(|violation| violation.rule).collect()
}

/// The first channel's duty on a 20 mA chip, some time from now.
fn duty_in(bus: &Bus, chip: &Chip, ms: u64) -> u8 {
    (chip.currents_at(bus.now() + Duration::from_millis(ms))[0] * 12.8).round() as u8
}

/// T0 520 ms, T1 1040 ms, T2 260 ms, T3 2080 ms, T4 780 ms: a cycle of 4160 ms.
const BREATH: &str = "03 10, 11 02, 1A 92, 1D 03, 07 FF, 10 00, 00 01, 26 00";

#[test]
fn a_breath_waits_once_and_then_cycles() {
    let (bus, chip) = chip_after(0x64, BREATH);
    // Half way up, 255 x 0.5^1.8 is 73.
    for (ms, duty) in [
        (519, 0),
        (1040, 73),
        (1560, 255),
        (1819, 255),
        (2860, 73),
        (3900, 0),
        (4680, 0),
        (5200, 73),
    ] {
        assert_eq!(duty_in(&bus, &chip, ms), duty, "at {ms} ms");
    }
    assert_eq!(duty_in(&bus, &chip, 1040 + 4160 * 10_000_000), 73);
}

#[test]
fn the_ramp_follows_the_32_step_gamma_table() {
    let (bus, chip) = chip_after(0x64, "03 10, 1A 04, 07 FF, 10 00, 00 01, 26 00");
    for (step, duty) in [(4, 6), (8, 22), (16, 78), (23, 149), (30, 240)] {
        assert_eq!(duty_in(&bus, &chip, (4160 * step + 15) / 31), duty);
    }
}

#[test]
fn ramping_holds_on_t2_or_on_t4() {
    for (mode, held) in [("10", 255), ("11", 0)] {
        let (bus, chip) = chip_after(0x64, &format!("05 {mode}, {BREATH}"));
        assert_eq!([1040, 5200, 99_000].map(|ms| duty_in(&bus, &chip, ms)), [73, held, held]);
    }
}

#[test]
fn the_mark_falls_after_t1_and_rises_after_t3() {
    let (bus, chip) = chip_after(0x64, &format!("06 10, {BREATH}"));
    let start = bus.now();
    for (ms, high) in [(1560, false), (3900, true), (5720, false)] {
        assert_eq!(chip.level(Pin::Mark), Some(!high));
        bus.wait_until(chip.next_mark().unwrap() + Duration::from_micros(10));
        assert_eq!((bus.now() - start).as_millis(), ms);
    }
}

#[test]
fn the_mark_pin_is_the_clock_until_it_is_made_v_bm() {
    let (bus, _) = chip_after(0x64, "00 01");
    bus.attach(Part::Is31fl3196a, 0x65).unwrap();
    let levels = || {
        [(); 4].map(|()| {
            bus.wait(Duration::from_nanos(500));
            bus.is_high(Pin::Mark)
        })
    };
    assert!(levels().contains(&true) && levels().contains(&false));
    send(&bus, 0x64, "06 10");
    assert_eq!(levels(), [true; 4]);
}

#[test]
fn a_slave_stands_still_while_its_masters_clock_pin_is_v_bm() {
    for (mark, duty) in [("06 00", 73), ("06 10", 0)] {
        let (bus, _) = chip_after(0x64, mark);
        let slave = bus.attach(Part::Is31fl3196a, 0x65).unwrap();
        send(&bus, 0x65, &format!("04 80, {BREATH}"));
        assert_eq!(duty_in(&bus, &slave, 1040), duty);
    }
}

#[test]
fn either_shutdown_stops_a_breath_until_the_time_update() {
    let (bus, chip) = chip_after(0x64, &format!("{BREATH}, 00 00, 00 01"));
    assert_eq!(duty_in(&bus, &chip, 1600), 0);
    send(&bus, 0x64, "26 00");
    assert_eq!(duty_in(&bus, &chip, 1600), 255);
    chip.drive(Pin::Sdb, false);
    chip.drive(Pin::Sdb, true);
    assert_eq!((duty_in(&bus, &chip, 1600), rules(&bus)), (0, vec![Rule::BusyAtSdbEdge]));
}

#[test]
fn a_slave_runs_on_its_masters_clock_and_a_master_on_its_own() {
    for (role, duty) in [("80", 73), ("00", 61)] {
        let (bus, first) = chip_after(0x64, "04 00");
        let second = bus.attach(Part::Is31fl3196a, 0x65).unwrap();
        first.set_clock_error(0.04);
        second.set_clock_error(-0.01);
        send(&bus, 0x65, &format!("04 {role}, {BREATH}"));
        // 1040 ms of the first chip, or 990 ms of the second: 255 x (470 / 1040)^1.8.
        assert_eq!(duty_in(&bus, &second, 1000), duty);
    }
}

#[test]
fn audio_meets_the_operating_points() {
    let (bus, chip) = chip_after(0x64, "03 06, 04 04, 07 FF, 10 00, 00 01");
    chip.set_audio(|_| 0.8);
    assert!((chip.currents()[0] - 18.0).abs() < 0.1);
    // A second after the sound halves, only the fast gain control has caught up.
    chip.set_audio(|at| if at.as_secs() < 5 { 2.0 } else { 1.0 });
    for (mode, duty) in [("03 04", 255), ("03 05", 128)] {
        send(&bus, 0x64, mode);
        assert!(duty_in(&bus, &chip, 6000).abs_diff(duty) <= 1);
    }
    let (_, chip) = chip_after(0x74, "03 08, 1F FF, B0 00, 00 10");
    chip.set_audio(|_| 3.0);
    assert!((chip.currents()[0] - 20.0).abs() < 0.1);
}

#[test]
fn misuse_is_recorded() {
    let reserved = |register, value| Rule::ReservedCode { register, value };
    let cases = [
        (0x64, "0D 00".into(), Rule::Unwritable(0x0D)),
        (0x64, "1A 05, 26 00".into(), reserved(0x1A, 5)),
        (0x64, "06 16".into(), reserved(6, 0x16)),
        (0x64, "07 01 02, 10 00".into(), Rule::Burst),
        (0x64, "07 01".into(), Rule::MissedLatch(0x10)),
        (0x64, "11 01".into(), Rule::MissedLatch(0x26)),
        (0x74, "10 01".into(), Rule::MissedLatch(0xB0)),
        (0x74, "08 00".into(), Rule::Unwritable(8)),
        (0x74, "00 E0".into(), reserved(0, 0xE0)),
        (0x74, "00 C0".into(), reserved(9, 0)),
        (0x74, "00 20".into(), Rule::UnwrittenFrames),
        (0x50, "FE C5, FD 01, FD 02".into(), Rule::LockedPageSelect),
        (0x50, format!("{PAGE_3}, 00 28"), reserved(0, 0x28)),
        (0x50, format!("{PAGE_3}, 02 12, 0E 00"), reserved(2, 0x12)),
        (0x50, format!("{PAGE_3}, 02 02"), Rule::MissedLatch(0x0E)),
        (0x50, format!("{PAGE_3}, 00 03, 02 02, 0E 00"), Rule::BreathStartOrder),
        (0x50, format!("FE C5, FD 02, 00 01, {PAGE_3}, 00 13, 0E 00"), reserved(3, 0)),
        (0x50, format!("{PAGE_3}, 01 FF, 00 05"), Rule::DetectionSetup),
    ];
    for (address, transfers, rule) in cases {
        let (bus, _) = chip_after(address, &transfers);
        bus.wait(Duration::from_secs(1));
        assert_eq!(rules(&bus), [rule], "{transfers}");
    }
}

#[test]
fn what_a_relative_lacks_or_is_not_known_to_have_is_recorded() {
    let no_pfs = Rule::ReservedCode { register: 0, value: 0x11 };
    for (part, address, transfers, rule) in [
        (Part::Is31fl3196, 0x64, "03 10".into(), Rule::UnknownFunction(3)),
        (Part::Sn3196, 0x64, "02 07".into(), Rule::Unwritable(2)),
        (Part::Is31fl3199, 0x64, "05 10".into(), Rule::UnknownFunction(5)),
        (Part::Sn3199, 0x64, "02 01".into(), Rule::MissedLatch(0x10)),
        (Part::Is31fl3733, 0x50, format!("{PAGE_3}, 00 11"), no_pfs),
        (Part::Is31fl3736, 0x50, format!("{PAGE_3}, 00 11"), no_pfs),
        (Part::Is31fl3737, 0x50, format!("{PAGE_3}, 00 03"), Rule::UnknownFunction(0)),
    ] {
        let (bus, _) = part_after(part, address, &transfers);
        bus.wait(Duration::from_secs(1));
        assert_eq!(rules(&bus), [rule], "{part:?}");
    }
    let (mut bus, chip) = part_after(Part::Is31fl3737, 0x5A, &format!("{PAGE_3}, 01 80"));
    bus.write_read(0x5A, &[0x11], &mut [0]).unwrap();
    assert_eq!((rules(&bus), chip.register(3, 1)), (vec![Rule::UnknownFunction(0x11)], Some(0x80)));
    assert!(bus.attach(Part::Is31fl3737, 0x51).is_err());
}

#[test]
fn only_the_function_page_works_while_sdb_is_low() {
    let (bus, chip) = chip_after(0x50, "FE C5, FD 01, 00 FF");
    chip.drive(Pin::Sdb, false);
    send(&bus, 0x50, &format!("{PAGE_0}, 00 01, {PAGE_3}, 00 01 FF"));
    chip.drive(Pin::Sdb, true);
    assert_eq!((chip.register(3, 1), chip.currents()[0]), (Some(0xFF), 0.0));
    send(&bus, 0x50, &format!("{PAGE_0}, 00 01"));
    assert!(chip.currents()[0] > 3.0);
    assert_eq!(rules(&bus), [Rule::PageInShutdown(0)]);
}

#[test]
fn a_gain_adds_to_the_reach_of_the_gain_control() {
    // 0.1 V of the 3 V that is full scale: 21 dB makes it 1.122 V, and 6 dB more 2.239 V.
    for (effect, duty) in [("00", 95), ("02", 190), ("07", 255)] {
        let (bus, chip) = chip_after(0x74, &format!("03 {effect}, 1F FF, B0 00, 00 10"));
        chip.set_audio(|_| 0.1);
        assert_eq!(duty_in(&bus, &chip, 1000), duty);
    }
}

#[test]
fn misuse_of_the_bus_is_recorded() {
    let (mut bus, _) = chip_after(0x64, "00 00");
    assert_eq!(bus.read(0x64, &mut [0]), Err(BusError::AddressNak));
    for address in [0x50, 0x51] {
        bus.attach(Part::Is31fl3723, address).unwrap();
    }
    bus.set_khz(1000);
    send(&bus, 0x50, &format!("{PAGE_3}, 00 41"));
    send(&bus, 0x51, &format!("{PAGE_3}, 00 81"));
    assert_eq!(rules(&bus), [Rule::Unreadable(1), Rule::ClockTooFast(1000), Rule::SyncOrder]);
}

#[test]
fn detection_takes_two_scans_skips_dark_dots_and_clears_itself() {
    let (mut bus, chip) = chip_after(0x50, &format!("F0 09, 00 01, {PAGE_3}, 00 21 01"));
    chip.set_fault(0, Some(LedFault::Open));
    chip.set_fault(1, Some(LedFault::Open));
    send(&bus, 0x50, &format!("00 25, {PAGE_0}"));
    let mut open = [0];
    // At 1.05 kHz two scans take 26.1 ms.
    for (wait, bits, intb) in [(25, 0, true), (2, 1, false), (8, 1, true)] {
        bus.wait(Duration::from_millis(wait));
        bus.write_read(0x50, &[0x18], &mut open).unwrap();
        assert_eq!((open, chip.level(Pin::Intb)), ([bits], Some(intb)));
    }
    assert_eq!(rules(&bus), [Rule::DetectionUnfinished]);
}

#[test]
fn a_transfer_takes_nine_clocks_a_byte_and_two_more() {
    let (bus, _) = chip_after(0x74, "01 FF FF");
    assert_eq!((bus.clocks(), bus.now()), (38, Duration::from_micros(95)));
}

#[test]
fn an_outside_driver_shows_frames_on_the_matrices() {
    for part in [Part::Is31fl3723, Part::Is31fl3733, Part::Is31fl3733b] {
        show_frames_with_the_is31fl3733_crate(part);
    }
}

fn show_frames_with_the_is31fl3733_crate(part: Part) {
    let bus = Bus::new(1000);
    let chip = bus.attach(part, 0x50).unwrap();
    let mut driver = is31fl3733::IS31FL3733::new_blocking(bus.clone(), 0x50);
    driver.initialize().unwrap();
    driver.set_global_current_control(128).unwrap();
    driver.update_leds(&[0xFE; 24]).unwrap();
    for shift in [1, 50] {
        let frame = std::array::from_fn(|dot| dot as u8 + shift);
        driver.update_brightness(&frame).unwrap();
        for (dot, current) in chip.currents().into_iter().enumerate() {
            let duty = if dot % 8 == 0 { 0.0 } else { f32::from(frame[dot]) };
            assert!((current - duty / 256.0 * 21.0 / 12.75).abs() < 1e-4);
        }
    }
    assert_eq!(rules(&bus), []);
}
