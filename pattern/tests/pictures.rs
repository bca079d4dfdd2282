//! How LEDs look in the preview and in exported pictures.

mod support;

use glowline_pattern::compile;
use glowline_pattern::export::{Format, Framing, Options, export_with};
use glowline_pattern::picture::{Scene, View};
use glowline_pattern::project::*;
use support::*;

/// A decoded frame of an exported file.
struct Shown {
    ms: u16,
    view: View,
    pixels: Vec<[u8; 3]>,
}

impl Shown {
    fn at(&self, point: [f64; 2]) -> [u8; 3] {
        let [x, y] = self.view.pixel(point).map(|pixels| pixels as usize);
        self.pixels[y * self.view.size[0] as usize + x]
    }
}

fn film(project: &Project, format: Format, change: impl FnOnce(&mut Framing)) -> Vec<Shown> {
    let framing = with(Framing::default(), change);
    let compiled = compile(project).unwrap();
    let options = with(Options::default(), |options| options.framing = framing);
    let file = export_with(project, &compiled, format, &options).unwrap();
    let view = framing.view(&project.board);
    if format == Format::Gif {
        let mut options = gif::DecodeOptions::new();
        options.set_color_output(gif::ColorOutput::RGBA);
        let shown = |frame: gif::Frame| {
            assert_eq!([frame.width, frame.height].map(f64::from), view.size);
            let pixels = frame.buffer.chunks(4).map(|pixel| [pixel[0], pixel[1], pixel[2]]);
            Shown { ms: 10 * frame.delay, view, pixels: pixels.collect() }
        };
        return options.read_info(&file[..]).unwrap().into_iter().flatten().map(shown).collect();
    }
    let mut reader = png::Decoder::new(std::io::Cursor::new(file)).read_info().unwrap();
    assert_eq!([reader.info().width, reader.info().height].map(f64::from), view.size);
    let shown = |_| {
        let mut pixels = vec![[0; 3]; (view.size[0] * view.size[1]) as usize];
        reader.next_frame(pixels.as_flattened_mut()).ok()?;
        Some(Shown { ms: reader.info().frame_control?.delay_num, view, pixels })
    };
    (0..).map_while(shown).collect()
}

fn distance(one: [u8; 3], other: [u8; 3]) -> u8 {
    (0..3).map(|part| one[part].abs_diff(other[part])).max().unwrap()
}

/// A still of a colour for each LED of a board.
fn painted(template: Template, color: impl Fn(usize) -> [u8; 3]) -> Project {
    let pixels: Vec<u8> = (0..template.board().leds.len()).flat_map(color).collect();
    let frames = vec![Frame { ms: 20, pixels: Pixels(pixels.into()) }];
    project(
        template,
        Pattern::of("Still", 20, Content::Frames(Frames { rgb: true, raw: false, frames })),
    )
}

#[test]
fn each_led_shows_in_its_place_for_its_time() {
    let project =
        project(Template::Mono3196a, frames(&[(100, vec![255]), (60, vec![0, 0, 0, 0, 0, 255])]));
    for format in [Format::Gif, Format::Apng] {
        let lit = |frame: &Shown| {
            // Six LEDs in a row, with a margin of one pitch from the first and the last.
            let [width, height] = frame.view.size.map(|pixels| pixels as usize);
            let is_lit =
                |led: &usize| frame.pixels[height / 2 * width + (led + 1) * width / 7][0] > 200;
            (frame.ms, (0..6).filter(is_lit).collect::<Vec<_>>())
        };
        let shown: Vec<_> = film(&project, format, |_| {}).iter().map(lit).collect();
        assert_eq!(shown, [(100, vec![0]), (60, vec![5])]);
    }
}

#[test]
fn the_middle_of_an_led_has_its_colour_whatever_its_neighbours_show() {
    let brand = [[0xFF, 0x80, 0], [0x7A, 0x3C, 0xFF], [0; 3], [0xFF; 3]];
    // The others are bright enough for a duty to hold each within a step.
    let color = |led: usize| {
        *brand.get(led).unwrap_or(&[37, 91, 150].map(|step| 100 + (led * step % 156) as u8))
    };
    let project = painted(Template::Rgb3723, color);
    for format in [Format::Gif, Format::Apng] {
        let frame = film(&project, format, |_| {}).remove(0);
        for (place, led) in project.board.leds.iter().enumerate() {
            let shown = frame.at([led.x, led.y]);
            assert!(distance(shown, color(place)) <= 1, "{format:?}, LED {place}: {shown:?}");
        }
    }
}

