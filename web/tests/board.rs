//! Describing a board, and painting on it.

mod support;

use glowline_editor::Action::*;
use glowline_editor::Surface::Stage;
use glowline_editor::*;
use glowline_pattern::project::*;
use support::User;

fn with_chip(chip: Chip) -> User {
    let mut user = User(Editor::new(blank_project()));
    user.act([AddChip(chip)]);
    user
}

/// The numbers of an IS31FL3216's lit outputs, from its registers: OUTn is at 20h - n.
fn lit_outputs(user: &User, at_ms: u64) -> Vec<u8> {
    let chip = user.play_to(at_ms).bus().chip(0x74).unwrap();
    (1..=16).filter(|out| chip.register(0, 0x20 - out) != Some(0)).collect()
}

#[test]
fn a_letter_f_lands_on_the_right_outputs_of_a_serpentine_with_a_gap() {
    //  1  2  3
    //  6  5  4
    //  7  .  9
    // 12 11 10
    let mut user = with_chip(Chip::Is31fl3216);
    user.set("Add LEDs/Kind", "Mono")
        .set("Add LEDs/Count", "12")
        .set("Add LEDs/Shape", "Serpentine");
    user.set("Add LEDs/Columns", "3")
        .click("Add LEDs/Add LEDs")
        .set("LEDs/Selected", "8")
        .click("LED/Delete");
    user.set("Compiler/Use engines", "false").act([SetMode(Mode::Patterns)]).add("Painted frames");
    for (from, to) in [([0.0, 0.0], [2.0, 0.0]), ([0.0, 0.0], [0.0, 3.0]), ([0.0, 1.0], [1.0, 1.0])]
    {
        user.drag(Stage, from, to);
    }
    assert_eq!(lit_outputs(&user, 0), [1, 2, 3, 5, 6, 7, 12]);

    user.click("Frame/Add")
        .drag(Stage, [0.0, 2.0], [0.0, 2.0])
        .click("Frame/Duplicate")
        .click("Pixels/Down");
    user.click("Frame/Duplicate").click("Pixels/Left").click("Frame/Duplicate").click("Pixels/Up");
    assert_eq!([128, 256, 384, 512].map(|at_ms| lit_outputs(&user, at_ms)), [[7], [12], [10], [9]]);
}

#[test]
fn fill_stops_at_a_line_and_the_eraser_clears() {
    let mut user = User::on(Template::Mono3723);
    user.add("Painted frames").act([SetTool(Tool::Line)]).drag(Stage, [2.0, 0.0], [0.0, 2.0]);
    assert_eq!(user.field("Brush/Lit LEDs").value, "3, 18, 33");
    user.act([SetTool(Tool::Fill)]).drag(Stage, [0.0; 2], [0.0; 2]);
    user.act([SetTool(Tool::Eraser)]).drag(Stage, [1.0, 0.0], [1.0, 0.0]);
    assert_eq!(user.field("Brush/Lit LEDs").value, "1, 3, 17-18, 33");
}

#[test]
fn rgb_and_grb_leds_show_the_same_red() {
    let mut user = with_chip(Chip::Is31fl3216);
    user.click("Add LEDs/Add LEDs")
        .act([Select(Selection::Chip(0))])
        .set("Add LEDs/Kind", "GRB")
        .click("Add LEDs/Add LEDs");
    user.act([Cancel])
        .set("Compiler/Use engines", "false")
        .act([SetMode(Mode::Patterns)])
        .add("Blink")
        .set("Clip/Colour", "ff0000");
    assert_eq!(lit_outputs(&user, 0), [1, 5]);
}

