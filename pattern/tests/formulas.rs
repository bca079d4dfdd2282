//! Formula clips: the language, its faults, and the gallery.

mod support;

use glowline_pattern::project::*;
use glowline_pattern::{render, still};
use support::*;

/// A board of gamma 1, on which a brightness is a share of the duty.
fn with_formula(template: Template, source: &str) -> Project {
    let pattern = Pattern::of("Formula", 4000, Content::Formula(Formula::new(source, 1000)));
    with(project(template, pattern), |project| project.board.gamma = 1.0)
}

/// An expression's value from 0 to 255 at each LED, 1.25 s into a clip with a period of 1 s.
fn values(template: Template, expression: &str) -> Vec<u8> {
    still(&with_formula(template, &format!("brightness = ({expression}) / 255; 1")), 0, 1250)
        .unwrap()
}

#[test]
fn operators_and_functions_give_what_arithmetic_does() {
    for (expression, expected) in [
        ("2 + 3 * 4 - 6 / 2", 11),
        ("20 - 5 - 3", 12),
        ("2 ^ 3 ^ 2 / 4", 128),
        ("10 + -2 ^ 2", 6),
        ("100 * 2 ^ -1", 50),
        ("-1 % 5", 4),
        ("(1 < 2) + 2 * (2 <= 2) + 4 * (1 > 2) + 8 * (2 >= 3) + 16 * (1 == 1) + 32 * (1 != 1)", 19),
        ("(1 || 0 && 0) + 2 * !0 + 4 * !7", 3),
        ("100 * t + 100 * phase", 150),
        ("200 * wave(phase) + 10 * wave(-0.5)", 110),
        ("100 * triangle(1.1)", 20),
        ("mix(10, 30, .25)", 15),
        ("160 * smoothstep(2, 6, 3) + smoothstep(1, 0, -1)", 26),
        ("step(2, 2) + 2 * step(2, 1.9)", 1),
        ("clamp(9, 1, 5) + clamp(-9, 1, 5)", 6),
        ("if(0, 1, 2) + if(3, 10, 20)", 12),
        ("min(3, 4) + max(30, 40) + abs(-100)", 143),
        ("floor(-1.5) + round(2.5) + 100 * fract(-0.25)", 76),
        ("sqrt(81) + pow(2, 4) + hypot(3, 4)", 30),
        ("10 * exp(1) + 10 * log(100)", 73),
        ("100 * sin(pi / 6) + 10 * cos(tau) + 4 * atan2(1, 1) / pi", 61),
        ("0 / 0", 0),
        ("sqrt(-1)", 0),
        ("1 / 0", 255),
        ("255 * (noise(1 / 0, 0 / 0) * random(-1 / 0) > 2)", 0),
        ("noise(0.25, 3.3) == noise(8.25, 3.3) && noise(2, 3, 4) == random(2.9, 3, 4)", 1),
    ] {
        assert_eq!(values(Template::Mono3196a, expression)[0], expected, "{expression}");
    }
}

#[test]
fn variables_say_where_an_led_is() {
    assert_eq!(values(Template::Mono3196a, "120 * x"), [10, 30, 50, 70, 90, 110]);
    assert_eq!(values(Template::Mono3196a, "100 * radius"), [100, 60, 20, 20, 60, 100]);
    assert_eq!(values(Template::Mono3196a, "60 * place + 100 * y"), [50, 60, 70, 80, 90, 100]);
    assert_eq!(values(Template::Mono3196a, "10 * n + i + aspect"), [66, 67, 68, 69, 70, 71]);
    assert_eq!(values(Template::Mono3216, "160 * angle")[1..5], [10, 20, 30, 40]);
    assert_eq!(values(Template::Mono3723, "row * columns + column"), Vec::from_iter(0..192));
    assert_eq!(values(Template::Mono3723, "240 * y + rows")[15..17], [22, 42]);
}

#[test]
fn lines_name_values_and_the_last_picks_from_the_gradient() {
    let source =
        "# The second LED is further on\nx = 2 * i // 0 or 2\nfar = (x\n - 0.5);\n-far / -1.5";
    let mut project = with_formula(Template::Rgb3196a, source);
    assert_eq!(still(&project, 0, 0).unwrap(), [0, 0, 0, 255, 255, 255]);
    let stops = [(0, [255, 0, 0]), (100, [0, 0, 255])].map(|(at, rgb)| Stop::new(at, Color(rgb)));
    project.patterns[0].tracks[0].clips[0].gradient = stops.into();
    assert_eq!(still(&project, 0, 0).unwrap(), [255, 0, 0, 0, 0, 255]);
    // It does not read the time, so one frame holds it.
    assert_eq!(render(&project, 0).unwrap().times(), [0, 4000]);
}

