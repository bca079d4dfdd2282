//! Pictures onto LEDs.

mod support;

use glowline_pattern::import::{Fit, Options, Sampling};
use glowline_pattern::project::*;
use glowline_pattern::render;
use support::*;

/// A PNG in which # is white, and anything else black.
fn png(rows: &[&str]) -> Vec<u8> {
    let mut file = Vec::new();
    let pixels: Vec<u8> =
        rows.concat().bytes().map(|sign| if sign == b'#' { 255 } else { 0 }).collect();
    png::Encoder::new(&mut file, rows[0].len() as u32, rows.len() as u32)
        .write_header()
        .unwrap()
        .write_image_data(&pixels)
        .unwrap();
    file
}

/// Each frame's time and its rows on a grid of LEDs, with + for half lit.
fn shown(
    file: &[u8],
    [columns, rows]: [usize; 2],
    choose: impl Fn(&mut Options),
) -> Result<Vec<(u32, String)>, String> {
    let (mut board, mut options) = (Template::Mono3723.board(), raw());
    board.leds.retain(|led| (led.x as usize) < columns && (led.y as usize) < rows);
    choose(&mut options);
    let levels = render(&import_onto(board, "picture", file, &options)?, 0).unwrap();
    let sign = |duty: &u8| match duty {
        0 => '.',
        128 => '+',
        255 => '#',
        _ => '?',
    };
    let picture = |at_ms| {
        levels
            .at(at_ms)
            .chunks(columns)
            .map(|row| row.iter().map(sign).collect())
            .collect::<Vec<String>>()
            .join(" ")
    };
    Ok(levels.times().windows(2).map(|pair| (pair[1] - pair[0], picture(pair[0]))).collect())
}

const F: [&str; 4] = ["###", "#..", "##.", "#.."];

#[test]
fn a_letter_f_is_turned_mirrored_and_cropped() {
    for (turns, mirror, size, expected) in [
        (0, false, [3, 4], "### #.. ##. #.."),
        (0, true, [3, 4], "### ..# .## ..#"),
        (1, false, [4, 3], "#### .#.# ...#"),
        (1, true, [4, 3], "#### #.#. #..."),
        (2, false, [3, 4], "..# .## ..# ###"),
        (3, false, [4, 3], "#... #.#. ####"),
    ] {
        let turn =
            |options: &mut Options| (options.quarter_turns, options.mirror) = (turns, mirror);
        assert_eq!(shown(&png(&F), size, turn).unwrap()[0].1, expected);
    }
    assert_eq!(
        shown(&png(&F), [2, 3], |options| options.crop = Some([1, 0, 2, 3])).unwrap()[0].1,
        "## .. #."
    );
    assert!(
        shown(&png(&F), [2, 3], |options| options.crop = Some([2, 0, 2, 3]))
            .unwrap_err()
            .contains("within the frame's 3x4")
    );
}

#[test]
fn a_picture_fills_fits_or_stretches() {
    for (fit, size, expected) in [
        (Fit::Fill, [3, 2], "#.. ##."),
        (Fit::Whole, [5, 4], ".###. .#... .##.. .#..."),
        (Fit::Stretch, [3, 2], "#++ #+."),
    ] {
        assert_eq!(shown(&png(&F), size, |options| options.fit = fit).unwrap()[0].1, expected);
    }
}

#[test]
fn centres_leave_out_the_grid_of_an_enlarged_picture() {
    let file = png(&["......", ".#...#"]);
    assert_eq!(shown(&file, [3, 1], |_| {}).unwrap()[0].1, "?.?");
    let centres =
        |options: &mut Options| (options.sampling, options.fit) = (Sampling::Centre, Fit::Pitch(2));
    assert_eq!(shown(&file, [3, 1], centres).unwrap()[0].1, "#.#");
    assert_eq!(shown(&file, [2, 1], centres).unwrap()[0].1, "#.");
}

#[test]
fn a_sheet_is_read_row_by_row() {
    let (file, sheet) = (png(&["#..#", "##.."]), |size| {
        move |options: &mut Options| (options.sheet, options.frame_ms) = (Some(size), 40)
    });
    assert_eq!(
        shown(&file, [2, 1], sheet([2, 1])).unwrap(),
        ["#.", ".#", "##", ".."].map(|row| (40, row.into()))
    );
    for size in [[3, 1], [0, 0]] {
        assert!(shown(&file, [2, 1], sheet(size)).unwrap_err().contains("does not divide"));
    }
}

#[test]
fn an_apng_blends_disposes_and_does_not_drift() {
    use png::{BlendOp, DisposeOp};
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 3, 1);
    encoder.set_color(png::ColorType::GrayscaleAlpha);
    encoder.set_animated(4, 0).unwrap();
    encoder.set_frame_delay(1, 30).unwrap();
    let mut writer = encoder.write_header().unwrap();
    writer.write_image_data(&[255, 255, 0, 255, 255, 255]).unwrap();
    writer.set_frame_dimension(1, 1).unwrap();
    for (left, pixel, blend, dispose) in [
        (1, [255, 128], BlendOp::Over, DisposeOp::Previous),
        (2, [0, 0], BlendOp::Over, DisposeOp::Background),
        (0, [0, 0], BlendOp::Source, DisposeOp::None),
    ] {
        writer.set_frame_position(left, 0).unwrap();
        writer.set_blend_op(blend).unwrap();
        writer.set_dispose_op(dispose).unwrap();
        writer.write_image_data(&pixel).unwrap();
    }
    writer.finish().unwrap();
    let expected = [(33, "#.#"), (34, "#+#"), (33, "#.#"), (33, "...")];
    assert_eq!(shown(&file, [3, 1], |_| {}).unwrap(), expected.map(|(ms, row)| (ms, row.into())));
    for length in 0..file.len() - 20 {
        assert!(shown(&file[..length], [3, 1], |_| {}).is_err(), "cut at {length}");
    }
}

