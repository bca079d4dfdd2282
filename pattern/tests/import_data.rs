//! Tables, sequences, pattern strings and layouts.

mod support;

use std::io::Write;

use glowline_pattern::import::Options;
use glowline_pattern::project::*;
use glowline_pattern::render;
use support::*;

fn import(file: impl AsRef<[u8]>) -> Result<Project, String> {
    import_onto(Template::Mono3196a.board(), "file", file.as_ref(), &raw())
}

/// The start of each frame with its first two duties, and then the end.
fn rows(project: &Project) -> Vec<(u32, [u8; 2])> {
    let levels = render(project, 0).unwrap();
    levels
        .times()
        .iter()
        .map(|&at_ms| (at_ms, [levels.at(at_ms)[0], levels.at(at_ms)[1]]))
        .collect()
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let clean = "time_ms,Grün,b\n0,1,2\n500,3,4\n1250,5,255\n";
    let units = || "\u{feff}".encode_utf16().chain(clean.encode_utf16());
    let mut forms: Vec<Vec<u8>> = vec![
        units().flat_map(u16::to_le_bytes).collect(),
        units().flat_map(u16::to_be_bytes).collect(),
        units().skip(1).flat_map(u16::to_le_bytes).collect(),
        clean.chars().map(|letter| letter as u8).collect(),
    ];
    let texts = [
        format!("\u{feff}{clean}"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace(',', "\t"),
        clean.replace('\n', ",,\n,,,,\n\n"),
        clean.to_uppercase().replace(',', " , "),
        format!("```csv\n{clean}```\n"),
        format!("sep=;\n{}", clean.replace(',', ";")),
        format!("Time,of day\n10 lights, final\n\n{clean}"),
        "Time (s);a;b\n0;1,0;2\n0,5;3;4,00\n1,250;5;255".into(),
        "\"time\",\"a\",\"b\"\n\"0 ms\",1,2\n0.5s,3,4\n\"1,250.0 ms\",5,255".into(),
        ",time_ms,a,b\n0,0,1,2\n1,500,3,4\n2,1 250,5,255".into(),
        "t2,time_ms,s\n1,0,2\n3,500,4\n5,1250,255".into(),
        "Frame,a,b,Time (s)\n7,1,2,0\n8,3,4,0.5\n9,5,255,1.25".into(),
        "time_ms,step,a,b,Notes\n0,on,1,2\n500,,3,4,2\n1250,off,5,255,slow, then dark".into(),
    ];
    forms.extend(texts.map(String::into_bytes));
    for form in forms {
        let expected = [(0, [1, 2]), (500, [3, 4]), (1250, [5, 255]), (2000, [5, 255])];
        assert_eq!(
            import(&form).map(|project| rows(&project)),
            Ok(expected.into()),
            "{}",
            String::from_utf8_lossy(&form)
        );
    }
}

#[test]
fn frame_numbers_serve_for_times() {
    let mut options = raw();
    options.frame_ms = 40;
    let file = b"FRAME_ID,R_0,G_0\n1,255,0\n2,0,9\n5,7,7\n";
    let project = import_onto(Template::Mono3196a.board(), "file", file, &options).unwrap();
    assert_eq!(rows(&project), [(0, [255, 0]), (40, [0, 9]), (160, [7, 7]), (200, [7, 7])]);
}

#[test]
fn what_cannot_be_read_surely_is_named_with_its_place() {
    for (text, expected) in [
        ("time_ms,a\n0,1\n\n\n9,256", "line 5: \"256\", for channel 1"),
        ("Title\r\ntime_ms,a\r\n0,0.5", "line 3: \"0.5\""),
        ("time_ms,a\n0,50%", "\"50%\""),
        ("time_ms,a,b\n0,,1", "line 2: \"\""),
        ("time_ms,a,b\n0,1", "it has 1 level, and the header has 2"),
        ("time_ms,a\n0,1,5", "it has 2 levels"),
        ("time_ms;a\n0;1\n1.000;2", "could have decimals or thousands"),
        ("time_ms,a\n0,1\n\"1,000\",2", "could have decimals or thousands"),
        ("time,a\n0,1", "have no unit"),
        ("time_ms,a\n5,1\n5,2", "line 3: its time of 5 ms is not later"),
        ("time_ms,a\n-5,1", "\"-5\" is not a time"),
        ("time_ms,a\n0,1\n1e12,1", "more than 86400 seconds"),
        ("time_ms,a\n", "no frames"),
        ("time_ms,a\n# Note\n#VALUE!,1\n5,1", "line 3: \"#VALUE!\" is not a time"),
        ("time_ms,a,b\n0,1,off\n5,1,2", "line 2: \"off\", for channel 2"),
        ("time_ms,state\n0,on", "line 1: none of its columns holds levels"),
        ("frame,a\n0,1\n0.5,1", "line 3: \"0.5\" is not a frame number"),
        ("frame,a\n4,1\n3,1", "line 3: its frame number is not above"),
        ("", "the file is empty"),
        ("0,1,2\n50,3,4", "header has time_ms"),
        ("0 500 255", "last brightness has no time"),
        ("0 500 300 500", "\"300\" is not a brightness"),
        ("0,#ff0000,0.5", "a colour, seconds and an LED"),
        ("0,#ff0000,0.5,7", "in step 1, \"7\" is not an LED from 0 to 6"),
        ("[1,1,-1,0,1,1]", "a WLED gap file, which has no width; give its columns"),
        ("[0,1,2]", "and this has 2; write a map as"),
        ("{\"map\": [0,\n,1]}", "line 2: expected value"),
        ("{\"map\": [0,\n1", "line 2: the file ends too early"),
        ("{\"map\": []}", "the layout has no LEDs"),
        ("{led_matrix: {layout: [{x: 1e6, y: 0}]}}", "LED 0 has a position beyond"),
        (
            "{\"led_matrix\": {\"driver\": \"is31fl3731\"}}",
            "in C, as g_led_config, or in the info.json",
        ),
        ("{\"map\": [0, 0]}", "LED 0 is in the map twice"),
        ("{\"map\": [0, 9]}", "has 10 LEDs, and the board's chips have room for 6"),
        ("{\"map\": [0,\n\"1\"]}", "line 2"),
    ] {
        let message = import(text).unwrap_err();
        assert!(message.contains(expected), "{text:?}: {message}");
    }
}

#[test]
fn a_sparse_zlib_sequence_gives_the_chosen_channels() {
    let zlib = |bytes: &[u8]| {
        let mut encoder =
            flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    };
    // Three frames of channels 101, 102 and 301, in two blocks with an empty entry after them.
    let blocks = [zlib(&[1, 2, 3, 4, 5, 6]), zlib(&[7, 8, 9])];
    let entries =
        [0, blocks[0].len() as u32, 2, blocks[1].len() as u32, 0, 0].map(u32::to_le_bytes);
    let header = [68, 0, 1, 2, 68, 0, 3, 0, 0, 0, 3, 0, 0, 0, 25, 0, 2, 3, 2];
    let file = [
        b"PSEQ",
        &header[..],
        &[0; 9],
        entries.as_flattened(),
        &[100, 0, 0, 2, 0, 0, 44, 1, 0, 1, 0, 0],
        &blocks.concat(),
    ]
    .concat();
    for (skip, expected) in [
        (100, [[1, 2], [4, 5], [7, 8]]),
        (101, [[2, 0], [5, 0], [8, 0]]),
        (299, [[0, 3], [0, 6], [0, 9]]),
    ] {
        let mut options = raw();
        options.skip_channels = skip;
        let project = import_onto(Template::Mono3196a.board(), "show", &file, &options).unwrap();
        assert_eq!(rows(&project)[..3], [(0, expected[0]), (25, expected[1]), (50, expected[2])]);
    }
    assert!(
        (4..file.len())
            .all(|length| import(&file[..length]).unwrap_err().contains("ends too early"))
    );
}

#[test]
fn other_peoples_sequences_have_the_frames_that_their_sources_list() {
    for file in shared("fseq", "fseq") {
        let name = file.file_name().unwrap().to_string_lossy();
        let project = import(std::fs::read(&file).unwrap()).unwrap();
        let Content::Frames(Frames { frames, .. }) =
            &project.patterns[0].tracks[0].clips[0].content
        else {
            panic!()
        };
        let sources = std::fs::read_to_string(file.with_file_name("../SOURCES.md")).unwrap();
        let row = sources.lines().find(|line| line.contains(&*name)).unwrap();
        assert!(
            row.contains(&format!("x {} frames at {} ms", frames.len(), frames[0].ms)),
            "{name}"
        );
    }
}

#[test]
fn a_linux_pattern_ramps_holds_and_wraps_round() {
    let levels = |text| {
        rows(&import(text).unwrap())
            .into_iter()
            .map(|(at_ms, duties)| (at_ms, duties[0]))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        levels("0 100 200 200\n"),
        [(0, 0), (50, 100), (100, 200), (150, 150), (200, 100), (250, 50), (300, 50)]
    );
    assert_eq!(levels("0 1000 0 0 255 2000 255 0"), [(0, 0), (1000, 255), (3000, 255)]);
}

#[test]
fn a_raw_sequence_may_have_a_header_of_24_bytes() {
    let header = [24, 0, 0, 2, 0, 0, 48, 0, 0, 0, 2, 0, 0, 0, 20, 0, 0, 0, 0, 0];
    let file = [b"PSEQ", &header[..], &[255; 48], &[0; 48]].concat();
    assert_eq!(rows(&import(&file).unwrap()), [(0, [255; 2]), (20, [0; 2]), (40, [0; 2])]);
    for (at, value, cause) in [
        (18, 0, "its frames take 0 ms"),
        (10, 0, "it has no channels"),
        (4, 23, "its frames begin at byte 23, within its header of 24"),
        (22, 1, "its frames begin at byte 24, within its header of 38"),
    ] {
        let damaged = with(file.clone(), |file| file[at] = value);
        assert_eq!(import(damaged).unwrap_err(), format!("the FSEQ is damaged: {cause}"));
    }
}

/// The duties of two RGB LEDs at times after the start of a blink(1) pattern, and how it plays.
fn blinked<const N: usize>(
    text: &str,
    options: &Options,
    times: [u64; N],
) -> ([Vec<u8>; N], Plays) {
    let project = import_onto(Template::Rgb3196a.board(), "p", text.as_bytes(), options).unwrap();
    let (levels, pattern) = (render(&project, 0).unwrap(), &project.patterns[0]);
    (times.map(|at_ms| levels.at(pattern.position_ms(at_ms)).into()), pattern.plays)
}

#[test]
fn a_blink1_pattern_fades_each_led_from_dark_and_then_from_its_last_colour() {
    let (red, mixed) = (vec![255, 0, 0, 255, 0, 0], vec![255, 0, 0, 0, 0, 255]);
    for options in [Options::default(), raw()] {
        let steps = "#ff0000,0.5,0, #0000ff,0.25,2";
        let expected = [vec![0; 6], red.clone(), mixed.clone(), red.clone(), mixed.clone()];
        let (shown, _) = blinked(&format!("3, {steps}"), &options, [0, 500, 750, 2000, 2750]);
        assert_eq!(shown, expected);
        let (shown, _) = blinked(&format!("0, {steps}"), &options, [0, 500, 750, 75_500, 75_000]);
        assert_eq!(shown, expected);
        // One that ends dark needs no first pass of its own.
        let (shown, plays) = blinked("2,ff0000,0.4,0,000000,0.4,0", &options, [0, 1200]);
        assert_eq!((shown, plays), ([vec![0; 6], red.clone()], Plays::Times(2)));
    }
}

#[test]
fn a_raw_blink1_pattern_gives_its_bytes_as_duties() {
    let grey = "1,#808080,0,0,#808080,1,0";
    assert_eq!(blinked(grey, &raw(), [0, 5000]).0, [[128; 6]; 2]);
    assert_eq!(blinked(grey, &Options::default(), [0]).0, [[56; 6]]);
    assert_eq!(blinked("1,#c8c8c8,1,0", &raw(), [500, 5000]).0, [[100; 6], [200; 6]]);
}

fn notes(file: &str, change: impl FnOnce(&mut Options)) -> String {
    let (board, options) = (Template::Mono3196a.board(), with(Options::default(), change));
    let imported = glowline_pattern::import::import("file", file.as_bytes(), &board, &options);
    imported.unwrap().notes.join("\n")
}

#[test]
fn what_is_skipped_assumed_or_without_effect_gets_a_note() {
    let (table, numbered) = ("time_ms,a,notes\n0,255,on\n500,0,off", "frame,a\n0,1");
    assert!(notes(table, |_| {}).contains("The column \"notes\" holds no levels"));
    assert!(notes("1 30 1 0 0 1000 0 0", |_| {}).contains("For a GPIO LED, 1 is fully on"));
    assert_eq!(notes("2 30 2 0 0 1000 0 0", |options| options.raw = true), "");
    for (name, notes) in [
        ("The frame time", notes(table, |options| options.frame_ms = 40)),
        ("Mirror", notes(table, |options| options.mirror = true)),
        ("The first channel", notes("0 500 255 500", |options| options.skip_channels = 1)),
        ("Raw", notes("{map: [0]}", |options| options.raw = true)),
        (
            "The number of columns",
            notes("{map: [0], width: 1}", |options| options.columns = Some(2)),
        ),
    ] {
        assert!(notes.contains(&format!("{name} has no effect on this file")), "{notes}");
    }
    assert!(!notes(numbered, |options| options.frame_ms = 40).contains("no effect"));
    assert!(!notes("{map: [0]}", |options| options.columns = Some(2)).contains("no effect"));
}

#[test]
fn layouts_move_add_and_remove_leds() {
    let places = |board: Board, text: &str| {
        let project = import_onto(board, "layout", text.as_bytes(), &raw()).unwrap();
        project.check().unwrap();
        project
            .board
            .leds
            .iter()
            .map(|led| (led.x as u8, led.y as u8, led.channels[0]))
            .collect::<Vec<_>>()
    };
    let mut board = Template::Mono3196a.board();
    let qmk = "\u{feff}// Keys\r\n{\"led_matrix\": {\"layout\": [{\"x\": 7, \"y\": 1, \"flags\": 4}, {\"x\": 0, \"y\": 9},]}}";
    assert_eq!(places(board.clone(), qmk), [(7, 1, 0), (0, 9, 1)]);
    let no_commas = "{\n\"keyboard_name\": \"Pad\"\n\"rgb_matrix\": {\"layout\": [\n{\"x\": 7, \"y\": 1}\n{\"x\": 0, \"y\": 9}\n]}}";
    let bare = "# Keys\n{\n name: Bob's [pad], 2\n url: 'http://a/\\'\"'\n about: '''\n  } '''\n rgb_matrix: {layout: [\n {x: 7, y: 1} /* , */ {x: 0 // 5\n y: 9}]}}";
    for hjson in [no_commas, bare] {
        assert_eq!(places(board.clone(), hjson), [(7, 1, 0), (0, 9, 1)]);
    }
    board.leds.drain(..5);
    assert_eq!(
        places(board, r#"{"map": [0, -1.0, 1, 3.0, 2, -1], "width": 3}"#),
        [(0, 0, 5), (2, 0, 0), (1, 1, 1), (0, 1, 2)]
    );
}

#[test]
fn other_peoples_layouts_have_their_leds() {
    let files = [shared("qmk", "json"), shared("wled-ledmap", "json")].concat();
    for (file, count) in files.iter().zip([47, 20, 64, 16, 16, 12, 30, 61]) {
        assert_eq!(
            import_raw(Template::Rgb3723, "layout", &std::fs::read(file).unwrap()).board.leds.len(),
            count,
            "{file:?}"
        );
    }
}
