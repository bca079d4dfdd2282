//! Boards beyond their datasheets' ratings warn, and still compile.

mod support;

use glowline_pattern::compile;
use glowline_pattern::project::*;
use support::*;

/// Each warning as "place: cause", of a board that must compile.
fn warnings(board: Board) -> Vec<String> {
    let project = Project::new("Test", board, vec![frames(&[(100, vec![255])])]);
    compile(&project).unwrap();
    let warnings = project.board.warnings().into_iter();
    warnings.map(|warning| format!("{}: {}", warning.place, warning.cause)).collect()
}

#[track_caller]
fn warns_once(board: Board, words: &[&str]) {
    let warnings = warnings(board);
    let is_right = warnings.len() == 1 && words.iter().all(|word| warnings[0].contains(word));
    assert!(is_right, "{warnings:#?}");
}

/// A template's board, with a change to its first chip.
fn first_chip(template: Template, change: impl FnOnce(&mut Part)) -> Board {
    with(template.board(), |board| change(&mut board.chips[0].part))
}

fn matrix(part: &mut Part) -> &mut Settings3723 {
    let Part::Is31fl3723(settings) = part else { panic!("not a matrix") };
    settings
}

#[test]
fn no_template_or_example_warns() {
    let templates = Template::ALL.iter().map(|template| template.board());
    for board in templates.chain(examples().into_iter().map(|project| project.board)) {
        assert_eq!(board.warnings(), []);
    }
}

#[test]
fn a_3216_warns_below_100_kilohms() {
    let project = Project::from_json(include_bytes!("boards/low-r-ext.glow.json")).unwrap();
    let place = "board.chips[0].part.is31fl3216.r_ext_ohms";
    warns_once(project.board, &[place, "10 kΩ", "200 mA", "less than 100 kΩ damages"]);
    for (ohms, count) in [(1, 1), (4700, 1), (99_999, 1), (100_000, 0)] {
        let board = first_chip(Template::Mono3216, |part| {
            let Part::Is31fl3216(settings) = part else { unreachable!() };
            (settings.r_ext_ohms, settings.scale_percent) = (ohms, 200);
        });
        assert_eq!(warnings(board).len(), count, "{ohms}");
    }
}

#[test]
fn a_matrix_warns_above_42_ma_a_column() {
    let board = |ohms, current| {
        first_chip(Template::Mono3723, |part| {
            (matrix(part).r_iset_ohms, matrix(part).global_current) = (ohms, current);
        })
    };
    // 840 / 5 x 255 / 256.
    warns_once(board(5000, 255), &["r_iset_ohms", "167 mA", "rated for 42 mA"]);
    warns_once(board(10_000, 129), &["R_ISET of 10 kΩ"]);
    assert_eq!(warnings(board(10_000, 128)), [""; 0]);
}

#[test]
fn the_supply_and_the_air_are_held_against_each_model() {
    let board = |template: Template, volts, forward_volts, celsius| {
        with(template.board(), |board| {
            let supply = &mut board.supply;
            (supply.volts, supply.forward_volts, supply.ambient_celsius) =
                (volts, forward_volts, celsius);
        })
    };
    // Eight chips of one model complain once.
    warns_once(board(Template::Wall3723, 12.0, 3.0, 25.0), &["supply.volts", "2.7 to 5.5 V"]);
    warns_once(board(Template::Mono3216, 2.6, 1.8, 25.0), &["supply.volts", "2.6 V"]);
    warns_once(board(Template::Mono3196a, 3.3, 3.0, 25.0), &["forward_volts", "0.4 V of headroom"]);
    warns_once(board(Template::Mono3723, 5.0, 6.0, 25.0), &["0.6 V of headroom"]);
    warns_once(board(Template::Mono3216, 5.0, 3.0, 86.0), &["ambient_celsius", "-40 to 85 °C"]);
    warns_once(board(Template::Mono3723, 5.0, 3.0, 150.0), &["-40 to 125 °C"]);
    warns_once(board(Template::Mono3196a, 5.0, 3.0, -55.0), &["-55 °C"]);
    for at_the_limits in
        [board(Template::Mono3196a, 2.7, 2.3, 85.0), board(Template::Mono3723, 5.5, 4.9, 125.0)]
    {
        assert_eq!(warnings(at_the_limits), [""; 0]);
    }
}

#[test]
fn a_slave_needs_a_master_with_the_same_clock() {
    for template in [Template::Mono3196a, Template::Mono3216, Template::Mono3723] {
        let board = first_chip(template, |part| match part {
            Part::Is31fl3196a(settings) => settings.slave = true,
            Part::Is31fl3216(settings) => settings.slave = true,
            Part::Is31fl3723(settings) => settings.sync = SyncRole::Slave,
        });
        warns_once(board, &["is a slave", "no master"]);
    }
    let wall = |change: fn(&mut Settings3723)| {
        with(Template::Wall3723.board(), |board| change(matrix(&mut board.chips[3].part)))
    };
    let words = ["chips[3].part.is31fl3723.sync", "at 0x53", "another PWM frequency"];
    warns_once(wall(|settings| settings.pwm_hz = 26_700), &words);
    warns_once(wall(|settings| settings.model = Model::IS31FL3733), &words);
    assert_eq!(warnings(wall(|settings| settings.model = Model::IS31FL3733B)), [""; 0]);
}

#[test]
fn a_mark_that_would_take_a_slaves_clock_warns() {
    let project = Project::from_json(include_bytes!("boards/mark-and-slave.glow.json")).unwrap();
    warns_once(project.board, &["chips[0].part.is31fl3196a.mark_wired", "unused", "at 0x65 needs"]);
}

#[test]
fn the_report_has_the_pulse_beside_the_mean_over_the_scan() {
    // One row at a duty of 64, and one dot of another at 255.
    let mut frame = vec![0; 192];
    frame[16..32].fill(64);
    frame[100] = 255;
    let power = report_of(&project(Template::Mono3723, frames(&[(100, frame)]))).power;
    // I_OUT is 42 x 255 / 256 mA. The mean is (16 x 64 + 255) / 256 of it, over 12.75.
    assert!((power.pulsed_ma - 669.375).abs() < 0.01 && (power.peak_ma - 16.39).abs() < 0.01);
    assert_eq!(power.chips[0].pulsed_ma, power.pulsed_ma);

    let three = frames(&[(100, vec![1, 0, 128, 0, 255, 0])]);
    let power = report_of(&project(Template::Mono3196a, three)).power;
    assert_eq!((power.pulsed_ma, power.peak_ma), (60.0, 30.0));
}

#[test]
fn the_report_holds_heat_against_the_models_own_package() {
    // 100 K over 24.96 K/W.
    let heat = report_of(&Project::starter(Template::Mono3736)).power.chips[0];
    assert!((heat.limit_watts.unwrap() - 4.006).abs() < 0.001);
}
