//! The warning of more than three flashes a second. WCAG 2.3.1 counts a pair of opposing changes of
//! a tenth of full luminance whose darker side is below 0.8, or of 20 / 320 in saturated red.

mod support;

use glowline_pattern::project::*;
use support::*;

fn warning(template: Template, pattern: Pattern) -> Option<String> {
    report_of(&project(template, pattern)).warnings.into_iter().find(|text| text.contains("WCAG"))
}

fn blink(period_ms: u32, color: [u8; 3]) -> Pattern {
    looped(Effect::new(Motion::Blink { on_ms: 50, off_ms: period_ms - 50 }, Color(color)))
}

fn between(low: u8, high: u8) -> Pattern {
    frames(&[(100, vec![low]), (100, vec![high])])
}

#[test]
fn more_than_three_flashes_in_a_second_get_a_warning() {
    let warns = |pattern| warning(Template::Mono3196a, pattern).is_some();
    assert_eq!(
        [250, 330, 334, 1000].map(|ms| warns(blink(ms, [255; 3]))),
        [true, true, false, false]
    );
    let times = |count| with(blink(100, [255; 3]), |pattern| pattern.plays = Plays::Times(count));
    assert_eq!([3, 5].map(|count| warns(times(count))), [false, true]);
    let wave = |period_ms| Effect {
        spread_percent: 0,
        ..Effect::new(Motion::Wave { period_ms }, Color::WHITE)
    };
    assert_eq!([200, 400].map(|ms| warns(looped(wave(ms)))), [true, false]);
    // A tenth is 25.5 steps of duty, and 0.8 is 204.
    let pairs = [(0, 26), (0, 25), (203, 255), (205, 255)];
    assert_eq!(pairs.map(|(low, high)| warns(between(low, high))), [true, false, true, false]);
}

#[test]
fn a_dim_saturated_red_counts_and_a_blue_does_not() {
    // 0x60 is a duty of 30: a luminance of 0.025, and a redness of 38 / 320.
    assert!(warning(Template::Rgb3196a, blink(200, [0x60, 0, 0])).unwrap().contains("red"));
    assert_eq!(warning(Template::Rgb3196a, blink(200, [0x40, 0, 0])), None);
    assert_eq!(warning(Template::Rgb3196a, blink(200, [0, 0, 255])), None);
}

#[test]
fn the_warning_says_where_even_in_an_outro() {
    let strobe = Clip::new(5000, 1000, blink(100, [255; 3]).tracks[0].clips[0].content.clone());
    let mut pattern = layered(6000, vec![Track::new("All", Leds::All, vec![strobe])]);
    pattern.plays = Plays::Loop { start_ms: 0, end_ms: 1000 };
    assert!(warning(Template::Mono3196a, pattern).unwrap().starts_with("From 5000 ms it flashes"));
}

#[test]
fn leds_count_when_a_quarter_of_those_in_use_flash_together() {
    let half = |first: u8| [[first; 3], [255 - first; 3]].concat();
    assert!(warning(Template::Mono3196a, frames(&[(100, half(0)), (100, half(255))])).is_some());
    let one_of_six = frames(&[(100, vec![255; 6]), (100, vec![255, 255, 255, 255, 255, 0])]);
    assert_eq!(warning(Template::Mono3196a, one_of_six), None);
    let chase = Effect::new(Motion::Chase { step_ms: 16, steps: 16, lit: 1 }, Color::WHITE);
    assert_eq!(warning(Template::Mono3216, looped(chase)), None);
}

#[test]
fn no_example_and_no_preset_flashes() {
    for project in examples().iter().filter(|project| project.board.chips.len() < 4) {
        let report =
            glowline_pattern::report::report(project, &glowline_pattern::compile(project).unwrap());
        assert_eq!(
            report.unwrap().warnings.iter().find(|text| text.contains("WCAG")),
            None,
            "{}",
            project.name
        );
    }
    for preset in Preset::ALL {
        for template in [Template::Rgb3216, Template::Mono3216] {
            let track = Track::new("All", Leds::All, vec![preset.clip()]);
            let pattern = layered(preset.clip().length_ms, vec![track]);
            assert_eq!(warning(template, pattern), None, "{}", preset.name());
        }
    }
}
