//! The bytes of a program, worked out by hand from docs/formats.md, and what is refused.

use glowline_driver::Chip;
use glowline_protocol::program::*;
use glowline_protocol::{blocking::Player, checksum};
use glowline_sim::{Bus, Part};
use proptest::prelude::*;

const SMALL: ChipEntry = ChipEntry { chip: Chip::Is31fl3216, address: 0x74, longest: 192 };
const FIRST: Target = Target::new(0, 0);

fn encode(ops: &[Op]) -> Vec<u8> {
    let mut bytes = Vec::new();
    encode_ops(&mut bytes, ops);
    bytes
}

fn program(chips: &[ChipEntry], khz: u16, ops: &[u8]) -> Vec<u8> {
    build(chips, khz, &[0], &[0], &[Pattern { name: "a", length_ms: 300, endless: true, ops }])
}

fn refusal(ops: &[Op]) -> ProgramError {
    Program::parse(&program(&[SMALL], 400, &encode(ops))).unwrap_err()
}

#[test]
fn every_operation_has_its_literal_bytes() {
    let fade = Fade { target: FIRST, first: 0x10, count: 3, map: &[0], curves: &[3, 2, 1, 8] };
    let cases: [(Op, &[u8]); 11] = [
        (Op::End, &[0]),
        (Op::Write { target: Target::new(2, 3), runs: &[9, 7] }, &[1, 11, 2, 9, 7]),
        (Op::Latch(5), &[2, 5]),
        (Op::Reset(1), &[3, 1]),
        (Op::Wait(300), &[4, 0xAC, 0x02]),
        (Op::Repeat { times: 3, skip: 2 }, &[5, 3, 2]),
        (Op::Next, &[6]),
        (Op::Fade(fade), &[7, 0, 0x10, 3, 1, 0, 4, 3, 2, 1, 8]),
        (Op::WaitMark { high: true, timeout_ms: 9 }, &[8, 1, 9]),
        (Op::Palette(&[7, 200]), &[9, 2, 7, 200]),
        (Op::Indexed { target: FIRST, runs: &[9, 1] }, &[10, 0, 2, 9, 1]),
    ];
    for (op, bytes) in cases {
        assert_eq!(encode(&[op]), bytes);
        assert_eq!(Ops::new(bytes).next(), Some(op));
    }
}

#[test]
fn runs_have_their_literal_bytes() {
    let runs = [(2, &[1, 2][..]), (5, &[9; 20]), (0xB6, &[1, 2, 3, 4, 5, 6, 7])];
    let expected = [0x12, 1, 2, 0x08, 20, 9, 0xFF, 0xB6, 7, 1, 2, 3, 4, 5, 6, 7];
    assert_eq!(encode_runs(runs), expected);
    // Two bits a value, lowest first: 0Bh, then 1, 2, 0, then 11h, then 2.
    let packed = [0x0B, 0b0100_1001, 0b1000_0100];
    assert_eq!(encode_indexed([(1, &[1, 2, 0][..]), (6, &[2])], 3), packed);
    let (mut runs, mut buffer) = (Runs::indexed(&packed, &[10, 20, 30]), [0; 192]);
    assert_eq!(runs.next(&mut buffer), Some((1, &[20, 30, 10][..])));
    assert_eq!(runs.next(&mut buffer), Some((6, &[30][..])));
}

#[test]
fn the_header_and_body_have_their_literal_bytes() {
    assert_eq!(checksum(b"123456789"), 0xCBF4_3926);
    let bytes = program(&[SMALL], 400, &[0]);
    let body = [1, 1, 0x74, 192, 0x90, 3, 1, 0, 1, 0, 1, 1, b'a', 0xAC, 2, 1, 1, 0];
    assert_eq!(bytes[..10], *b"GLOW\x01\x00\x12\x00\x00\x00");
    assert_eq!(bytes[10..14], checksum(&body).to_le_bytes());
    assert_eq!(bytes[14..], body);
}

#[test]
fn any_flipped_bit_or_cut_is_refused() {
    let bytes = program(&[SMALL], 400, &encode(&[Op::Wait(5), Op::End]));
    assert!(Program::parse(&bytes).is_ok());
    for bit in 0..bytes.len() * 8 {
        let mut damaged = bytes.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(Program::parse(&damaged).is_err());
        assert!(Program::parse(&bytes[..bit / 8]).is_err());
    }
}

#[test]
fn a_program_reaches_only_its_chips_and_their_registers() {
    let parse = |chips: &[ChipEntry], khz| Program::parse(&program(chips, khz, &[0])).unwrap_err();
    assert_eq!(parse(&[ChipEntry { address: 0x48, ..SMALL }], 400), ProgramError::Address(0x48));
    assert_eq!(parse(&[SMALL, SMALL], 400), ProgramError::Address(0x74));
    assert_eq!(parse(&[SMALL], 1000), ProgramError::BusClock(1000));
    let runs = &encode_runs([(7, &[0, 0][..])]);
    let write = |target| refusal(&[Op::Write { target, runs }, Op::End]);
    assert!(matches!(write(FIRST), ProgramError::Register { register: 8, .. }));
    assert!(matches!(write(Target::new(1, 0)), ProgramError::Chip { .. }));
}

#[test]
fn a_loop_must_close_and_take_time() {
    let open = Op::Repeat { times: 0, skip: 0 };
    assert!(matches!(
        refusal(&[open, Op::Wait(0), Op::Next, Op::End]),
        ProgramError::Timeless { .. }
    ));
    assert!(matches!(refusal(&[open, Op::Wait(1), Op::End]), ProgramError::Nesting { .. }));
    assert!(matches!(refusal(&[Op::Next, Op::End]), ProgramError::Nesting { .. }));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 20_000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn random_operations_are_refused_or_play_in_bounds(ops in prop::collection::vec(0..12_u8, 0..9)) {
        let bytes = program(&[SMALL], 400, &[&ops[..], &[0]].concat());
        if let Ok(program) = Program::parse(&bytes) {
            let (mut bus, mut player) = (Bus::new(400), Player::new(program));
            bus.attach(Part::Is31fl3216, 0x74).unwrap();
            player.start(0, 0);
            for now in 0..50 {
                prop_assert!(player.poll(&mut bus, now).is_ok());
            }
            let absent = |one: &glowline_sim::Violation| matches!(one.rule, glowline_sim::Rule::Unwritable(_));
            prop_assert!(!bus.violations().iter().any(absent));
        }
    }

    #[test]
    fn runs_unpack_to_what_was_packed(
        runs in prop::collection::vec((any::<u8>(), prop::collection::vec(0..2_u8, 1..40)), 0..5),
    ) {
        let bytes = encode_runs(runs.iter().map(|(first, values)| (*first, &values[..])));
        let (mut packed, mut buffer) = (Runs::packed(&bytes), [0; 192]);
        let unpacked = std::iter::from_fn(|| packed.next(&mut buffer).map(|(first, values)| (first, values.to_vec())));
        prop_assert_eq!(unpacked.collect::<Vec<_>>(), runs);
    }
}
