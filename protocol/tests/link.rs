//! The link's bytes, worked out by hand from docs/link.md, and the host's end of it.

use std::time::Duration;

use futures_lite::future::block_on;
use glowline_protocol::client::{Client, LinkError, Transport};
use glowline_protocol::link::*;
use glowline_protocol::{ProgramError, checksum};

fn body(message: &impl serde::Serialize) -> Vec<u8> {
    postcard::to_allocvec(message).unwrap()
}

#[test]
fn every_request_has_its_literal_bytes() {
    let pins = Pins { gpio: 1, input: 2, high: 3 };
    let cases: [(Request, &[u8]); 23] = [
        (Request::Hello(300), &[0, 0xAC, 2]),
        (Request::Status, &[1]),
        (Request::Begin(5), &[2, 5]),
        (Request::Chunk { offset: 128, data: &[7, 8] }, &[3, 0x80, 1, 2, 7, 8]),
        (Request::Commit, &[4]),
        (Request::Play { pattern: 2 }, &[5, 2]),
        (Request::Stop, &[6]),
        (Request::Pause, &[7]),
        (Request::Resume, &[8]),
        (Request::Seek(9), &[9, 9]),
        (Request::Finish, &[10]),
        (Request::Live { address: 0x64, duties: &[200] }, &[11, 0x64, 1, 200]),
        (Request::Save { pattern: 1 }, &[12, 1]),
        (Request::Pull(512), &[13, 0x80, 4]),
        (Request::Forget, &[14]),
        (Request::Scan, &[15]),
        (Request::Diagnose(0x50), &[16, 0x50]),
        (Request::Gpio { address: 0x74, set: Some(pins) }, &[17, 0x74, 1, 1, 2, 3]),
        (Request::BootLoader, &[18]),
        (Request::Set { input: 2, value: -1 }, &[19, 2, 1]),
        (Request::Input(3), &[20, 3]),
        (Request::Choice { input: 3, value: 100 }, &[21, 3, 0xC8, 1]),
        (Request::Refresh(10), &[22, 10]),
    ];
    for (request, bytes) in cases {
        assert_eq!(body(&request), bytes);
        assert_eq!(Frame { id: 0, body: bytes }.message(), Some(request));
    }
}

fn hello(nonce: u32, link_version: u16) -> Reply<'static> {
    Reply::Hello(Hello {
        nonce,
        magic: *b"GLOW",
        link_version,
        program_version: 1,
        capacity: 9,
        firmware: "x",
    })
}

#[test]
fn every_reply_has_its_literal_bytes() {
    let status = Status {
        state: State::Playing,
        pattern: 3,
        position_ms: 4,
        late_frames: 5,
        bus_errors: 6,
        missing: Some(0x50),
        saved_bytes: 7,
        interrupt: true,
    };
    let cases: [(Reply, &[u8]); 11] = [
        (hello(8, 1), b"\x00\x08GLOW\x01\x01\x09\x01x"),
        (Reply::Refused(Refusal::NoProgram), &[1, 5]),
        (Reply::Done, &[2]),
        (Reply::Status(status), &[3, 2, 3, 4, 5, 6, 1, 0x50, 7, 1]),
        (Reply::Saving { done: 1, length: 2 }, &[4, 1, 2]),
        (Reply::Data { length: 3, data: &[9] }, &[5, 3, 1, 9]),
        (Reply::Chips { present: &[0x50], declared: &[] }, &[6, 1, 0x50, 0]),
        (Reply::Faults { open: [1; 12], short: [2; 12] }, &[&[7][..], &[1; 12], &[2; 12]].concat()),
        (Reply::Inputs(0x81), &[8, 0x81]),
        (
            Reply::Input {
                count: 4,
                name: "v",
                kind: InputKind::Number,
                min: -2,
                max: 9,
                value: 3,
            },
            &[9, 4, 1, b'v', 2, 3, 18, 6],
        ),
        (Reply::Name("low"), b"\x0a\x03low"),
    ];
    for (reply, bytes) in cases {
        assert_eq!(body(&reply), bytes);
        assert_eq!(Frame { id: 0, body: bytes }.message(), Some(reply));
    }
    let states =
        [State::Empty, State::Stopped, State::Playing, State::Finished, State::Paused, State::Live];
    assert_eq!(body(&states), [0, 1, 2, 3, 4, 5]);
    use InputKind::*;
    assert_eq!(body(&[Choice, Switch, Number, Event, Color, Pattern]), [0, 1, 2, 3, 4, 5]);
}

