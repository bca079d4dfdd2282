//! Fades, opacity, cross-fades, gradients and named colours. At a gamma of 2.2, a quarter, a half and
//! three quarters of full brightness are duties of 12, 55 and 135.

mod support;

use glowline_pattern::project::*;
use glowline_pattern::{render, still};
use support::*;

const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];

fn steady(start_ms: u32, length_ms: u32, color: [u8; 3]) -> Clip {
    let key = Keyframe { at_ms: 0, color: Color(color), ease: Easing::Hold };
    Clip::new(start_ms, length_ms, Content::Keyframes(vec![key]))
}

fn all(clips: Vec<Clip>) -> Track {
    Track::new("All", Leds::All, clips)
}

fn crossing(clips: Vec<Clip>) -> Track {
    with(all(clips), |track| track.cross_fade = true)
}

/// The first LED's duties at some times, which the simulated chip shows too.
fn shown<const N: usize>(tracks: Vec<Track>, times: [u32; N]) -> [[u8; 3]; N] {
    let pattern = with(layered(3000, tracks), |pattern| pattern.plays = Plays::Once);
    let project =
        with(project(Template::Rgb3196a, pattern), |project| project.tuning.offload = false);
    let project = Project::from_json(project.to_json().as_bytes()).unwrap();
    let (levels, mut playback) = (render(&project, 0).unwrap(), play(&project));
    times.map(|at_ms| {
        assert_eq!(duties_at(&mut playback, at_ms.into()), levels.at(at_ms), "at {at_ms} ms");
        *levels.at(at_ms).first_chunk().unwrap()
    })
}

#[test]
fn a_clip_fades_in_and_out_over_what_lies_under_it() {
    let clip =
        with(steady(1000, 2000, RED), |clip| (clip.fade_in_ms, clip.fade_out_ms) = (400, 800));
    let times = [1000, 1100, 1200, 1400, 2200, 2400, 3000];
    assert_eq!(
        shown(vec![all(vec![clip.clone()])], times).map(|rgb| rgb[0]),
        [0, 12, 55, 255, 255, 135, 0]
    );
    let over_blue = vec![all(vec![steady(0, 3000, BLUE)]), all(vec![clip])];
    assert_eq!(shown(over_blue, [1000, 1100, 2000, 3000]), [BLUE, [12, 0, 135], RED, BLUE]);
    // Fades that are longer than the clip meet on the way.
    let brief =
        with(steady(0, 1000, RED), |clip| (clip.fade_in_ms, clip.fade_out_ms) = (2000, 2000));
    assert_eq!(shown(vec![all(vec![brief])], [0, 500, 1000]).map(|rgb| rgb[0]), [0, 12, 0]);
}

#[test]
fn a_fade_costs_the_program_the_same_however_long_its_effect_plays() {
    let bytes = |length_ms: u32| {
        let wave = Effect::new(Motion::Wave { period_ms: 2000 }, Color([255, 128, 0]));
        let mut clip = Clip::new(0, length_ms, Content::Effect(wave));
        (clip.fade_in_ms, clip.fade_out_ms) = (500, 500);
        let project = project(Template::Rgb3723, layered(length_ms, vec![all(vec![clip])]));
        glowline_pattern::compile(&project).unwrap().program.len()
    };
    assert!(bytes(20_000) < bytes(6000) * 11 / 10, "{} and {}", bytes(20_000), bytes(6000));
}

#[test]
fn opacity_mixes_in_every_blend_mode() {
    for (blend, expected) in [
        (Blend::Replace, [55, 0, 55]),
        (Blend::Add, [55, 0, 255]),
        (Blend::Lighten, [55, 0, 255]),
        (Blend::Multiply, [0, 0, 55]),
    ] {
        let half = with(steady(0, 3000, RED), |clip| clip.opacity_percent = 50);
        let over = with(all(vec![half]), |track| track.blend = blend);
        assert_eq!(
            shown(vec![all(vec![steady(0, 3000, BLUE)]), over], [0]),
            [expected],
            "{blend:?}"
        );
    }
}