/// The duties that a grey picture gives, on the board that a WLED file makes.
fn through_map(map: &str, columns: Option<u32>, width: u32, greys: &[u8]) -> Vec<u8> {
    let options = with(Options::default(), |options| options.columns = columns);
    let mapped = import_onto(Template::Mono3723.board(), "map", map.as_bytes(), &options).unwrap();
    let saved = Project::from_json(mapped.to_json().as_bytes()).unwrap();
    let mut file = Vec::new();
    let encoder = png::Encoder::new(&mut file, width, greys.len() as u32 / width);
    encoder.write_header().unwrap().write_image_data(greys).unwrap();
    let project = import_onto(saved.board, "picture", &file, &raw()).unwrap();
    render(&project, 0).unwrap().at(0).into()
}

#[test]
fn a_map_keeps_its_size_and_gaps_and_an_unmapped_led_is_in_no_picture() {
    let greys = [10, 20, 30, 40, 50, 60];
    let skipping = r#"{"width":3,"height":2,"map":[0,1,2,6,5,4]}"#;
    assert_eq!(through_map(skipping, None, 3, &greys), [10, 20, 30, 0, 60, 50, 40]);
    // Empty edges, LEDs two cells apart, a row that is only declared, and an entry beyond the size.
    assert_eq!(through_map(r#"{"width":3,"map":[-1,-1,-1,-1,1,0]}"#, None, 3, &greys), [60, 50]);
    assert_eq!(through_map(r#"{"map":[-1,0,-1,1,-1,2]}"#, None, 6, &greys), [20, 40, 60]);
    assert_eq!(through_map(r#"{"width":3,"height":2,"map":[0,1]}"#, None, 3, &greys), [10, 20]);
    assert_eq!(through_map(r#"{"width":2,"height":1,"map":[0,1,2]}"#, None, 2, &[7, 8]), [7, 8, 0]);
    assert_eq!(through_map("[1,1,-1,0,1,1]", Some(3), 3, &greys), [10, 20, 0, 50, 60]);
}

#[test]
fn an_animation_plays_as_often_as_its_file_says() {
    let plays = |file: &[u8]| import_raw(Template::Mono3196a, "file", file).patterns[0].plays;
    for (count, expected) in [(0, Plays::Forever), (1, Plays::Once), (3, Plays::Times(3))] {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, 1, 1);
        encoder.set_animated(2, count).unwrap();
        let mut writer = encoder.write_header().unwrap();
        [[9], [0]].iter().for_each(|pixel| writer.write_image_data(pixel).unwrap());
        writer.finish().unwrap();
        assert_eq!(plays(&file), expected);
    }
    for (images, repeat, expected) in [
        (2, Some(gif::Repeat::Infinite), Plays::Forever),
        (2, Some(gif::Repeat::Finite(2)), Plays::Times(3)),
        (2, None, Plays::Once),
        (1, None, Plays::Forever),
    ] {
        let mut encoder = gif::Encoder::new(Vec::new(), 1, 1, &[]).unwrap();
        repeat.into_iter().for_each(|repeat| encoder.set_repeat(repeat).unwrap());
        let frame = gif::Frame { delay: 5, ..gif::Frame::from_rgb(1, 1, &[9; 3]) };
        (0..images).for_each(|_| encoder.write_frame(&frame).unwrap());
        assert_eq!(plays(&encoder.into_inner().unwrap()), expected);
    }
}

#[test]
fn a_huge_picture_is_refused_by_its_header() {
    let file =
        b"GIF89a\xFF\xFF\xFF\xFF\x80\x00\x00\0\0\0\0\0\0,\0\0\0\0\x01\0\x01\0\0\x02\x02\x44\x01\0;";
    assert!(shown(file, [1, 1], |_| {}).unwrap_err().contains("more than 16777216 pixels"));
}

#[test]
fn other_peoples_animations_have_the_times_that_their_sources_list() {
    for file in
        [shared("gif-led", "gif"), shared("apng", "png"), shared("png-sheets", "png")].concat()
    {
        let name = file.file_name().unwrap().to_string_lossy();
        let project = import_raw(Template::Rgb3723, &name, &std::fs::read(&file).unwrap());
        let sources = std::fs::read_to_string(file.with_file_name("../SOURCES.md")).unwrap();
        let row = sources.lines().find(|line| line.starts_with(&format!("| {name}"))).unwrap();
        let ms =
            row.split_once(" ms.").map_or("100", |(before, _)| before.rsplit(' ').next().unwrap());
        assert_eq!(project.patterns[0].length_ms.to_string(), ms, "{name}");
    }
}
