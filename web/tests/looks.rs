//! Fades, gradients, named colours and formulas.

mod support;

use glowline_editor::Action::*;
use glowline_editor::gallery::sample;
use glowline_editor::*;
use glowline_pattern::project::*;
use glowline_pattern::still;
use support::User;

fn clip(user: &User, place: usize) -> &Clip {
    user.0.draft.clip(ClipId(0, place)).unwrap()
}

#[test]
fn fades_are_dragged_by_their_handles_and_stay_at_the_ends_of_a_split() {
    let mut user = User::on(Template::Rgb3216);
    let sheet = user.add("Wave").0.tools.sheet;
    let handle = |at_ms| [sheet.x(at_ms), Sheet::TITLE];
    user.drag(Surface::Lanes, handle(0), handle(300)).drag(
        Surface::Lanes,
        handle(2000),
        handle(1500),
    );
    user.set("Clip/Opacity", "40").act([Seek(1000), Split]);
    let fades = |place| {
        (
            clip(&user, place).fade_in_ms,
            clip(&user, place).fade_out_ms,
            clip(&user, place).opacity_percent,
        )
    };
    assert_eq!([fades(0), fades(1)], [(300, 0, 40), (0, 500, 40)]);
}

#[test]
fn a_new_overlap_cross_fades_and_an_old_one_stays_hard() {
    let mut user = User::on(Template::Rgb3216);
    user.add("Wave").act([Duplicate]);
    user.drag(Surface::Lanes, user.title(0, 3000), user.title(0, 2000));
    assert_eq!(user.0.draft.pattern().tracks[0].cross_fades()[1], 1000..2000);
    user.set("Track/Cross-fade", "false").act([Nudge(-1, 0)]);
    assert!(!user.0.draft.pattern().tracks[0].cross_fade);
}

#[test]
fn stops_are_added_in_the_widest_gap_and_stay_in_order() {
    let mut user = User::on(Template::Rgb3216);
    user.add("Comet")
        .click("Clip/Use a gradient")
        .click("Clip/Add a stop")
        .click("Clip/Add a stop");
    let places = |user: &User| -> Vec<u32> {
        clip(user, 0).gradient.iter().map(|stop| stop.at_percent).collect()
    };
    assert_eq!(places(&user), [0, 25, 50, 100]);
    assert_eq!(places(user.set("Clip/Place 2", "70").click("Clip/Delete stop 1")), [70, 70, 100]);
    assert_eq!(places(user.set("Clip/Kind", "Audio")), [0; 0]);
    assert_eq!(places(user.set("Clip/Kind", "Comet")), [70, 70, 100]);
}

#[test]
fn a_named_colour_changes_everywhere_in_one_step() {
    let mut user = User::on(Template::Rgb3216);
    user.add("Blink")
        .set("Clip/Colour", "#ff8000")
        .click("Named colours/Name a colour")
        .set("Named colours/Name 1", "brand");
    user.act([AddPattern])
        .add("Comet")
        .set("Clip/Background", "brand")
        .set("Named colours/Colour 1", "#7a3cff");
    assert_eq!(user.field("Clip/Background").value, "#7a3cff");
    assert!(user.try_set("Named colours/Colour 1", "#00c8ff").unwrap_err().contains("elsewhere"));
    let first = |user: &mut User| user.act([OpenPattern(0), SelectAll]).field("Clip/Colour").value;
    assert_eq!([first(&mut user), first(user.act([Undo]))], ["#7a3cff", "#ff8000"]);
}

#[test]
fn a_formula_with_a_fault_is_marked_there_and_the_last_good_one_plays() {
    let mut user = User::on(Template::Mono3196a);
    user.add("Formula").set("Clip/Formula", "i == 2");
    let refusal = user.try_set("Clip/Formula", "a = 1\na + wobble(x)").unwrap_err();
    assert!(
        refusal.starts_with("Line 2: ") && refusal.ends_with("\na + wobble(x)\n    ^^^^^^"),
        "{refusal}"
    );
    assert_eq!(user.play_to(0).duties().iter().position(|&duty| duty > 0), Some(2));
}

#[test]
fn every_thumbnail_of_the_gallery_is_lit() {
    for kind in ClipKind::all() {
        let project = sample(&blank_project(), kind);
        let is_lit = |at_ms| still(&project, 0, at_ms).unwrap().iter().any(|&duty| duty > 50);
        assert!((0..4000).step_by(100).any(is_lit), "{}", kind.label());
    }
}
