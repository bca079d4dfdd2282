//! The relatives of the three chips. The register addresses are literal: from the datasheets, and
//! for the IS31FL3737 from QMK's driver.

mod support;

use glowline_driver::blocking::{Is31fl3196a, Is31fl3216, Is31fl3723};
use glowline_driver::is31fl3216::{Frame, FrameDelay, SampleRate, Scale};
use glowline_driver::is31fl3723::{Canvas, Frequency, Mode, Pull};
use glowline_driver::{
    Invalid, Milliamps, Millis, Model, Ohms, Strap, is31fl3196a, is31fl3216, is31fl3723,
};
use glowline_sim::{Bus, BusError, LedFault, Part};
use support::*;

fn six_or_nine(model: Model) -> Bench<Is31fl3196a<Bus>> {
    bench_of(model, 0x64, |bus| {
        let driver = Is31fl3196a::new(bus, Strap::Gnd, is31fl3196a::Config::default());
        driver.with_model(model).unwrap()
    })
}

fn ring(model: Model) -> Bench<Is31fl3216<Bus>> {
    bench_of(model, 0x74, |bus| {
        Is31fl3216::new(bus, Strap::Gnd, is31fl3216::Config::default()).with_model(model).unwrap()
    })
}

fn matrix_driver(bus: Bus, config: is31fl3723::Config) -> Is31fl3723<Bus> {
    Is31fl3723::new(bus, Strap::Gnd, Strap::Gnd, config)
}

fn matrix_of(model: Model) -> Bench<Is31fl3723<Bus>> {
    bench_of(model, 0x50, |bus| matrix_driver(bus, Default::default()).with_model(model).unwrap())
}

/// The channels that give light, with their currents to a hundredth of a mA.
fn lit<D>(bench: &Bench<D>) -> Vec<(usize, f32)> {
    let currents = bench.chip.currents().into_iter().map(|ma| (ma * 100.0).round() / 100.0);
    currents.enumerate().filter(|(_, ma)| *ma > 0.0).collect()
}

#[test]
fn a_dot_walks_over_every_matrix() {
    let sixteen: Vec<usize> = (0x00..=0x0F).collect();
    for (model, first_row) in [
        (Model::IS31FL3723, &sixteen[..]),
        (Model::IS31FL3733, &sixteen),
        (Model::IS31FL3733B, &sixteen),
        (Model::IS31FL3736, &[0x00, 0x02, 0x04, 0x06, 0x08, 0x0A, 0x0C, 0x0E]),
        (Model::IS31FL3737, &[0, 1, 2, 3, 4, 5, 0x08, 0x09, 0x0A, 0x0B, 0x0C, 0x0D]),
    ] {
        let mut bench = matrix_of(model);
        bench.chip.brown_out(5);
        bench.driver.init().unwrap();
        bench.driver.set_pwm(0, 1).unwrap();
        bench.driver.set_pwm(0, 0).unwrap();
        assert_eq!(model.channels().count(), 12 * first_row.len());
        for (row, base) in (0x00..=0xB0).step_by(0x10).enumerate() {
            for (column, offset) in first_row.iter().enumerate() {
                let (channel, register) = (model.channel_at(row, column).unwrap(), base + offset);
                assert_eq!(model.position(channel), Some((row, column)));
                let sent = bench.sends(|chip| chip.set_pwm(channel, 0xFF));
                assert_eq!(sent, format!("{register:02X} FF"), "{model}");
                // The datasheets' worked example, at 20 kΩ.
                assert_eq!(lit(&bench), [(register, 3.27)], "{model}");
                bench.driver.set_pwm(channel, 0).unwrap();
            }
        }
        assert_eq!((model.channel_at(12, 0), model.channel_at(0, first_row.len())), (None, None));
    }
}

#[test]
fn a_dot_walks_over_every_output_of_the_3196a_family() {
    let registers = ["07", "08", "09", "0A", "0B", "0C", "0D", "0E", "0F"];
    for (model, outputs) in [
        (Model::IS31FL3196A, 6),
        (Model::IS31FL3196, 6),
        (Model::SN3196, 6),
        (Model::IS31FL3199, 9),
        (Model::SN3199, 9),
    ] {
        let mut bench = six_or_nine(model);
        bench.chip.brown_out(5);
        bench.driver.init().unwrap();
        for (out, register) in registers[..outputs].iter().enumerate() {
            let sent = bench.sends(|chip| chip.set_pwm(out, 0x80));
            assert_eq!((sent, lit(&bench)), (format!("{register} 80, 10 00"), vec![(out, 10.0)]));
            bench.driver.set_pwm(out, 0).unwrap();
        }
        let beyond = Invalid::Channel(outputs).into();
        assert_eq!(bench.refuses(|chip| chip.set_pwm(outputs, 1)), beyond);
        assert_eq!(bench.refuses(|chip| chip.set_duties(&vec![1; outputs + 1])), beyond);
        assert_eq!(bench.refuses(|chip| chip.set_enabled_outputs(1 << outputs)), beyond);
    }
}

