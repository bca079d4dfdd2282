//! Literal bytes from the IS31FL3196A's tables.

mod support;

use embedded_hal::digital::OutputPin;
use glowline_driver::blocking::raise_sdb;
use glowline_driver::is31fl3196a::*;
use glowline_driver::{Cascade, Gain, Invalid, Milliamps, Millis};
use glowline_sim::{BusError, Pin};
use support::*;

fn ready() -> Bench<glowline_driver::blocking::Is31fl3196a<glowline_sim::Bus>> {
    let mut bench = six(Config::default());
    bench.driver.init().unwrap();
    bench
}

#[test]
fn init_shuts_down_first_and_wakes_last() {
    let mut bench = six(Config { cascade: Cascade::Slave, ..Config::default() });
    assert_eq!(
        bench.sends(|chip| chip.init()),
        "00 00, 06 00, 03 00, 04 80, 05 00, 01 77, 07 00, 08 00, 09 00, 0A 00, 0B 00, 0C 00, 10 00, 00 01"
    );
    assert_eq!(bench.refuses(|chip| chip.set_mark(Some(0))), Invalid::MarkOnSlave.into());
}

#[test]
fn duties_and_enables_are_latched() {
    let mut bench = ready();
    assert_eq!(
        bench.sends(|chip| chip.set_frame(&[1, 0, 0, 0, 5, 6])),
        "07 01, 0B 05, 0C 06, 10 00"
    );
    assert_eq!(bench.sends(|chip| chip.set_pwm(2, 0xB5)), "09 B5, 10 00");
    // The worked example of Formula 1: 20 mA x 181 / 256.
    assert_eq!(bench.chip.currents()[2], 14.140625);
    assert_eq!(led_current(Current::default(), 0xB5), Milliamps(14.140625));
    assert_eq!(bench.sends(|chip| chip.set_enabled(0b101_110)), "01 56, 10 00");
    assert_eq!(bench.duties_after(0, 20.0), [0, 0, 0xB5, 0, 0, 6]);
    assert_eq!(bench.refuses(|chip| chip.set_pwm(6, 1)), Invalid::Channel(6).into());
    assert_eq!(bench.refuses(|chip| chip.set_enabled(0x80)), Invalid::Channel(7).into());
}

#[test]
fn bursts_are_opt_in() {
    let mut bench = six(Config { bursts: true, ..Config::default() });
    bench.chip.allow_bursts();
    assert_eq!(
        bench.sends(|chip| chip.set_frame(&[1, 2, 3, 4, 5, 6])),
        "07 01 02 03 04 05 06, 10 00"
    );
}

#[test]
fn times_round_to_what_the_chip_has() {
    assert_eq!(
        [0, 129, 131, 900, 9999].map(|ms| Ramp::nearest(Millis(ms)).millis().0),
        [0, 0, 260, 1040, 4160]
    );
    assert_eq!([0, 300, 99_999].map(|ms| Hold::nearest(Millis(ms)).millis().0), [0, 260, 16_640]);
    assert_eq!(
        [100, 800, 4400, 99_999].map(|ms| Pause::nearest(Millis(ms)).millis().0),
        [0, 780, 4160, 31_200]
    );
}

#[test]
fn breathing_starts_in_the_order_that_cannot_flash() {
    let pauses = |ms: [u32; 3]| ms.map(|ms| Pause::nearest(Millis(ms)));
    let first = Breath {
        delays: pauses([0, 260, 31_200]),
        ramp: Ramp::nearest(Millis(1040)),
        hold: Hold::nearest(Millis(520)),
        slow_fall: true,
        rests: pauses([780; 3]),
        run: Run::Forever,
    };
    let second = Breath { ramp: Ramp::JUMP, run: Run::Once, ..Breath::default() };
    let mut bench = ready();
    assert_eq!(
        bench.sends(|chip| chip.start_breathing(&[Some(first), Some(second)], &[200, 2, 3, 4, 5, 6])),
        "00 00, 04 00, 05 22, 03 30, 11 00, 12 01, 13 3F, 14 00, 15 00, 16 00, 1A A2, 1B 07, \
         1D 03, 1E 03, 1F 03, 20 00, 21 00, 22 00, 07 C8, 08 02, 09 03, 0A 04, 0B 05, 0C 06, \
         01 77, 10 00, 00 01, 26 00"
    );
    assert_eq!(bench.duties_after(1400, 20.0), [200, 2, 0, 0, 0, 0]);
    assert_eq!(bench.sends(|chip| chip.shut_down()), "00 00");
    assert_eq!(bench.sends(|chip| chip.wake()), "00 01, 26 00");
    assert_eq!(bench.sends(|chip| chip.stop_breathing(&[9, 2, 3, 4, 5, 6])), "07 09, 10 00, 03 00");
    assert_eq!(bench.sends(|chip| chip.wake()), "00 01");
}

