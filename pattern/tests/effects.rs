//! What effects and text draw.

mod support;

use glowline_pattern::project::*;
use glowline_pattern::{render, scroll_ms};
use support::*;

fn at(project: &Project, ms: u32) -> Vec<u8> {
    render(project, 0).unwrap().at(ms).to_vec()
}

fn picture(duties: &[u8]) -> Vec<String> {
    let row = |row: &[u8]| row[..6].iter().map(|&duty| if duty > 0 { '#' } else { '.' }).collect();
    duties.chunks(16).map(row).filter(|row: &String| row.contains('#')).collect()
}

#[test]
fn an_effect_is_at_the_same_place_at_any_frame_rate() {
    for &motion in Motion::ALL {
        let content = Content::Effect(Effect::new(motion, Color([255, 90, 20])));
        let after_a_second = |frame_ms| {
            at(
                &project(
                    Template::Rgb3723,
                    with(Pattern::of("A", 1500, content.clone()), |one| one.frame_ms = frame_ms),
                ),
                1000,
            )
        };
        assert_eq!(after_a_second(50), after_a_second(25), "{motion:?}");
        assert_eq!(after_a_second(50), after_a_second(10), "{motion:?}");
    }
}

#[test]
fn a_chase_goes_clockwise_round_a_ring_or_back() {
    let chase = Effect::new(Motion::Chase { step_ms: 100, steps: 16, lit: 1 }, Color::WHITE);
    for (reverse, lit) in [(false, 3), (true, 12)] {
        let shown = at(&project(Template::Mono3216, looped(Effect { reverse, ..chase })), 350);
        assert_eq!(shown, (0..16).map(|led| if led == lit { 255 } else { 0 }).collect::<Vec<u8>>());
    }
    let quarters = Effect {
        motion: Motion::Chase { step_ms: 100, steps: 4, lit: 1 },
        along: Axis::Around,
        ..chase
    };
    assert_eq!(
        at(&project(Template::Mono3216, looped(quarters)), 100)[3..9],
        [0, 255, 255, 255, 255, 0]
    );
}

#[test]
fn a_progress_bar_fills_and_stays() {
    let bar = Effect::new(
        Motion::Progress { fill_ms: 1000, from_percent: 0, to_percent: 50 },
        Color::WHITE,
    );
    let project = project(Template::Mono3196a, Pattern::of("Bar", 3000, Content::Effect(bar)));
    assert_eq!(at(&project, 0), [0; 6]);
    assert_eq!(at(&project, 2500), [255, 255, 255, 0, 0, 0]);
}

#[test]
fn a_seed_decides_the_sparkles() {
    let sparkles = |seed| {
        let motion = Motion::Sparkle { period_ms: 500, density_percent: 50, seed };
        at(&project(Template::Mono3723, looped(Effect::new(motion, Color::WHITE))), 200)
    };
    assert_ne!(sparkles(1), sparkles(2));
    assert!((50..110).contains(&sparkles(1).iter().filter(|&&duty| duty > 0).count()));
}

#[test]
fn text_scrolls_leftwards_and_is_not_mirrored() {
    let text = Text {
        text: "F".into(),
        color: Color::WHITE,
        background: Color::BLACK,
        font: Font::Tiny,
        step_ms: 100,
    };
    let length_ms = scroll_ms(&text, &Template::Mono3723.board(), &(0..192).collect::<Vec<_>>());
    assert_eq!(length_ms, (16 + 4) * 100);
    let project = project(Template::Mono3723, Pattern::of("F", length_ms, Content::Text(text)));
    assert_eq!(picture(&at(&project, 1400)), [".###..", ".#....", ".##...", ".#....", ".#...."]);
    assert_eq!(picture(&at(&project, 1500))[0], "###...");
}

#[test]
fn a_number_out_of_range_is_named() {
    let blink = Effect::new(Motion::Blink { on_ms: 0, off_ms: 5 }, Color::WHITE);
    let problem = project(Template::Mono3216, looped(blink)).check().unwrap_err().to_string();
    assert!(
        problem.contains("content.effect.motion.blink.on_ms: the value is 0; it must be from 1")
    );
}
