//! The relatives of the three chips, from the project file to the light. The register addresses
//! are literal: from the datasheets, and for the IS31FL3737 from QMK's driver.

mod support;

use glowline_pattern::project::*;
use support::*;

/// One chip of a model at its first address, with a single LED on every channel.
fn board_of(model: Model) -> Board {
    let mut board = Board::default();
    let address = Address(model.addresses().next().unwrap());
    board.chips.push(BoardChip { address, part: Part::of(model) });
    board.add_leds(0, false, usize::MAX);
    board
}

/// The page, and the PWM register of each LED of [`board_of`].
fn registers(model: Model) -> (u8, Vec<u8>) {
    let matrix = |row: &[u8]| {
        let rows = (0x00..=0xB0).step_by(0x10);
        (1, rows.flat_map(|base| row.iter().map(move |offset| base + offset)).collect())
    };
    match model.name() {
        "IS31FL3196A" | "IS31FL3196" | "SN3196" => (0, (0x07..=0x0C).collect()),
        "IS31FL3199" | "SN3199" => (0, (0x07..=0x0F).collect()),
        "IS31FL3216" | "IS31FL3216A" => (0, (0x10..=0x1F).rev().collect()),
        "IS31FL3723" | "IS31FL3733" | "IS31FL3733B" => (1, (0x00..=0xBF).collect()),
        "IS31FL3736" => matrix(&[0x00, 0x02, 0x04, 0x06, 0x08, 0x0A, 0x0C, 0x0E]),
        "IS31FL3737" => matrix(&[0, 1, 2, 3, 4, 5, 0x08, 0x09, 0x0A, 0x0B, 0x0C, 0x0D]),
        _ => panic!("add the registers of the {model}"),
    }
}

#[test]
fn a_dot_walks_over_every_led_of_every_model() {
    for model in [Model::IS31FL3733, Model::IS31FL3733B, Model::IS31FL3736] {
        let (page, registers) = registers(model);
        // Each LED has a duty of its own, so that a wrong register cannot hold the right one.
        let duty = |led: usize| 50 + led as u8;
        let frame = |lit: usize| -> Vec<u8> {
            (0..registers.len()).map(|led| if led == lit { duty(led) } else { 0 }).collect()
        };
        let rows: Vec<_> = (0..registers.len()).map(|lit| (100, frame(lit))).collect();
        let project = Project::new("Walk", board_of(model), vec![frames(&rows)]);
        let project = Project::from_json(project.to_json().as_bytes()).unwrap();
        let mut playback = play(&project);
        for (led, &register) in registers.iter().enumerate() {
            assert_eq!(duties_at(&mut playback, 100 * led as u64 + 50), frame(led), "{model}");
            let held = playback.bus().chips()[0].register(page, register);
            assert_eq!(held, Some(duty(led)), "{model}, LED {led}");
        }
    }
}

#[test]
fn a_model_is_written_only_where_it_is_not_the_usual_one() {
    let file =
        |model| Project::new("Test", board_of(model), vec![frames(&[(1, vec![1])])]).to_json();
    let (usual, other) = (file(Model::IS31FL3723), file(Model::IS31FL3733));
    assert!(usual.contains("\"version\": 1") && !usual.contains("model"));
    assert!(other.contains("\"version\": 2") && other.contains("\"model\": \"IS31FL3733\""));
}

#[test]
fn a_setting_that_a_model_lacks_is_named() {
    let project = Project::new("Test", board_of(Model::IS31FL3736), vec![frames(&[(1, vec![1])])]);
    for (right, wrong, expected) in [
        ("IS31FL3736", "IS31FL3731", "\"IS31FL3731\" is not a model; choose from [IS31FL3196A, "),
        ("IS31FL3736", "sn3199", "model: the settings of an SN3199 go under \"is31fl3196a\""),
        ("8400", "26700", "pwm_hz: an IS31FL3736 has one PWM frequency; leave this at 8400"),
        ("\"32k\"", "\"3k\"", "pull_up: an IS31FL3736 has no resistor of 3000 ohms"),
        (
            "[2]",
            "[3]",
            "leds[1].channels: an IS31FL3736 has no channel 3; those of SW1 are [0, 2, ",
        ),
        ("\"version\": 2", "\"version\": 1", "is31fl3723.model: version 1 does not have this"),
    ] {
        let text = project.to_json().replace(right, wrong);
        let message = Project::from_json(text.as_bytes()).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}