#[test]
fn mono_leds_have_the_boards_colour() {
    let mut project = project(Template::Mono3196a, frames(&[(20, vec![255, 56])]));
    project.board.mono_color = Some(Color([255, 0, 100]));
    assert_eq!(project.file_version(), 2);
    let frame = film(&project, Format::Gif, |_| {}).remove(0);
    let [first, second] = [0, 1].map(|led| [project.board.leds[led].x, project.board.leds[led].y]);
    // A duty of 56 is half as bright on a screen: (56 / 255) ^ (1 / 2.2).
    assert_eq!([frame.at(first), frame.at(second)], [[255, 0, 100], [128, 0, 50]]);
}

#[test]
fn discs_and_halos_are_smooth_in_a_gif() {
    let project = painted(Template::Rgb3196a, |led| [[255, 128, 0], [0; 3]][led]);
    let [gif, exact] =
        [Format::Gif, Format::Apng].map(|format| film(&project, format, |_| {}).remove(0));
    assert!(gif.pixels.iter().zip(&exact.pixels).all(|(one, other)| distance(*one, *other) <= 8));
    // Left from the LED, past its rim: the red falls in many small steps.
    let (led, pitch) = (&project.board.leds[0], gif.view.pitch);
    let reds = (35..99).map(|step| gif.at([led.x - pitch * f64::from(step) / 100.0, led.y])[0]);
    let mut reds: Vec<u8> = reds.collect();
    reds.dedup();
    assert!(reds.len() > 20 && reds.windows(2).all(|two| two[0].abs_diff(two[1]) <= 8), "{reds:?}");
    // The edge of a disc has pixels that it covers in part.
    assert!(gif.pixels.iter().filter(|pixel| (150..240).contains(&pixel[0])).count() > 40);
}

#[test]
fn a_diffuser_mixes_neighbours_as_light_and_keeps_one_colour_as_it_is() {
    let diffused = |project: &Project| {
        film(project, Format::Apng, |framing| framing.diffuser = true).remove(0)
    };
    let project = painted(Template::Rgb3196a, |led| [[255, 0, 0], [0, 255, 0]][led]);
    // Half of the light of each is 255 * 0.5 ^ (1 / 2.2) on a screen.
    let between = diffused(&project).at(Layout::of(&project.board.leds).centre);
    assert!(distance(between, [186, 186, 0]) <= 3, "{between:?}");
    let project = painted(Template::Rgb3723, |_| [0xFF, 0x80, 0]);
    let frame = diffused(&project);
    for step in 0..30 {
        let shown = frame.at([f64::from(step) / 2.0, f64::from(step) / 10.0]);
        assert!(distance(shown, [0xFF, 0x80, 0]) <= 1, "{shown:?}");
    }
}

#[test]
fn a_picture_has_the_size_that_is_asked_for() {
    let project = painted(Template::Rgb3723, |_| [9; 3]);
    // 16 x 4 LEDs and their margin are 17 x 5 pitches.
    assert_eq!(
        film(&project, Format::Apng, |framing| framing.side = Some(170))[0].view.size,
        [170.0, 50.0]
    );
    let options = with(Options::default(), |options| options.framing.side = Some(9));
    let refusal = export_with(&project, &compile(&project).unwrap(), Format::Gif, &options);
    assert_eq!(
        refusal.unwrap_err().to_string(),
        "a picture's longer side has 16 to 2048 pixels, not 9"
    );
}

#[test]
fn a_view_may_be_far_from_the_leds_or_very_near() {
    let board = Template::Rgb3723.board();
    for (centre, scale, lit) in
        [([1e6, -1e6], 20.0, false), ([0.0; 2], 1e6, true), ([7.5, 1.5], 0.1, true)]
    {
        for diffuser in [false, true] {
            let view =
                with(View::new([21.0; 2], centre, scale, 1.0), |view| view.diffuser = diffuser);
            let middle = Scene::new(&board, &[255.0; 192], view).pixels()[10 * 21 + 10];
            assert_eq!(middle[0] > 200, lit, "{view:?}");
        }
    }
}
