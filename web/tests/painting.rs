//! Painting on a matrix of 16 by 12, and how the stage shows it.

mod support;

use glowline_editor::Action::*;
use glowline_editor::camera::Camera;
use glowline_editor::vision::Vision;
use glowline_editor::*;
use glowline_pattern::project::*;
use support::User;

/// An L of three by two at the top left, selected, and a dot to its right.
fn sprite() -> User {
    let mut user = User::on(Template::Mono3723);
    user.add("Painted frames").set("Brush/Lit LEDs", "1, 17-19, 21").act([SetTool(Tool::Select)]);
    user.drag(Surface::Stage, [-0.5, -0.5], [2.4, 1.4]);
    user
}

/// The top left corner of the frame.
fn picture(user: &User) -> Vec<String> {
    let colors = user.0.draft.easel(user.0.tools.playhead_ms).unwrap().colors;
    let row = |row: &[Color]| {
        row[..6].iter().map(|&one| if one == Color::BLACK { '.' } else { '#' }).collect()
    };
    colors.chunks(16).take(3).map(row).collect()
}

#[test]
fn keys_act_on_the_selected_pixels_and_leave_the_clip() {
    let mut user = sprite();
    let spans = user.spans();
    assert_eq!(picture(user.act([Nudge(0, 1)])), ["......", "#...#.", "###..."]);
    assert_eq!(picture(user.act([Delete])), ["......", "....#.", "......"]);
    assert_eq!(user.spans(), spans);
}

#[test]
fn pixels_pass_over_others_and_off_the_edge_unharmed() {
    let mut user = sprite();
    user.act([Nudge(2, 0), Nudge(-4, 0), Nudge(2, 0)]);
    assert_eq!(picture(&user), ["#.....", "###.#.", "......"]);
}

#[test]
fn pixels_are_dragged_flipped_and_turned() {
    let mut user = sprite();
    assert_eq!(
        picture(user.act([Turn(glowline_editor::Turn::FlipAcross)])),
        ["..#...", "###.#.", "......"]
    );
    assert_eq!(
        picture(user.act([Turn(glowline_editor::Turn::FlipDown)])),
        ["###...", "..#.#.", "......"]
    );
    assert_eq!(picture(user.click("Pixels/Rotate")), ["..#...", "..#.#.", ".##..."]);
    user.click("Pixels/Rotate").click("Pixels/Rotate").click("Pixels/Rotate");
    user.drag(Surface::Stage, [1.0, 0.0], [2.2, 0.9]);
    assert_eq!(picture(&user), ["......", ".####.", "...#.."]);
}

#[test]
fn pixels_are_copied_to_another_frame_which_is_moved_first() {
    let mut user = sprite();
    user.act([Copy])
        .click("Frame/Add")
        .act([Paste, Reorder { list: List::Frames, from: 1, to: 0 }]);
    assert_eq!(user.0.tools.playhead_ms, 0);
    assert_eq!(picture(&user), ["#.....", "###...", "......"]);
}

#[test]
fn a_rectangle_is_drawn_in_a_colour_that_was_picked() {
    let mut user = User::on(Template::Mono3723);
    user.add("Painted frames").set("Brush/Brightness", "40").set("Brush/Lit LEDs", "1");
    user.set("Brush/Brightness", "0").act([SetTool(Tool::Eyedropper)]);
    user.drag(Surface::Stage, [0.0; 2], [0.0; 2]).act([SetTool(Tool::Rectangle)]);
    user.drag(Surface::Stage, [5.2, 2.1], [2.0, 0.0]);
    assert_eq!(user.0.tools.brush, Color([102; 3]));
    assert_eq!(picture(&user), ["#.####", "..#..#", "..####"]);
}

#[test]
fn zooming_keeps_what_is_under_the_pointer() {
    let mut camera = Camera::default();
    camera.zoom_by(2.0, [100.0, -40.0]);
    assert_eq!(camera, Camera { zoom: 2.0, pan: [-100.0, 40.0] });
}

#[test]
fn every_vision_sees_white_and_a_deuteranope_sees_red_and_green_as_yellow() {
    let board = Template::Rgb3196a.board();
    for (vision, name) in Vision::ALL {
        let seen = vision.see(&board, vec![200.0; 6]);
        assert!(seen.iter().all(|level| (level - 200.0).abs() < 0.1), "{name}: {seen:?}");
    }
    let seen = Vision::Deuteranopia.see(&board, vec![255.0, 0.0, 0.0, 0.0, 255.0, 0.0]);
    for led in seen.chunks(3) {
        assert!((1.2..1.4).contains(&(led[0] / led[1])) && led[2] < 0.1 * led[1], "{led:?}");
    }
}
