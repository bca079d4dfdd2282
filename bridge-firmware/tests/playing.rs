//! What a host can make the bridge do, on simulated chips in virtual time.

mod support;

use glowline_bridge::VirtualBridge;
use glowline_pattern::project::*;
use glowline_protocol::client::{Client, LinkError};
use glowline_protocol::link::{Pins, Refusal, State};
use glowline_sim::{LedFault, Part as Simulated, Pin};
use support::*;

#[test]
fn it_plays_switches_pauses_seeks_and_stops() {
    for mut rig in Rig::playing_each_format(two_patterns(mixed())) {
        rig.shows(125, 10, 2);
        rig.play(1);
        rig.shows(60, 100, 1);
        wait(rig.client.set_paused(true)).unwrap();
        rig.shows(900, 100, 1);
        assert_eq!((rig.status().state, rig.status().position_ms), (State::Paused, 60));
        wait(rig.client.seek(600_000 + 160)).unwrap();
        rig.shows(1000, 100, 3);
        wait(rig.client.set_paused(false)).unwrap();
        rig.shows(1060, 100, 4);
        assert_eq!(
            (rig.status().position_ms, rig.status().late_frames, rig.status().bus_errors),
            (600_220, 0, 0)
        );
        wait(rig.client.stop()).unwrap();
        assert!(rig.at(2000).iter().all(|&duty| duty == 0));
        assert_eq!(wait(rig.client.seek(5)), Err(Refusal::NotPlaying.into()));
        assert_eq!(wait(rig.client.play(2)), Err(Refusal::NoPattern(2).into()));
    }
}

#[test]
fn frames_of_17_ms_do_not_drift_in_ten_minutes() {
    let board = Template::Mono3216.board();
    for mut rig in Rig::playing_each_format(Project::new(
        "Drift",
        board.clone(),
        vec![counting(&board, 1, 7, 17)],
    )) {
        // 5042 passes of 119 ms end at 599,998 ms.
        rig.shows(599_997, 1, 6);
        rig.shows(599_999, 1, 0);
        assert_eq!(rig.status().late_frames, 0);
    }
}

#[test]
fn an_outro_plays_when_the_host_says_to_finish() {
    let mut project = two_patterns(Template::Mono3196a.board());
    project.patterns[0].plays = Plays::Loop { start_ms: 50, end_ms: 150 };
    for mut rig in Rig::playing_each_format(project) {
        rig.shows(1075, 10, 1);
        wait(rig.client.finish()).unwrap();
        rig.shows(1175, 10, 3);
        rig.shows(5000, 10, 4);
        assert_eq!(rig.status().state, State::Finished);
    }
}

#[test]
fn live_frames_replace_an_engine_and_send_only_changes() {
    for mut rig in Rig::playing_each_format(Project::starter(Template::Mono3196a)) {
        wait(rig.client.live(0x64, &[1, 2, 3, 4, 5, 6])).unwrap();
        let before = rig.bridge.bus().clocks();
        wait(rig.client.live(0x64, &[1, 2, 9, 4, 5, 6])).unwrap();
        assert_eq!(rig.bridge.bus().clocks() - before, 2 * 29);
        assert_eq!((rig.at(700), rig.status().state), (vec![1, 2, 9, 4, 5, 6], State::Live));
        for (address, duties) in [(0x64, &[0; 7][..]), (0x65, &[0; 6]), (0x20, &[])] {
            assert_eq!(
                wait(rig.client.live(address, duties)),
                Err(Refusal::WrongChip(address).into())
            );
        }
    }
}

