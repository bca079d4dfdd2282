//! A program of format 2, assembled by hand from docs/program.md: what it shows, and what is refused.

use glowline_driver::Chip;
use glowline_protocol::blocking::Player;
use glowline_protocol::program::{ChipEntry, Pattern, build_with_tail};
use glowline_protocol::{Cursor, Program, ProgramError, Step, Wake, input};
use glowline_sim::{Bus, Part};

/// Wakes the chip: target 0, register 00h, one value.
const SETUP: &[u8] = &[0, 0x00, 1, 0x01];
const SHUTDOWN: &[u8] = &[0, 0x00, 1, 0x00];

#[rustfmt::skip]
const TIMELINE: &[u8] = &[
    1, 0xFF, 1, 0xFF,       // It covers all channels, and all move.
    40, 0, 40, 0, 39, 0, 0, // 40 ms, looped for ever; duties alone; image 0.
    0,                      // No engine jobs.
    5, 41, 10, 2, 10, 1,    // The clock: for 41 ms, a frame of 10 ms in every 10.
    35,                     // The parts.
    // Curves that replace, from 0 for 41 ms, in 4 steps of 10 ms.
    0, 41, 0, 0, 10, 4, 10,
    // No shift. Two taps, in codes of order 0: lead 0 (1) on channel 0 (1), lead 1 (010) on channel 1 (011).
    0, 3, 2, 0x00, 0b1101_0011,
    // Duty 10. Both new (000): interval +1 (11), step +10 (000 10101). Then the same, three times.
    4, 10, 0b0001_1000, 0b1010_1111, 0,
    // A recording from 20 for 21 ms: two frames, each level as it was, with codes of order 0.
    20, 21, 4, 0, 1, 21, 11, 2, 0, 1, 0, 0, 0, 0, 0,
    // New length (0) of 10 (101010). Five right (00101), one wrong (1) by +1 (010). Same length (1), six right (00110).
    0b0101_0100, 0b0101_1010, 0b1001_1000,
];

#[rustfmt::skip]
const TABLES: &[u8] = &[
    6, 2, 1, 0, 0,              // Six channels, two buffers, one image, no on/off bits, no limit.
    6, 0x07, 6, 0, 0, 0, 4,     // The chip: six registers from 07h, of weight 1024.
    8, 1, 0, 1, 0, 0, 2, 1, b'a', // A switch named "a", at first off, with no pin.
    0, 0, 0,                    // No gamma and no colours.
    14, 0, 0, 0, 10,            // A layer that replaces, with no fade.
    0, 0, 0, 0, 0, 0, 3, 3, 1, 0, // It plays pattern 0 while input 3 is 1.
];

fn program(setup: &[u8], timeline: &[u8], tables: &[u8]) -> Vec<u8> {
    let chip = ChipEntry { chip: Chip::Is31fl3196a, address: 0x64, longest: 1 };
    let pattern = Pattern { name: "p", length_ms: 40, endless: true, ops: timeline };
    build_with_tail(2, &[chip], 400, [setup, SHUTDOWN], &[pattern], tables)
}

fn bus() -> Bus {
    let bus = Bus::new(400);
    bus.attach(Part::Is31fl3196a, 0x64).unwrap();
    bus
}

fn duties(bus: &Bus) -> Vec<u8> {
    (0x07..=0x0C).map(|register| bus.chips()[0].register(0, register).unwrap()).collect()
}

#[test]
fn curves_and_a_recording_show_what_their_bits_say() {
    let (bytes, mut bus) = (program(SETUP, TIMELINE, TABLES), bus());
    let mut player = Player::<18, false>::sized(Program::parse(&bytes).unwrap()).unwrap();
    assert_eq!(player.poll(&mut bus, 0), Ok(Wake::Never));
    assert!(player.set(3, 1, 100));
    for (now, expected) in [
        (100, [10, 20, 0, 0, 0, 0]),
        (110, [20, 30, 0, 0, 0, 0]),
        (120, [30, 40, 0, 0, 0, 1]),
        (130, [40, 10, 0, 0, 0, 1]),
        (140, [10, 20, 0, 0, 0, 0]),
    ] {
        assert_eq!(player.poll(&mut bus, now), Ok(Wake::At(now + 10)));
        assert_eq!(duties(&bus), expected, "at {now} ms");
    }
    assert!(Player::<17, false>::sized(Program::parse(&bytes).unwrap()).is_none());
}

#[test]
fn a_late_poll_writes_the_present_frame_and_no_other() {
    let (bytes, mut bus) = (program(SETUP, TIMELINE, TABLES), bus());
    let mut player = Player::new(Program::parse(&bytes).unwrap());
    player.start(0, 0);
    player.poll(&mut bus, 0).unwrap();
    bus.record();
    // Two billion is a whole number of passes.
    assert_eq!(player.poll(&mut bus, 2_000_000_035), Ok(Wake::At(2_000_000_040)));
    let sent: Vec<Vec<u8>> = bus.take_transfers().into_iter().map(|one| one.data).collect();
    assert_eq!(sent, [[0x07, 40], [0x08, 10], [0x0C, 1], [0x10, 0]]);
}

#[test]
fn a_cursor_used_as_in_the_first_release_plays_it() {
    let bytes = program(SETUP, TIMELINE, TABLES);
    let program = Program::parse(&bytes).unwrap();
    let ops = program.patterns().next().unwrap().ops;
    let (mut cursor, mut sent) = (Cursor::new(&program, ops, 0).after_setup(&program), Vec::new());
    while let Step::Write { mut runs, .. } = cursor.step(&bytes, 0, true) {
        while let Some((first, values)) = runs.next(&mut [0; 192]) {
            sent.push([first, values[0]]);
        }
    }
    assert_eq!(sent, [[0x00, 1], [0x07, 10], [0x08, 20], [0x10, 0]]);
    assert_eq!(cursor.value(&program, input::PATTERN), Some(0));
}

#[test]
fn what_would_reach_past_the_chip_or_the_program_is_refused() {
    let with =
        |bytes: &[u8], at: usize, byte: u8| [&bytes[..at], &[byte], &bytes[at + 1..]].concat();
    let refusal = |bytes: Vec<u8>| Program::parse(&bytes).unwrap_err();
    let absent = refusal(program(&with(SETUP, 1, 0x27), TIMELINE, TABLES));
    assert!(matches!(absent, ProgramError::Register { register: 0x27, .. }));
    // A loop of no length, a shift past the last channel, a period beyond the curve, a missing frame.
    for (at, byte) in [(6, 0), (26, 10), (24, 100), (43, 9)] {
        let damaged = refusal(program(SETUP, &with(TIMELINE, at, byte), TABLES));
        assert!(matches!(damaged, ProgramError::Malformed { .. }), "byte {at}");
    }
    // Too many channels, no image for the recording, a pattern and an input that are not there.
    for (at, byte) in [(0, 7), (2, 0), (29, 1), (36, 4)] {
        let damaged = refusal(program(SETUP, TIMELINE, &with(TABLES, at, byte)));
        assert!(matches!(damaged, ProgramError::Malformed { .. }), "byte {at} of the tables");
    }
}
