//! Literal bytes from the IS31FL3216's tables.

mod support;

use glowline_driver::is31fl3216::*;
use glowline_driver::{Cascade, Gain, Invalid, Milliamps, Millis, Ohms};
use glowline_sim::Pin;
use support::*;

fn ready() -> Bench<glowline_driver::blocking::Is31fl3216<glowline_sim::Bus>> {
    let mut bench = sixteen(Config::default());
    bench.driver.init().unwrap();
    bench
}

#[test]
fn init_writes_every_setting_while_shut_down() {
    let mut bench = sixteen(Config { cascade: Cascade::Slave, ..Config::default() });
    let expected = format!(
        "00 80 FF FF 80 00 00 00 00, 09 00, 10 {}, B0 00, B6 00 00, 00 00",
        times("00", 16)
    );
    assert_eq!(bench.sends(|chip| chip.init()), expected);
    assert_eq!(bench.sends(|chip| chip.shut_down()), "00 80");
}

#[test]
fn out1_is_the_last_pwm_register() {
    let mut bench = ready();
    assert_eq!(bench.sends(|chip| chip.set_pwm(0, 0xB5)), "1F B5, B0 00");
    assert_eq!(bench.sends(|chip| chip.set_pwm(15, 7)), "10 07, B0 00");
    assert_eq!(bench.sends(|chip| chip.set_enabled(0x0201)), "01 02 01");
    assert_eq!(bench.chip.currents()[0], 14.140625);
    assert_eq!(bench.chip.currents()[15], 0.0);
    assert_eq!(bench.refuses(|chip| chip.set_pwm(16, 1)), Invalid::Channel(16).into());
}

#[test]
fn the_eight_scales_have_their_codes() {
    let mut bench = ready();
    bench.driver.set_pwm(0, 128).unwrap();
    bench.chip.set_resistor(200.0);
    for (quarters, byte) in (1..).zip(["30", "20", "10", "00", "70", "60", "50", "40"]) {
        let full = 2.5 * quarters as f32;
        let scale = Scale::nearest(Milliamps(full), Ohms(200_000));
        assert_eq!(bench.sends(|chip| chip.set_scale(scale)), format!("03 {byte}"));
        assert!((bench.chip.currents()[0] - full / 2.0).abs() < 1e-4);
        assert_eq!(led_current(Ohms(200_000), scale, 128), Milliamps(full / 2.0));
    }
}

#[test]
fn frames_play_from_the_start_frame_and_wrap() {
    let mut bench = ready();
    let frame = |index: usize| Frame {
        enabled: 0x8001,
        pwm: std::array::from_fn(|out| (index * 16 + out + 1) as u8),
    };
    let sent = bench.sends(|chip| chip.load_frames(&std::array::from_fn(frame)));
    assert!(
        sent.starts_with("20 80 01 10 0F 0E 0D 0C 0B 0A 09 08 07 06 05 04 03 02 01 80 01 20 1F")
    );
    let delay = FrameDelay::nearest(Millis(1000));
    assert_eq!(bench.refuses(|chip| chip.play_frames(delay, 8)), Invalid::Frame(8).into());
    assert_eq!(bench.sends(|chip| chip.play_frames(delay, 3)), "B6 A0 60, 00 00, 00 20");
    assert_eq!([1, 1024, 3072, 1024].map(|ms| bench.duties_after(ms, 20.0)[0]), [49, 65, 113, 1]);
    assert_eq!(bench.sends(|chip| chip.shut_down()), "00 A0");
    assert_eq!(bench.sends(|chip| chip.wake()), "00 20");
    assert_eq!(bench.sends(|chip| chip.stop_frames()), "00 00");
}

#[test]
fn audio_picks_frames_and_modulates() {
    let mut bench = ready();
    bench.driver.load_frames(&std::array::from_fn(|index| [index as u8 * 30; 16].into())).unwrap();
    bench.chip.set_audio(|_| 1.6);
    // 15625 / 180; the datasheet's 105 Hz for this byte is a slip.
    let rate = SampleRate::nearest(86.8);
    assert_eq!(bench.sends(|chip| chip.play_audio_frames(rate)), "09 B4, 00 40");
    let fixed = Audio { modulate: false, gain: Some(Gain::nearest(0.0)) };
    assert_eq!(bench.sends(|chip| chip.set_audio(fixed)), "03 08, 00 40");
    assert_eq!(bench.duties_after(50, 20.0)[0], 120);
    assert_eq!(
        bench.sends(|chip| chip.set_audio(Audio { modulate: true, gain: None })),
        "03 00, 00 50"
    );
    assert_eq!(
        [0.0, 1e9].map(|hertz| SampleRate::nearest(hertz).hertz().round()),
        [61.0, 15_625.0]
    );
}

#[test]
fn pins_get_level_and_direction_before_they_become_gpio() {
    let mut bench = ready();
    let pins = Pins { gpio: 0x87, input: 0x06, high: 0x80, interrupt: 0x02 };
    assert_eq!(bench.sends(|chip| chip.set_pins(pins)), "06 80 FD, 05 06, 04 87");
    assert_eq!(
        [9, 10, 12, 16].map(|out| bench.chip.level(Pin::Out(out))),
        [Some(false), None, None, Some(true)]
    );
    bench.chip.drive(Pin::Out(11), true);
    assert_eq!(bench.chip.level(Pin::Intb), Some(true));
    bench.chip.drive(Pin::Out(10), true);
    assert_eq!(bench.chip.level(Pin::Intb), Some(false));
    assert_eq!(bench.sends(|chip| chip.read_pins()), "08, read 06");
    assert_eq!(bench.chip.level(Pin::Intb), Some(true));
}

#[test]
fn init_never_makes_a_declared_gpio_an_led_output() {
    let mut bench = sixteen(Config::default());
    // OUT9 is a high output, and OUT16 an input that interrupts.
    let pins = Pins { gpio: 0x81, input: 0x80, high: 0x01, interrupt: 0x80 };
    bench.driver = bench.driver.with_pins(pins);
    let sent = bench.sends(|chip| chip.init());
    assert!(sent.starts_with("00 80 FF FF 00, 06 01 7F, 05 80, 04 81, 09 00, 10 "), "{sent}");
    assert_eq!(bench.chip.level(Pin::Out(9)), Some(true));
}

#[test]
fn the_gain_control_can_have_a_gain() {
    let mut bench = ready();
    bench.driver = bench.driver.with_agc_gain(Gain::nearest(12.0));
    let audio = |gain| Audio { modulate: true, gain };
    assert_eq!(bench.sends(|chip| chip.set_audio(audio(None))), "03 04, 00 10");
    let fixed = Some(Gain::nearest(3.0));
    assert_eq!(bench.sends(|chip| chip.set_audio(audio(fixed))), "03 09, 00 10");
}