#[test]
fn a_fault_is_named_with_its_characters() {
    for (source, at, cause) in [
        ("", 0..0, "needs a value at its end"),
        ("a = 1;", 6..6, "needs a value at its end"),
        ("x +", 3..3, "ends where a number or a name should come"),
        ("x * * y", 4..5, "a number or a name should come here, not \"*\""),
        ("2 x", 2..3, "an operator such as * should come here"),
        ("wave(x", 4..5, "this bracket is never closed"),
        ("wave(x))", 7..8, "not \")\""),
        ("wave(x, y)", 0..4, "write it as wave(a)"),
        ("noise()", 0..5, "write it as noise(a, [b], [c])"),
        ("1 + sin", 4..7, "write it as sin(a)"),
        (
            "größe = 1; größe + radios",
            19..25,
            "\"radios\" has no meaning here; did you mean radius?",
        ),
        ("X", 0..1, "did you mean x?"),
        ("a = a + 1; a", 4..5, "\"a\" has no meaning here"),
        ("1.2.3", 0..5, "is not a number"),
        ("(0,5)", 0..1, "decimals follow a point"),
        ("x\ny", 2..3, "the value before this ends the formula"),
        ("1 = 2; x", 0..1, "a name should come here"),
        ("a = 1 b = 2; a", 6..7, "a semicolon or a new line"),
        (&"(".repeat(900), 40..41, "nested too deeply"),
        (&"-".repeat(900), 40..41, "nested too deeply"),
        (&"1+".repeat(600), 1000..1200, "at most 1000 characters"),
    ] {
        let error = Formula::new(source, 1000).check().unwrap_err();
        assert!(error.at == at && error.cause.contains(cause), "{source:?}: {error:?}");
    }
    assert_eq!(
        with_formula(Template::Mono3196a, "x + foo").check().unwrap_err().to_string(),
        "patterns[0].tracks[0].clips[0].content.formula.source: at character 5: \"foo\" has no meaning here"
    );
}

#[test]
fn too_much_work_is_refused_before_it_begins() {
    let mut project = with_formula(Template::Wall3723, &format!("t{}", "+sin(x)".repeat(140)));
    project.patterns[0].length_ms = 600_000;
    project.patterns[0].tracks[0].clips[0].length_ms = 600_000;
    assert!(render(&project, 0).unwrap_err().cause.contains("more than 2000 million operations"));
}

#[test]
fn every_preset_lights_moves_and_loops_on_every_shape() {
    assert!(Preset::ALL.len() >= 20);
    for preset in Preset::ALL {
        for template in
            [Template::Rgb3216, Template::Mono3216, Template::Rgb3723, Template::Mono3723]
        {
            let track = Track::new("All", Leds::All, vec![preset.clip()]);
            let project = project(template, layered(preset.clip().length_ms, vec![track]));
            let (levels, name) = (render(&project, 0).unwrap(), (preset.name(), template));
            let mut frames: Vec<&[u8]> = levels.times().iter().map(|&at| levels.at(at)).collect();
            // The last step leads back to the first frame. It is no larger than others are.
            let change = |two: &[&[u8]]| -> u32 {
                two[0].iter().zip(two[1]).map(|(a, b)| u32::from(a.abs_diff(*b))).sum()
            };
            let changes: Vec<u32> = frames.windows(2).map(change).collect();
            let (last, others) = changes.split_last().unwrap();
            assert!(*last <= others.iter().max().unwrap() * 3 / 2, "{name:?} jumps");
            assert!(frames.concat().iter().any(|&duty| duty > 60), "{name:?} is dark");
            frames.dedup();
            assert!(frames.len() > 30, "{name:?} stands still");
        }
    }
}

#[test]
fn the_manual_explains_every_word() {
    let manual = std::fs::read_to_string("../docs/clips.md").unwrap();
    for (usage, meaning) in Formula::vocabulary() {
        assert!(manual.contains(&format!("| `{usage}` | {meaning} |")), "{usage}");
    }
}