#[test]
fn a_dot_walks_over_every_output_of_the_3216_family() {
    // Half of 20 mA and of 16.8 mA, the datasheets' examples at 100 kΩ.
    for (model, ma) in [(Model::IS31FL3216, 10.0), (Model::IS31FL3216A, 8.4)] {
        let mut bench = ring(model);
        bench.driver.init().unwrap();
        for (out, register) in (0x10..=0x1F).rev().enumerate() {
            let sent = bench.sends(|chip| chip.set_pwm(out, 0x80));
            assert_eq!((sent, lit(&bench)), (format!("{register:02X} 80, B0 00"), vec![(out, ma)]));
            bench.driver.set_pwm(out, 0).unwrap();
        }
    }
}

#[test]
fn the_3199_has_a_second_enable_register_and_takes_bursts() {
    let mut bench = six_or_nine(Model::IS31FL3199);
    let init = format!("00 00, 06 00, 03 00 00 00, 01 77 07, 07 {}, 10 00, 00 01", times("00", 9));
    assert_eq!(bench.sends(|chip| chip.init()), init);
    bench.driver.set_duties(&[128; 9]).unwrap();
    assert_eq!(bench.sends(|chip| chip.set_enabled_outputs(0b1_0000_1000)), "01 10 04, 10 00");
    assert_eq!(lit(&bench), [(3, 10.0), (8, 10.0)]);

    let blocks = |model: Model| [0x01, 0x07, 0x27].map(|first| model.writable_from(0, first));
    assert_eq!([Model::IS31FL3199, Model::SN3196].map(blocks), [[38, 32, 0], [1, 6, 0]]);

    bench.chip.brown_out(7);
    bench.bus.inject(0, BusError::DataNak(1));
    bench.driver.reset().unwrap();
    let registers: Vec<u8> = (0..0x26).map(|at| bench.chip.register(0, at).unwrap()).collect();
    assert_eq!((&registers[..3], &registers[3..]), (&[0, 0x77, 0x07][..], &[0; 0x23][..]));
}

#[test]
fn the_3216a_has_its_own_times_rates_and_currents() {
    let model = Model::IS31FL3216A;
    let delays =
        [5, 10, 19, 38, 76, 152, 304, 608].map(|ms| FrameDelay::nearest_on(model, Millis(ms)));
    assert_eq!(
        delays.map(FrameDelay::micros),
        [4870, 9500, 19_000, 38_000, 76_000, 152_000, 304_000, 608_000]
    );
    let mut bench = ring(model);
    bench.driver.init().unwrap();
    bench.driver.load_frames(&std::array::from_fn(|at| Frame::from([at as u8; 16]))).unwrap();
    assert_eq!(bench.sends(|chip| chip.play_frames(delays[5], 0)), "B6 A0 00, 00 00, 00 20");
    assert_eq!([151, 2, 152 * 6].map(|ms| bench.duties_after(ms, 16.8)[0]), [0, 1, 7]);
    // The datasheet's examples: B4h is 556 Hz, and 03h = 70h gives 21 mA.
    let rate = SampleRate::nearest_on(model, 556.0);
    assert_eq!(bench.sends(|chip| chip.play_audio_frames(rate)), "09 B4, 00 40");
    let scale = Scale::nearest_on(model, Milliamps(21.0), Ohms(100_000));
    assert_eq!(bench.sends(|chip| chip.set_scale(scale)), "03 70");
}

#[test]
fn only_the_dots_that_exist_are_switched_on() {
    for (model, row) in [(Model::IS31FL3736, [0x55, 0x55]), (Model::IS31FL3737, [0x3F, 0x3F])] {
        let mut bench = matrix_of(model);
        bench.driver.init().unwrap();
        let bytes: Vec<u8> = (0..24).map(|at| bench.chip.register(0, at).unwrap()).collect();
        assert_eq!(bytes, row.repeat(12));
        assert_eq!(bench.refuses(|chip| chip.set_pwm(7, 1)), Invalid::Channel(7).into());
    }
}

