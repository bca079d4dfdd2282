//! Each parser with its seeds. `cargo xtask fuzz` runs them under libFuzzer, and a test runs them
//! on seeded mutations. A target fails by panicking.

mod program;
mod scenario;

use std::time::Duration;

use futures_lite::future::block_on;
use glowline_bridge::VirtualBridge;
use glowline_pattern::export::{Format, Span, export};
use glowline_pattern::import::{Options, import};
use glowline_pattern::project::{Content, Formula, Pattern, Preset, Project, Template};
use glowline_pattern::{compile, render};
use glowline_protocol::client::{Client, Transport};
use glowline_protocol::link::{FrameReader, MAX_FRAME, Request, State, encode};
use glowline_protocol::{Program, checksum};

/// A parser under test.
pub struct Target {
    /// Its name on the command line.
    pub name: &'static str,
    /// Sound inputs.
    pub seeds: fn() -> Vec<Vec<u8>>,
    /// Feeds it an input. Returns whether that was accepted.
    pub run: fn(&[u8]) -> bool,
}

/// Every target.
pub const TARGETS: [Target; 10] = [
    Target { name: "program", seeds: || program::seeds(projects()), run: program::run },
    Target { name: "scenario", seeds: scenario::seeds, run: scenario::run },
    Target { name: "link", seeds: requests, run: link },
    Target { name: "fseq", seeds: sequences, run: file },
    Target { name: "csv", seeds: tables, run: file },
    Target { name: "formula", seeds: formulas, run: formula },
    Target { name: "strings", seeds: strings, run: file },
    Target { name: "layout", seeds: layouts, run: file },
    Target { name: "qmk", seeds: keyboards, run: |bytes| file_onto(Template::Rgb3723, bytes) },
    Target {
        name: "project",
        seeds: || projects().chain([faded()]).map(|one| one.to_json().into()).collect(),
        run: project,
    },
];

fn projects() -> impl Iterator<Item = Project> {
    let files = [
        include_str!("../../examples/status-light.glow.json"),
        include_str!("../../examples/mood-lamp.glow.json"),
        include_str!("../../examples/ring.glow.json"),
        include_str!("../../examples/level-meter.glow.json"),
    ];
    files.into_iter().map(|text| Project::from_json(text.as_bytes()).expect("an example opens"))
}

/// Formulas with gradients that cross-fade, and a named colour.
fn faded() -> Project {
    let mut project = Project::starter(Template::Rgb3196a);
    let (first, mut second) = (Preset::ALL[0].clip(), Preset::ALL[1].clip());
    (second.start_ms, second.length_ms) = (1000, 9000);
    (second.fade_out_ms, second.opacity_percent) = (8000, 80);
    project.name_color("brand", first.gradient[1].color);
    let track = &mut project.patterns[0].tracks[0];
    (track.clips, track.cross_fade) = (vec![first, second], true);
    project
}

fn exports(format: Format) -> Vec<Vec<u8>> {
    let span = Span { pattern: 0, duration_ms: Some(200) };
    let projects = projects().chain([Project::starter(Template::Rgb3723)]);
    projects
        .filter_map(|project| export(&project, &compile(&project).ok()?, format, span).ok())
        .collect()
}

fn texts(texts: &[&str]) -> Vec<Vec<u8>> {
    texts.iter().map(|text| text.as_bytes().into()).collect()
}

fn tables() -> Vec<Vec<u8>> {
    [
        exports(Format::LevelsCsv),
        texts(&[
            "Title\r\n\r\n;Time (s);\"a;b\"\r\n;0,5;1\r\n;1 s;2,0\r\n",
            "a,frame,notes\n1,0,on\n2,4,off\n",
        ]),
    ]
    .concat()
}

fn strings() -> Vec<Vec<u8>> {
    texts(&["0 1000 255 200\n", "# led\n5 30 5 0 9 70", "3,#ff0000,0.5,0,#0000ff,0.25,2"])
}

fn layouts() -> Vec<Vec<u8>> {
    texts(&[
        r#"{"map": [0, -1, 3, 1], "width": 2}"#,
        r#"{"rgb_matrix": {"layout": [{"x": 1, "y": 2.5},]}} // A comment"#,
        "{\nname: Pad\nurl: 'a'\nabout: '''b'''\nled_matrix: {layout: [{x: 1, y: 2} /**/ {x: 3, y: 4}]}}",
    ])
}

fn keyboards() -> Vec<Vec<u8>> {
    texts(&[
        include_str!("../../pattern/tests/qmk/pad.c"),
        "const is31_led g_is31_leds[] = {{0, B_7}, {1, 0x10}}; // 'Old'",
    ])
}

