//! The bridge on the relatives of the three chips, and on a board with GPIO pins.

mod support;

use glowline_pattern::project::*;
use glowline_sim::Pin;
use support::*;

/// Cuts the first chip's power for a while, and leaves noise in its registers.
fn dip(rig: &Rig) {
    let chip = &rig.bridge.bus().chips()[0];
    chip.set_power(false);
    rig.at(700);
    chip.brown_out(3);
}

#[test]
fn each_relative_plays_recovers_and_shows_live_frames() {
    use Template::*;
    for template in [Mono3199, Mono3216a, Mono3733, Mono3736, Mono3737] {
        let mut rig = Rig::playing(two_patterns(template.board()));
        rig.shows(75, 10, 1);
        dip(&rig);
        rig.shows(1175, 10, 3);

        let (board, mut expected) = (&rig.project.board, vec![0; rig.project.board.leds.len()]);
        let mut duties = vec![0; board.chips[0].part.model().pwm_registers()];
        duties[usize::from(board.leds.last().unwrap().channels[0])] = 77;
        *expected.last_mut().unwrap() = 77;
        wait(rig.client.live(board.chips[0].address.0, &duties)).unwrap();
        assert_eq!(rig.at(1300), expected, "{template:?}");
        assert_eq!(rig.bridge.bus().violations(), []);
    }
}

#[test]
fn a_declared_gpio_pin_is_one_again_after_a_power_cut() {
    let mut board = Template::Mono3216.board();
    board.leds.pop();
    let Part::Is31fl3216(settings) = &mut board.chips[0].part else { unreachable!() };
    settings.gpio.0[7] = PinMode::High;
    let rig = Rig::playing(two_patterns(board));
    dip(&rig);
    rig.shows(1175, 10, 3);
    assert_eq!(rig.bridge.bus().chips()[0].level(Pin::Out(16)), Some(true));
}
