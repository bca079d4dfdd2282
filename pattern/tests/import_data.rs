//! Tables, sequences, pattern strings and layouts.

mod support;

use std::io::Write;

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
fn a_blink1_pattern_fades_each_led_and_counts() {
    let project =
        import_onto(Template::Rgb3196a.board(), "p", b"3, #ff0000,0.5,0, #0000ff,0.25,2", &raw())
            .unwrap();
    let levels = render(&project, 0).unwrap();
    assert_eq!(project.patterns[0].plays, Plays::Times(3));
    assert_eq!([levels.at(500), levels.at(750)], [[255, 0, 0, 255, 0, 0], [255, 0, 0, 0, 0, 255]]);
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
    board.leds.drain(..5);
    assert_eq!(
        places(board, r#"{"map": [0, -1, 1, 3, 2, -1], "width": 3}"#),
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