#[test]
fn the_breathing_mark_drives_the_colours() {
    let mut project = Project::starter(Template::Rgb3196a);
    let Part::Is31fl3196a(settings) = &mut project.board.chips[0].part else { panic!() };
    settings.mark_wired = true;
    let stops = [
        (0, [0; 3]),
        (520, [255, 0, 0]),
        (1040, [0; 3]),
        (1300, [0; 3]),
        (1820, [128, 0, 255]),
        (2340, [0; 3]),
    ];
    let keys =
        stops.map(|(at_ms, color)| Keyframe { at_ms, color: Color(color), ease: Easing::Breath });
    project.patterns[0] = Pattern::of("Two", 2600, Content::Keyframes(keys.into()));
    for rig in Rig::playing_each_format(project) {
        assert_eq!(rig.at(26_000 + 520)[..3], [255, 0, 0]);
        assert_eq!(rig.at(26_000 + 1820)[..3], [56, 0, 255]);
    }
}

#[test]
fn sixteen_matrices_play_and_a_slower_chip_slows_the_bus() {
    let mut board = Template::Mono3723.board();
    board.chips = (0x50..=0x5F)
        .map(|address| BoardChip { address: Address(address), ..board.chips[0].clone() })
        .collect();
    board.leds.iter_mut().enumerate().for_each(|(index, led)| led.chip = index % 16);
    let mut rig = Rig::new(two_patterns(board));
    rig.bridge.bus().attach(Simulated::Is31fl3216, 0x77).unwrap();
    rig.play(0);
    rig.shows(75, 10, 1);
}

#[test]
fn a_scan_writes_no_data_and_reads_nothing() {
    let bridge = VirtualBridge::new([0x5F, 0x65, 0x74]);
    bridge.bus().attach(Simulated::Eeprom, 0x50).unwrap();
    bridge.bus().record();
    let scan = wait(wait(Client::connect(bridge.clone(), 1)).unwrap().scan()).unwrap();
    assert_eq!((scan.present, scan.declared), (vec![0x50, 0x5F, 0x65, 0x74], vec![]));
    assert!(
        bridge
            .bus()
            .take_transfers()
            .iter()
            .all(|transfer| !transfer.read && transfer.data.len() <= 1)
    );
    assert_eq!(bridge.bus().violations(), []);
}

#[test]
fn detection_finds_faults_and_restores_what_was_playing() {
    let mut rig = Rig::playing(two_patterns(mixed()));
    let chip = rig.bridge.bus().chip(0x51).unwrap();
    chip.set_fault(33, Some(LedFault::Open));
    chip.set_fault(191, Some(LedFault::Short));
    let faults = wait(rig.client.diagnose(0x51)).unwrap();
    assert_eq!(faults.open, [0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
    assert_eq!(faults.short, [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x8000]);
    rig.shows(125, 10, 2);
    assert_eq!(wait(rig.client.diagnose(0x64)), Err(Refusal::WrongChip(0x64).into()));
    assert_eq!(wait(rig.client.diagnose(0x52)), Err(Refusal::NoChip(0x52).into()));

    let mut breathing = Rig::playing(Project::starter(Template::Mono3723));
    wait(breathing.client.diagnose(0x50)).unwrap();
    assert_eq!(breathing.at(840), [255; 192]);
}

#[test]
fn gpio_is_written_and_read_and_outlasts_a_power_cut() {
    let mut rig = Rig::playing(two_patterns(Template::Mono3216.board()));
    let chip = rig.bridge.bus().chip(0x74).unwrap();
    let pins = Pins { gpio: 0b11, input: 0b10, high: 0b01 };
    assert_eq!(wait(rig.client.gpio(0x74, Some(pins))), Ok(0));
    chip.drive(Pin::Out(10), true);
    assert!(rig.status().interrupt);
    assert_eq!(wait(rig.client.gpio(0x74, None)), Ok(0b10));
    assert!(!rig.status().interrupt);
    chip.set_power(false);
    rig.at(100);
    chip.set_power(true);
    rig.at(300);
    assert_eq!(chip.level(Pin::Out(9)), Some(true));
}

#[test]
fn a_missing_chip_is_named() {
    let mut rig = Rig::new(two_patterns(mixed()));
    rig.bridge.bus().chip(0x64).unwrap().set_power(false);
    assert_eq!(wait(rig.client.play(0)), Err(LinkError::Refused(Refusal::NoChip(0x64))));
    assert_eq!(rig.status().missing, Some(0x64));
}