#[test]
fn a_3736_reports_a_fault_in_its_even_bits() {
    let mut bench = matrix_of(Model::IS31FL3736);
    bench.driver.init().unwrap();
    // SW1 and CS5 is D0 of 19h.
    bench.chip.set_fault(Model::IS31FL3736.channel_at(0, 4).unwrap(), Some(LedFault::Open));
    assert_eq!(bench.driver.detect(&mut bench.bus).unwrap().open[..2], [0x0100, 0]);
}

#[test]
fn a_3737_is_set_up_without_a_read_and_without_a_flash() {
    for seed in 0..20 {
        let mut bench = matrix_of(Model::IS31FL3737);
        bench.chip.brown_out(seed);
        let sent = bench.sends(|chip| chip.init());
        assert!(sent.starts_with("FE C5, FD 03, 00 00 00,") && sent.ends_with(", 00 01"), "{sent}");
        assert!(!sent.contains("read"));
        assert_eq!(lit(&bench), []);
    }
}

#[test]
fn the_3733_has_its_own_de_ghost_resistors() {
    let ohms = [0, 500, 1000, 2000, 4000, 8000, 16_000, 32_000].map(Ohms);
    assert!(Model::IS31FL3733.pull_resistors().eq(ohms));
    for (code, resistor) in (0..).zip(ohms) {
        let mut bench = matrix_of(Model::IS31FL3733);
        bench.driver = bench.driver.with_pulls(resistor, Ohms(1000)).unwrap();
        bench.driver.init().unwrap();
        assert_eq!([0x0F, 0x10].map(|at| bench.chip.register(3, at).unwrap()), [code, 2]);
    }
}

#[test]
fn a_model_refuses_what_it_lacks() {
    let usual = is31fl3723::Config::default();
    let refusal = |config, model| matrix_driver(Bus::new(400), config).with_model(model).err();
    let quiet = is31fl3723::Config { frequency: Frequency::Hz26700, ..usual };
    assert_eq!(refusal(quiet, Model::IS31FL3733), Some(Invalid::Frequency));
    assert_eq!(refusal(quiet, Model::IS31FL3733B), None);
    let strong = is31fl3723::Config { pull_up: Pull::Always3k, ..usual };
    assert_eq!(refusal(strong, Model::IS31FL3736), Some(Invalid::Pull(3000)));
    assert_eq!(refusal(usual, Model::IS31FL3199), Some(Invalid::Family));
    let strapped = Is31fl3723::new(Bus::new(400), Strap::Gnd, Strap::Scl, usual);
    assert_eq!(strapped.with_model(Model::IS31FL3737).err(), Some(Invalid::Address(0x51)));

    let unknown = Invalid::UnknownEngine.into();
    let mut bench = matrix_of(Model::IS31FL3737);
    assert_eq!(bench.refuses(|chip| chip.configure(quiet)), Invalid::Frequency.into());
    assert_eq!(bench.refuses(|chip| chip.set_modes(0, &[Mode::Engine1])), unknown);
    assert_eq!(bench.refuses(|chip| chip.start_breathing(&[None; 3])), unknown);
    let mut bench = six_or_nine(Model::IS31FL3199);
    assert_eq!(bench.refuses(|chip| chip.start_breathing(&[None; 2], &[0; 6])), unknown);
    assert_eq!(bench.refuses(|chip| chip.set_audio(Some(is31fl3196a::Audio::FastAgc))), unknown);
    assert_eq!(bench.refuses(|chip| chip.set_mark(Some(0))), unknown);
}

#[test]
fn a_canvas_is_spread_over_a_narrow_matrix() {
    let frame = Canvas(std::array::from_fn(|pixel| pixel as u8 + 1)).frame_for(Model::IS31FL3737);
    assert_eq!(frame[0x10..0x20], [17, 18, 19, 20, 21, 22, 0, 0, 23, 24, 25, 26, 27, 28, 0, 0]);
}

#[test]
fn the_simulator_has_every_model_at_the_same_addresses() {
    assert!(Model::IS31FL3737.addresses().eq([0x50, 0x55, 0x5A, 0x5F]));
    assert_eq!([Model::IS31FL3737, Model::IS31FL3736].map(Model::address_pins), [1, 2]);
    for &model in Model::ALL {
        let (bus, part) = (Bus::new(400), Part::named(model.name()).unwrap());
        assert!((0..0x80).filter(|&at| bus.attach(part, at).is_ok()).eq(model.addresses()));
        assert_eq!(bus.chips()[0].currents().len(), model.pwm_registers(), "{model}");
        assert_eq!(Model::named(&model.name().to_lowercase()), Some(model));
    }
}