#[test]
fn straps_give_the_address_and_conflicts_show_at_their_fields() {
    let mut user = with_chip(Chip::Is31fl3723);
    user.set("IS31FL3723/ADDR2 tied to", "SDA").set("IS31FL3723/ADDR1 tied to", "SCL");
    assert_eq!(user.project().board.chips[0].address, Address(0x59));
    user.act([AddChip(Chip::Is31fl3196a), AddChip(Chip::Is31fl3196a)])
        .set("IS31FL3196A/AD tied to", "GND");
    assert!(
        user.field("IS31FL3196A/AD tied to")
            .problem
            .unwrap()
            .contains("Two chips have the address 0x64")
    );
    assert_eq!(user.project().board.bus_khz, 400);
    user.set("Add LEDs/Count", "2")
        .click("Add LEDs/Add LEDs")
        .set("LEDs/Selected", "1")
        .set("LED/Blue", "OUT5");
    assert_eq!(user.field("LED/Blue").problem.unwrap(), "led2 also uses this channel.");
}

#[test]
fn groups_tracks_and_frames_stay_on_their_leds() {
    let mut user = User::on(Template::Mono3216);
    user.act([SetMode(Mode::Board), SelectLeds(vec![5, 3, 1])])
        .set("LEDs/Make a group", "")
        .act([SetMode(Mode::Patterns)]);
    user.add("Painted frames")
        .set("Brush/Lit LEDs", "2, 4")
        .act([SetMode(Mode::Board), Select(Selection::Group(0))]);
    user.set("Group/Name", "Odd").act([SelectLeds(vec![0, 3]), Delete]);
    assert_eq!(lit_outputs(&user, 0), [2]);
    assert_eq!(lit_outputs(user.act([Select(Selection::Group(0)), Delete]), 0), [2]);
}

#[test]
fn leds_are_dragged_in_quarters_of_their_pitch() {
    let mut user = User::on(Template::Mono3196a);
    user.act([SetMode(Mode::Board)]).drag(Stage, [0.6, -1.0], [2.4, 1.0]).drag(
        Stage,
        [1.0, 0.0],
        [1.1, 1.3],
    );
    let heights: Vec<f64> = user.project().board.leds.iter().map(|led| led.y).collect();
    assert_eq!(heights, [0.0, 1.25, 1.25, 0.0, 0.0, 0.0]);
}

#[test]
fn another_model_keeps_each_leds_lines_or_is_refused() {
    let mut user = User::on(Template::Mono3736);
    user.act([SetMode(Mode::Board), Select(Selection::Chip(0))]);
    user.set("IS31FL3736/SW pull-up", "2 kΩ").set("IS31FL3736/ADDR1 tied to", "SCL");
    user.set("IS31FL3736/Model", "IS31FL3737").set("IS31FL3737/ADDR tied to", "SDA");
    // SW2 and CS7 was 1Ch.
    let board = &user.project().board;
    assert_eq!(
        (board.chips[0].address, &board.leds[14].channels[..]),
        (Address(0x5A), &[0x18][..])
    );

    user.set("IS31FL3737/Model", "IS31FL3723");
    let Part::Is31fl3723(settings) = user.project().board.chips[0].part else { unreachable!() };
    assert_eq!((settings.pull_ohms(), user.project().check()), ([3000, 32_000], Ok(())));

    let mut user = User::on(Template::Mono3199);
    user.act([SetMode(Mode::Board), Select(Selection::Chip(0))]);
    let refusal = user.try_set("IS31FL3199/Model", "SN3196").unwrap_err();
    assert_eq!(refusal, "An SN3196 has no OUT7; move or delete the LED \"led7\" first.");
    assert_eq!(user.project().board, Template::Mono3199.board());
}

#[test]
fn a_gpio_pin_gets_no_led() {
    let mut user = with_chip(Chip::Is31fl3216);
    user.set("IS31FL3216/OUT10 is", "Input").set("Add LEDs/Kind", "Mono");
    user.set("Add LEDs/Count", "15").click("Add LEDs/Add LEDs");
    let channels: Vec<u8> = user.project().board.leds.iter().map(|led| led.channels[0]).collect();
    assert_eq!(channels[7..11], [7, 8, 10, 11]);
}