/// Two frames of channels 2 and 3, as one raw block of zstd and one stored block of zlib.
fn sequences() -> Vec<Vec<u8>> {
    let packed = |kind: u8, block: &[u8]| {
        let header = [46, 0, 0, 2, 46, 0, 2, 0, 0, 0, 2, 0, 0, 0, 50, 0, kind, 1, 1];
        [b"PSEQ", &header[..], &[0; 13], &[block.len() as u8, 0, 0, 0, 1, 0, 0, 2, 0, 0], block]
            .concat()
    };
    let zstd = packed(1, &[0x28, 0xB5, 0x2F, 0xFD, 0x20, 4, 0x21, 0, 0, 1, 2, 3, 4]);
    let zlib = packed(2, &[0x78, 1, 1, 4, 0, 0xFB, 0xFF, 1, 2, 3, 4, 0, 0x18, 0, 0x0B]);
    [exports(Format::Fseq), vec![zstd, zlib]].concat()
}

fn file(bytes: &[u8]) -> bool {
    file_onto(Template::Rgb3216, bytes)
}

/// What an import accepts must be a sound project.
fn file_onto(template: Template, bytes: &[u8]) -> bool {
    let mut project = Project::starter(template);
    let Ok(imported) = import("fuzz", bytes, &project.board, &Options::default()) else {
        return false;
    };
    imported.add_to(&mut project);
    assert_eq!(project.problems(), []);
    true
}

fn formulas() -> Vec<Vec<u8>> {
    let source = |preset: &Preset| match preset.clip().content {
        Content::Formula(formula) => Some(formula.source.into_bytes()),
        _ => None,
    };
    let rare = texts(&["if(!t || i % 0 != n && x >= y, log(-1), atan2(pow(9, 999), -.5)); # Ends"]);
    Preset::ALL.iter().filter_map(source).chain(rare).collect()
}

/// A formula must render, or be refused at a place that it has.
fn formula(bytes: &[u8]) -> bool {
    let formula = Formula::new(&String::from_utf8_lossy(bytes), 100);
    if let Err(error) = formula.check() {
        assert!(error.at.start <= error.at.end && error.at.end <= formula.source.chars().count());
        return false;
    }
    let pattern = Pattern::of("Formula", 60, Content::Formula(formula));
    render(&Project::new("Fuzz", Template::Rgb3216.board(), vec![pattern]), 0)
        .expect("it was read");
    true
}

/// What opens must save and open again alike, and compile unless that would be slow.
fn project(bytes: &[u8]) -> bool {
    let Ok(project) = Project::from_json(bytes) else { return false };
    assert_eq!(Project::from_json(project.to_json().as_bytes()).as_ref(), Ok(&project));
    if project.patterns.iter().all(|pattern| pattern.length_ms < 20_000) {
        Program::parse(&compile(&project).expect("it has no problems").program)
            .expect("the compiler's program is sound");
    }
    true
}

/// Requests without their frames, each after its length.
fn requests() -> Vec<Vec<u8>> {
    let upload = |program: &Vec<u8>| {
        let chunks = program
            .chunks(200)
            .enumerate()
            .map(|(place, data)| Request::Chunk { offset: 200 * place as u32, data });
        let rest = [
            Request::Commit,
            Request::Play { pattern: 0 },
            Request::Seek(700),
            Request::Live { address: 0x64, duties: &[9; 6] },
            Request::Save { pattern: 0 },
            Request::Scan,
            Request::Diagnose(0x50),
        ];
        let mut bytes = Vec::new();
        for request in [Request::Begin(program.len() as u32)].into_iter().chain(chunks).chain(rest)
        {
            let (mut reader, mut buffer) = (FrameReader::new(), [0; MAX_FRAME]);
            for &byte in encode(1, &request, &mut buffer).expect("it is short") {
                if let Some(Ok(frame)) = reader.push(byte) {
                    bytes.extend([&[frame.body.len() as u8], frame.body].concat());
                }
            }
        }
        bytes
    };
    exports(Format::Program).iter().map(upload).collect()
}

/// The bytes go to a bridge as they are, and then as requests in sound frames. It must still answer.
fn link(mut bytes: &[u8]) -> bool {
    let mut bridge = VirtualBridge::new([0x50, 0x64, 0x74]);
    block_on(bridge.send(&[bytes, &[0]].concat())).expect("it takes any bytes");
    while let Some((body, rest)) =
        bytes.split_first().and_then(|(&length, rest)| rest.split_at_checked(length.into()))
    {
        let plain = [&[1, 0], body].concat();
        block_on(
            bridge.send(
                &[
                    cobs::encode_vec(&[&plain[..], &checksum(&plain).to_le_bytes()].concat()),
                    vec![0],
                ]
                .concat(),
            ),
        )
        .expect("it takes any bytes");
        bridge.run_until(bridge.bus().now() + Duration::from_millis(10));
        bytes = rest;
    }
    drop(block_on(bridge.receive(Duration::ZERO)));
    let status = block_on(async { Client::connect(bridge, 7).await?.status().await });
    status.expect("the bridge answers").state != State::Empty
}