#[test]
fn every_refusal_has_its_literal_bytes() {
    use ProgramError::*;
    use Refusal::*;
    let refusals = [
        Frame(FrameError::Oversized),
        Frame(FrameError::Damaged),
        UnknownRequest,
        TooLarge { length: 8, capacity: 7 },
        OutOfOrder,
        Program(NotAProgram),
        NoProgram,
        NoPattern(9),
        NoChip(80),
        WrongChip(81),
        NotSaved,
        Flash,
        NotPlaying,
    ];
    assert_eq!(
        body(&refusals),
        [0, 0, 0, 1, 1, 2, 8, 7, 3, 4, 0, 5, 6, 9, 7, 80, 8, 81, 9, 10, 11]
    );
    let of_inputs =
        [NoInputs, NoInput { input: 7, count: 4 }, NoValue { input: 3, value: -1, min: 0, max: 2 }];
    assert_eq!(body(&of_inputs), [12, 13, 7, 4, 14, 3, 1, 0, 4]);
    let at = 20;
    let errors = [
        Version(2),
        Length { expected: 4, found: 3 },
        Checksum,
        Malformed { at },
        Address(72),
        BusClock(50),
        Chip { at },
        Register { at, register: 8 },
        Nesting { at },
        Timeless { at },
    ];
    assert_eq!(
        body(&errors),
        [1, 2, 2, 4, 3, 3, 4, 20, 5, 72, 6, 50, 7, 20, 8, 20, 8, 9, 20, 10, 20]
    );
}

#[test]
fn a_frame_has_its_literal_bytes() {
    let crc = checksum(&[5, 0, 6]).to_le_bytes();
    let expected = [&[2, 5, 6, 6][..], &crc, &[0]].concat();
    assert_eq!(encode(5, &Request::Stop, &mut [0; MAX_FRAME]).unwrap(), expected);
}

/// Answers each request, by its id, with any bytes.
struct Scripted<F>(F, Vec<u8>);

impl<F: FnMut(u16) -> Vec<u8>> Transport for Scripted<F> {
    async fn send(&mut self, bytes: &[u8]) -> Result<(), LinkError> {
        let mut reader = FrameReader::new();
        let id = bytes.iter().find_map(|&byte| Some(reader.push(byte)?.unwrap().id)).unwrap();
        self.1 = (self.0)(id);
        Ok(())
    }

    async fn receive(&mut self, _: Duration) -> Result<Vec<u8>, LinkError> {
        Some(std::mem::take(&mut self.1))
            .filter(|bytes| !bytes.is_empty())
            .ok_or(LinkError::Timeout)
    }
}

fn frame(id: u16, reply: Reply) -> Vec<u8> {
    encode(id, &reply, &mut [0; MAX_FRAME]).unwrap().to_vec()
}

#[test]
fn old_bytes_and_late_replies_answer_nothing() {
    let script = |id| match id {
        8 => [vec![9, 9, 0], frame(8, hello(6, 9)), frame(8, hello(7, 1))].concat(),
        9 => Vec::new(),
        _ => [frame(9, Reply::Done), frame(10, Reply::Refused(Refusal::NoProgram))].concat(),
    };
    let mut client = block_on(Client::connect(Scripted(script, Vec::new()), 7)).unwrap();
    assert_eq!(block_on(client.stop()), Err(LinkError::Timeout));
    assert_eq!(block_on(client.stop()), Err(Refusal::NoProgram.into()));
}

#[test]
fn the_six_usual_failures_each_have_their_own_message_and_remedy() {
    let newer = Client::connect(Scripted(|id| frame(id, hello(7, 2)), Vec::new()), 7);
    let version = block_on(newer).err().unwrap();
    assert_eq!(version, LinkError::WrongVersion { bridge: 2, host: 1 });
    let errors = [
        LinkError::NoPermission,
        LinkError::Busy,
        LinkError::NoBridge,
        LinkError::Unplugged,
        version,
        Refusal::NoChip(0x50).into(),
    ];
    let texts = errors.iter().flat_map(|error| [error.to_string(), error.remedy().into()]);
    assert_eq!(texts.collect::<std::collections::HashSet<String>>().len(), 12);
}

#[test]
fn hello_is_sent_again_for_eight_seconds_and_no_other_request_is() {
    for (missed, expected) in [(7, Ok(1)), (8, Err(LinkError::Timeout))] {
        let mut heard = 0;
        let script = |id| {
            heard += 1;
            if id == 8 && heard > missed { frame(id, hello(7, 1)) } else { Vec::new() }
        };
        let version =
            block_on(Client::connect(Scripted(script, Vec::new()), 7)).map(|mut client| {
                assert_eq!(block_on(client.stop()), Err(LinkError::Timeout));
                client.program_version()
            });
        assert_eq!((heard, &version), (8 + usize::from(expected.is_ok()), &expected));
    }
}

#[test]
fn a_bridge_that_knows_no_inputs_needs_an_update() {
    let script =
        |id| frame(id, if id == 8 { hello(7, 1) } else { Reply::Refused(Refusal::UnknownRequest) });
    let mut client = block_on(Client::connect(Scripted(script, Vec::new()), 7)).unwrap();
    assert_eq!(block_on(client.set(0, 50)), Err(LinkError::OldFirmware));
    assert_eq!(block_on(client.inputs()), Err(LinkError::OldFirmware));
}