#[test]
fn the_mark_changes_colour_between_breaths() {
    let mut bench = ready();
    let breath = Breath { hold: Hold::nearest(Millis(260)), ..Breath::default() };
    assert_eq!(bench.sends(|chip| chip.set_mark(Some(1))), "06 11");
    bench.driver.start_breathing(&[Some(breath), None], &[255, 0, 0, 0, 0, 0]).unwrap();
    assert_eq!(bench.duties_after(300, 20.0)[..2], [255, 0]);
    assert_eq!(bench.chip.level(Pin::Mark), Some(false));
    bench.driver.stage_frame(&[0, 255, 0, 0, 0, 0]).unwrap();
    bench.bus.wait_until(bench.chip.next_mark().unwrap());
    assert_eq!(bench.sends(|chip| chip.latch()), "10 00");
    assert_eq!(bench.duties_after(300, 20.0)[..2], [0, 255]);
    assert_eq!(bench.sends(|chip| chip.set_mark(None)), "06 00");
    assert_eq!(bench.refuses(|chip| chip.set_mark(Some(6))), Invalid::Channel(6).into());
}

#[test]
fn audio_has_a_gain_or_one_of_two_controls() {
    let mut bench = ready();
    assert_eq!(bench.sends(|chip| chip.set_audio(Some(Audio::FastAgc))), "03 04, 04 00");
    assert_eq!(bench.sends(|chip| chip.set_audio(Some(Audio::SlowAgc))), "03 05, 04 00");
    assert_eq!(
        bench.sends(|chip| chip.set_audio(Some(Audio::Fixed(Gain::nearest(11.0))))),
        "03 06, 04 04"
    );
    assert_eq!(bench.sends(|chip| chip.set_current(Current::nearest(Milliamps(5.0)))), "04 34");
    assert_eq!(bench.sends(|chip| chip.set_audio(None)), "03 00, 04 30");
}

#[test]
fn a_refused_reset_writes_every_register() {
    let mut bench = ready();
    assert_eq!(bench.sends(|chip| chip.reset()), "FF 00");
    bench.chip.brown_out(7);
    bench.bus.inject(0, BusError::DataNak(1));
    bench.driver.reset().unwrap();
    for register in 0..0x27 {
        let default = if register == 0x01 { 0x77 } else { 0 };
        assert_eq!(bench.chip.register(0, register).unwrap_or(0), default, "{register:02X}");
    }
}

#[test]
fn the_power_on_sequence_does_not_show_old_registers() {
    let mut bench = ready();
    bench.driver.set_frame(&[255; 6]).unwrap();
    let mut sdb = bench.chip.lead(Pin::Sdb);
    sdb.set_low().unwrap();
    bench.driver.shut_down().unwrap();
    raise_sdb(&mut sdb, &mut bench.bus).unwrap();
    assert_eq!(bench.duties_after(0, 20.0), [0; 6]);
    assert_eq!(bench.sends(|chip| chip.wake()), "00 01");
    assert_eq!(bench.duties_after(0, 20.0), [255; 6]);
}

#[test]
fn the_gain_control_can_have_a_gain() {
    let mut bench = ready();
    bench.driver = bench.driver.with_agc_gain(Gain::nearest(12.0));
    assert_eq!(bench.sends(|chip| chip.set_audio(Some(Audio::SlowAgc))), "03 05, 04 04");
    let fixed = Some(Audio::Fixed(Gain::nearest(3.0)));
    assert_eq!(bench.sends(|chip| chip.set_audio(fixed)), "03 06, 04 01");
    assert_eq!(bench.sends(|chip| chip.set_audio(None)), "03 00, 04 00");
}
