//! The target for programs of both formats. What `Program::parse` accepts must play: with inputs
//! set, with polls that come days late, and on a bus that fails.

#[path = "../../pattern/tests/support/random.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod random;
#[path = "../../pattern/tests/support/random_behaviour.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod random_behaviour;

use embedded_hal::i2c::{ErrorKind, ErrorType, I2c, Operation};
use fastrand::Rng;
use glowline_pattern::project::{Address, BoardChip, Part, Project, Template};
use glowline_pattern::{Playback, ProgramFormat, compile_as, disasm};
use glowline_protocol::blocking::Player;
use glowline_protocol::{Program, Wake, checksum};

/// The bytes of a seed. Longer ones slow the fuzzer down.
const LONGEST_SEED: usize = 3000;
/// No poll of a sound program comes near this many transfers.
const MOST_TRANSFERS: u32 = 1_000_000;
/// How late a poll comes, in ms: mostly on time, and now and then past the range of 32 bits.
const GAPS: [u64; 12] = [0, 0, 0, 0, 0, 0, 1, 19, 333, 70_000, 86_400_000, 1 << 32];

/// The given projects, and random ones with inputs and layers, in every format that holds them.
pub(crate) fn seeds(projects: impl Iterator<Item = Project>) -> Vec<Vec<u8>> {
    let both = |project: Project| {
        [ProgramFormat::One, ProgramFormat::Two].map(|format| compile_as(&project, format).ok())
    };
    let compiled = projects.chain((0..40).map(random_behaviour::project)).flat_map(both).flatten();
    compiled.map(|one| one.program).filter(|program| program.len() <= LONGEST_SEED).collect()
}

/// The length and the checksum are mended first, or no mutation would get past them.
pub(crate) fn run(bytes: &[u8]) -> bool {
    let (start, body) = (bytes.get(..6).unwrap_or(bytes), bytes.get(14..).unwrap_or_default());
    let bytes =
        [start, &(body.len() as u32).to_le_bytes(), &checksum(body).to_le_bytes(), body].concat();
    let Ok(program) = Program::parse(&bytes) else { return false };
    disasm::disassemble(&program);
    play_roughly(program);
    simulate(program);
    true
}

/// Starts each pattern, and then does all that firmware may do, in an order that is always the same.
fn play_roughly(program: Program) {
    let (mut player, mut rng, mut now) = (Player::new(program), Rng::with_seed(1), 0);
    let inputs: Vec<_> = program.inputs().map(|input| input.range).collect();
    let mut bus = CountingBus { program, transfers_left: 0 };
    for pattern in (0..program.patterns().count()).cycle().take(6) {
        assert!(player.start(pattern, now));
        for _ in 0..60 {
            let input = rng.usize(..inputs.len().max(1));
            match (rng.u8(..24), inputs.get(input)) {
                (0..6, Some(range)) => {
                    let values = [*range.start(), *range.end(), rng.i32(range.clone())];
                    assert!(player.set(input, values[rng.usize(..3)], now), "it is in the range");
                }
                (6, _) => _ = player.set(input, rng.i32(..), now),
                (7, _) => player.finish(),
                (8, _) => player.set_mark(rng.bool()),
                (9, _) if rng.bool() => player.stop(now),
                (10, _) => assert!(player.limit_transfers(rng.usize(2..200))),
                _ => {}
            }
            let fails = rng.u8(..20) == 0;
            bus.transfers_left = if fails { rng.u32(..5) } else { MOST_TRANSFERS };
            match player.poll(&mut bus, now) {
                Ok(Wake::At(due) | Wake::Mark { until: due, .. }) => now = now.max(due),
                Ok(Wake::Never) => {}
                Err(_) => assert!(fails, "one poll made {MOST_TRANSFERS} transfers"),
            }
            // Format 1 plays every frame that it has missed, so a late poll is just long.
            now += GAPS[rng.usize(..if program.version() > 1 { GAPS.len() } else { 9 })];
            (0..program.layer_count()).for_each(|layer| _ = player.layer(layer));
        }
    }
}

/// Plays the start of each pattern on simulated chips.
fn simulate(program: Program) {
    let mut board = Template::Mono3196a.board();
    board.chips = program
        .chips()
        .map(|entry| BoardChip { address: Address(entry.address), part: Part::new(entry.chip) })
        .collect();
    let idle = Playback::idle(&board, program.bytes().into()).expect("it has the board's chips");
    for pattern in 0..program.patterns().count() {
        let mut playback = idle.again(&board, pattern).expect("it has the pattern");
        for _ in 0..50 {
            playback.next_due().inspect(|&due| playback.seek(due).expect("every chip answers"));
        }
    }
}

/// Takes transfers to the program's own chips, and fails after a number of them.
struct CountingBus<'a> {
    program: Program<'a>,
    transfers_left: u32,
}

impl ErrorType for CountingBus<'_> {
    type Error = ErrorKind;
}

impl I2c for CountingBus<'_> {
    fn transaction(&mut self, address: u8, _: &mut [Operation]) -> Result<(), ErrorKind> {
        assert!(self.program.chips().any(|chip| chip.address == address), "{address:#04X}");
        self.transfers_left = self.transfers_left.checked_sub(1).ok_or(ErrorKind::Bus)?;
        Ok(())
    }
}

/// The random projects are built with this, as in the tests.
fn with<T>(mut value: T, change: impl FnOnce(&mut T)) -> T {
    change(&mut value);
    value
}