#[test]
fn overlapping_clips_cross_fade_only_on_a_track_that_says_so() {
    let (red, blue) = (steady(0, 1800, RED), steady(1000, 2000, BLUE));
    let times = [1000, 1200, 1400, 1800];
    assert_eq!(shown(vec![all(vec![red.clone(), blue.clone()])], times), [BLUE; 4]);
    assert_eq!(shown(vec![all(vec![blue.clone(), red.clone()])], times), [RED, RED, RED, BLUE]);
    let expected = [RED, [135, 0, 12], [55, 0, 55], BLUE];
    for clips in [vec![red.clone(), blue.clone()], vec![blue.clone(), red.clone()]] {
        // Nothing of a lower track shows through the middle of it.
        let under = all(vec![steady(0, 3000, GREEN)]);
        assert_eq!(shown(vec![under.clone(), crossing(clips.clone())], times), expected);
        let added = with(crossing(clips), |track| track.blend = Blend::Add);
        assert_eq!(
            shown(vec![under, added], times),
            expected.map(|[red, _, blue]| [red, 255, blue])
        );
    }
    let within = crossing(vec![steady(1000, 400, BLUE), red]);
    assert_eq!(shown(vec![within], [999, 1000, 1400]), [RED, BLUE, RED]);
}

fn graded(motion: Motion, template: Template) -> Project {
    let mut clip = Clip::new(0, 3000, Content::Effect(Effect::new(motion, Color::WHITE)));
    clip.gradient =
        [(0, RED), (50, GREEN), (100, BLUE)].map(|(at, rgb)| Stop::new(at, Color(rgb))).into();
    project(template, layered(3000, vec![all(vec![clip])]))
}

#[test]
fn effects_run_through_a_gradient() {
    let first = |motion, times: [u32; 3]| {
        let project = graded(motion, Template::Rgb3216);
        times.map(|at_ms| *still(&project, 0, at_ms).unwrap().first_chunk::<3>().unwrap())
    };
    let breathe = Motion::Breathe { rise_ms: 1000, hold_ms: 0, fall_ms: 1000, rest_ms: 0 };
    assert_eq!(first(breathe, [0, 500, 1000]), [RED, GREEN, BLUE]);
    assert_eq!(first(Motion::Wave { period_ms: 2000 }, [0, 500, 1000]), [RED, GREEN, BLUE]);
    assert_eq!(first(Motion::Blink { on_ms: 100, off_ms: 100 }, [0, 100, 200]), [BLUE, RED, BLUE]);
    assert_eq!(first(Motion::Rainbow { period_ms: 3000 }, [0, 1000, 2000]), [RED, GREEN, BLUE]);
    let [_, [red, _, blue], _] = first(Motion::Rainbow { period_ms: 3000 }, [0, 2900, 0]);
    assert!(red > 200 && (1..30).contains(&blue), "it returns to its first stop");
    let row = still(&graded(Motion::Gradient { period_ms: 0 }, Template::Rgb3216), 0, 0).unwrap();
    assert_eq!([&row[..3], &row[6..9], &row[12..]], [RED, GREEN, BLUE]);
    // No effect shows its own white.
    for &motion in Motion::ALL {
        let levels = render(&graded(motion, Template::Rgb3723), 0).unwrap();
        let mut leds = levels.times().iter().flat_map(|&at_ms| levels.at(at_ms).chunks(3));
        assert!(leds.clone().any(|led| led[2] > 200 && led[1] < 50), "{motion:?}");
        assert!(leds.all(|led| led.iter().any(|&duty| duty < 128)), "{motion:?}");
    }
}

