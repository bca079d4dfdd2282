//! Whatever the bus, the chips or a host do, nothing is lost and nothing stays stuck.

mod support;

use glowline_driver::Chip;
use glowline_pattern::project::*;
use glowline_protocol::ProgramError;
use glowline_protocol::client::{Client, Transport};
use glowline_protocol::link::{self, FrameError, FrameReader, MAX_FRAME, Refusal, Reply, Request};
use glowline_protocol::program::{ChipEntry, build};
use glowline_sim::BusError;
use support::*;

fn frame(request: Request) -> Vec<u8> {
    link::encode(9, &request, &mut [0; MAX_FRAME]).unwrap().to_vec()
}

/// The refusals that some bytes are answered with.
fn refusals(rig: &Rig, bytes: &[u8]) -> Vec<Refusal> {
    let (mut wire, mut reader) = (rig.bridge.clone(), FrameReader::new());
    wait(wire.send(bytes)).unwrap();
    let refusal = |byte| match reader.push(byte)?.unwrap().message().unwrap() {
        Reply::Refused(refusal) => Some(refusal),
        _ => None,
    };
    wait(wire.receive(Default::default()))
        .unwrap_or_default()
        .into_iter()
        .filter_map(refusal)
        .collect()
}

#[test]
fn each_transfer_of_a_pattern_can_fail() {
    for failure in [BusError::AddressNak, BusError::DataNak(1), BusError::Hang] {
        for before in 0.. {
            let mut rig = Rig::new(two_patterns(mixed()));
            rig.bridge.bus().inject(before, failure);
            // A failure that is mended at once is no reason to refuse.
            rig.play(0);
            rig.at(260);
            if rig.bridge.bus().withdraw() {
                assert!(before > 60);
                break;
            }
            let position = rig.status().position_ms;
            rig.shows(260 + 625 - position, 10, 2);
            assert_eq!(rig.status().missing, None);
        }
    }
}

#[test]
fn a_chip_that_drops_off_returns_to_the_right_frame() {
    for address in [0x50, 0x51, 0x64, 0x74] {
        let mut rig = Rig::playing(two_patterns(mixed()));
        let chip = rig.bridge.bus().chip(address).unwrap();
        chip.set_power(false);
        rig.at(700);
        assert_eq!(rig.status().missing, Some(address));
        chip.brown_out(address.into());
        rig.shows(1175, 10, 3);
        assert_eq!(rig.status().missing, None);
    }
}

#[test]
fn a_chip_that_plays_alone_is_missed_and_started_again() {
    let chase = Effect::new(Motion::Chase { step_ms: 128, steps: 8, lit: 1 }, Color::WHITE);
    let mut ring = Project::starter(Template::Mono3216);
    ring.patterns[0] = Pattern::of("Chase", 1024, Content::Effect(chase));
    for project in
        [ring, Project::starter(Template::Mono3196a), Project::starter(Template::Wall3723)]
    {
        let rig = Rig::playing(project);
        let chip = rig.bridge.bus().chips().pop().unwrap();
        chip.set_power(false);
        rig.at(1234);
        chip.set_power(true);
        let last: Vec<u8> =
            (0..150).map(|step| *rig.at(2000 + step * 20).last().unwrap()).collect();
        assert!(last.contains(&0) && last.iter().any(|&duty| duty > 240));
        assert_eq!(rig.bridge.bus().violations(), []);
    }
}

#[test]
fn a_connection_can_be_abandoned_at_every_byte() {
    let mut rig = Rig::playing(two_patterns(Template::Mono3196a.board()));
    let new = program(&Project::starter(Template::Mono3196a));
    let requests = [
        Request::Hello(1),
        Request::Begin(new.len() as u32),
        Request::Chunk { offset: 0, data: &new },
        Request::Status,
    ];
    let bytes = requests.map(frame).concat();
    for cut in 0..bytes.len() {
        wait(rig.bridge.send(&bytes[..cut])).unwrap();
        rig.client = wait(Client::connect(rig.bridge.clone(), cut as u32)).unwrap();
        assert_eq!(rig.status().pattern, 0);
        rig.shows(cut as u64 * 50 + 25, 10, (cut % 5) as u8);
    }
    rig.upload(&new);
    rig.play(0);
    assert_eq!(rig.at(1040), [255; 6]);
}

#[test]
fn bad_frames_and_programs_are_refused_and_the_pattern_plays_on() {
    let mut rig = Rig::playing(two_patterns(Template::Mono3196a.board()));
    let mut damaged = frame(Request::Stop);
    damaged[3] ^= 0x40;
    let unknown = link::encode(1, &200_u32, &mut [0; MAX_FRAME]).unwrap().to_vec();
    for (bytes, expected) in [
        (damaged, Refusal::Frame(FrameError::Damaged)),
        ([vec![7; 5000], vec![0]].concat(), Refusal::Frame(FrameError::Oversized)),
        (unknown, Refusal::UnknownRequest),
        (frame(Request::Commit), Refusal::OutOfOrder),
        (
            frame(Request::Begin(u32::MAX)),
            Refusal::TooLarge { length: u32::MAX, capacity: 786_432 },
        ),
        (
            [Request::Begin(2), Request::Chunk { offset: 0, data: &[0; 3] }].map(frame).concat(),
            Refusal::OutOfOrder,
        ),
    ] {
        assert_eq!(refusals(&rig, &bytes), [expected]);
    }
    let mut corrupt = program(&rig.project);
    corrupt[20] ^= 1;
    let foreign = build(
        &[ChipEntry { chip: Chip::Is31fl3216, address: 0x48, longest: 1 }],
        100,
        &[0],
        &[0],
        &[],
    );
    for (bytes, expected) in
        [(corrupt, ProgramError::Checksum), (foreign, ProgramError::Address(0x48))]
    {
        assert_eq!(wait(rig.client.upload(&bytes, |_| {})), Err(Refusal::Program(expected).into()));
    }
    rig.shows(125, 10, 2);
}

#[test]
fn random_requests_never_wedge_it() {
    let (mut rig, mut rng) = (Rig::playing(two_patterns(mixed())), fastrand::Rng::with_seed(1));
    for _ in 0..20_000 {
        let field =
            |rng: &mut fastrand::Rng| [0, 1, 0x50, 0x51, 0x64, 0x74, rng.u8(..)][rng.usize(..7)];
        let body: [u8; 6] =
            std::array::from_fn(|index| if index == 0 { rng.u8(..20) } else { field(&mut rng) });
        refusals(&rig, link::encode(1, &body, &mut [0; MAX_FRAME]).unwrap());
    }
    rig.upload(&program(&rig.project));
    rig.play(1);
    assert_eq!(rig.at(125), row(&rig.project.board, 100, 2));
}