#[test]
fn what_a_clip_cannot_have_is_a_problem_and_what_is_new_is_version_2() {
    let audio =
        Audio { mode: AudioMode::Modulate, color: Color::WHITE, gain_db: None, slow: false };
    let changed = |change: &dyn Fn(&mut Track)| {
        with(graded(Motion::ALL[0], Template::Rgb3196a), |one| {
            change(&mut one.patterns[0].tracks[0])
        })
    };
    let problem = |change: &dyn Fn(&mut Clip)| {
        changed(&|track| change(&mut track.clips[0])).check().unwrap_err().to_string()
    };
    assert!(
        problem(&|clip| clip.opacity_percent = 101).contains("opacity_percent: the opacity is 101")
    );
    assert!(
        problem(&|clip| clip.gradient.swap(1, 2))
            .contains("gradient[2].at_percent: this stop is 50")
    );
    assert!(problem(&|clip| clip.gradient.truncate(1)).contains("it must be from 2 to 32"));
    assert!(
        problem(&|clip| clip.content = Content::Audio(audio)).contains("only effects and formulas")
    );
    assert!(
        problem(&|clip| (clip.content, clip.fade_in_ms) = (Content::Audio(audio), 1))
            .contains("no fades")
    );

    let version = |change: &dyn Fn(&mut Track)| {
        let plain = |track: &mut Track| {
            track.clips[0].gradient.clear();
            change(track);
        };
        changed(&plain).file_version()
    };
    assert_eq!([changed(&|_| {}).file_version(), version(&|_| {})], [2, 1]);
    assert_eq!(version(&|track| track.cross_fade = true), 2);
    assert_eq!(version(&|track| track.clips[0].fade_in_ms = 1), 2);
    assert_eq!(version(&|track| track.clips[0].fade_out_ms = 1), 2);
    assert_eq!(version(&|track| track.clips[0].opacity_percent = 99), 2);
    assert_eq!(
        version(&|track| track.clips[0].content = Content::Formula(Formula::new("x", 1))),
        2
    );
}

/// A project that has a colour in every kind of place, and as a name and a text that are no colours.
fn branded(color: [u8; 3]) -> Project {
    let pixels = Pixels([color, GREEN].concat().into());
    let painted = Frames { rgb: true, raw: false, frames: vec![Frame { ms: 9, pixels }] };
    let text = Text {
        text: "@brand".into(),
        color: Color::WHITE,
        background: Color(color),
        font: Font::Tiny,
        step_ms: 0,
    };
    let mut wave = Clip::new(20, 9, Content::Effect(Effect::new(Motion::ALL[5], Color(color))));
    wave.gradient = vec![Stop::new(0, Color(color)), Stop::new(100, Color(GREEN))];
    let clips = vec![
        steady(0, 9, color),
        Clip::new(9, 9, Content::Frames(painted)),
        wave,
        Clip::new(30, 9, Content::Text(text)),
    ];
    let mut project =
        project(Template::Rgb3196a, layered(40, vec![Track::new("#ff8000", Leds::All, clips)]));
    project.add_input(Input::new("accent", InputKind::Color(Color(color))));
    project.name_color("brand", Color(color));
    project
}

#[test]
fn a_named_colour_changes_everywhere() {
    let (orange, violet) = ([0xFF, 0x80, 0], [0x7A, 0x3C, 0xFF]);
    let mut project = branded(orange);
    project.set_color(0, Color(violet)).unwrap();
    assert_eq!(project, branded(violet));
    assert_eq!(project.color_name(Color(violet)), Some("brand"));
    let refusal = project.set_color(0, Color(GREEN)).unwrap_err();
    assert!(
        refusal.cause.contains("has #00ff00 elsewhere") && refusal.cause.contains("take #00ff01")
    );
    assert_eq!(project, branded(violet));
}

#[test]
fn the_file_has_a_named_colour_once() {
    let project = branded([0x7A, 0x3C, 0xFF]);
    let file = project.to_json();
    assert_eq!(Project::from_json(file.as_bytes()), Ok(project));
    assert_eq!([file.matches("#7a3cff").count(), file.matches("\"@brand\"").count()], [1, 6]);
    let edited = Project::from_json(file.replace("#7a3cff", "#ff0000").as_bytes()).unwrap();
    assert_eq!(still(&edited, 0, 0).unwrap()[..3], RED);
    let error = Project::from_json(file.replace("\"brand\"", "\"other\"").as_bytes()).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("keyframes[0].color: the project's \"colors\" have none named \"brand\""),
        "{error}"
    );
}
