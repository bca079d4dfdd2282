//! Seeded random projects and scenarios, played on the simulated chips against a plain model of
//! the manual. `GLOWLINE_SEEDS` gives another number of seeds, or a range such as `17..18`.

mod contract;
mod support;

use std::time::Duration;

use contract::{Model, Slack};
use fastrand::Rng;
use glowline_pattern::project::{Input, Project, Template};
use glowline_pattern::{Meter, Playback, compile};
use glowline_protocol::blocking::Player;
use glowline_protocol::{Program, Wake};
use glowline_sim::{Bus, BusError, Pin};
use support::random_behaviour;

/// An IS31FL3196A takes up to this long for a rise of no time.
const FASTEST_RISE: Duration = Duration::from_micros(250);
const LENGTH_MS: u32 = 8000;
/// The longest that a step of a fade lasts.
const FADE_STEP_MS: u64 = 20;

#[derive(Clone, Copy, PartialEq)]
enum Engines {
    Off,
    On,
}

#[derive(Clone, Copy, PartialEq)]
enum Transfers {
    Sound,
    Failing,
}

/// How often a run met what the test is about. Without that it would prove nothing.
#[derive(Debug, Default)]
struct Seen {
    lit: usize,
    fading: usize,
    leaving: usize,
    in_chip: usize,
    failures: usize,
}

/// Firmware at its simplest: it polls when the player asks, and after setting an input.
struct Firmware<'a> {
    player: Player<'a>,
    bus: Bus,
    wake: Wake,
}

impl Firmware<'_> {
    fn is_due(&self, now: u64) -> bool {
        match self.wake {
            Wake::At(due) => due <= now,
            Wake::Mark { high, until } => until <= now || high == self.bus.is_high(Pin::Mark),
            Wake::Never => false,
        }
    }

    /// Makes the polls of one millisecond. Returns how many failed.
    fn run(&mut self, now: u64) -> usize {
        let mut failures = 0;
        for _ in 0..100 {
            if !self.is_due(now) {
                return failures;
            }
            self.player.set_mark(self.bus.is_high(Pin::Mark));
            let outcome = self.player.poll(&mut self.bus, now);
            failures += usize::from(outcome.is_err());
            self.wake = outcome.unwrap_or(Wake::At(now));
        }
        panic!("the player never rests at {now} ms");
    }
}

fn follow(
    seed: u64,
    engines: Engines,
    transfers: Transfers,
    seen: &mut Seen,
) -> Result<(), String> {
    let mut project = random_behaviour::project(seed);
    // An engine with other times than the design's would drift away from any model.
    (project.tuning.offload, project.tuning.engine_time_percent) = (engines == Engines::On, 0.0);
    let scenario = random_behaviour::scenario(seed, &project, LENGTH_MS);
    let (bytes, board) = (compile(&project).unwrap().program, &project.board);
    let bus = Playback::idle(board, bytes.clone()).unwrap().bus().clone();
    let (meter, player) = (Meter::new(board, &bus), Player::new(Program::parse(&bytes).unwrap()));
    let mut firmware = Firmware { player, bus: bus.clone(), wake: Wake::At(0) };
    let (mut model, mut rng) = (Model::new(&project), Rng::with_seed(seed));
    let (mut steps, mut most_late_ms, mut right_at) = (scenario.steps().iter().peekable(), 0, 0);
    for now in 0..u64::from(LENGTH_MS) {
        bus.wait_until(Duration::from_millis(now));
        let was_off = !model.is_powered();
        while let Some(step) = steps.next_if(|step| u64::from(step.at_ms) == now) {
            let clocks = bus.clocks();
            assert!(firmware.player.set(step.input, step.value, now) && bus.clocks() == clocks);
            model.set(step.input, step.value, now);
            firmware.wake = Wake::At(now);
        }
        model.tick(now);
        if transfers == Transfers::Failing && rng.u32(..500) == 0 {
            let failure =
                if rng.bool() { BusError::AddressNak } else { BusError::DataNak(rng.usize(..2)) };
            bus.inject(rng.usize(..12), failure);
        }
        let (is_polled, clocks) = (firmware.is_due(now), bus.clocks());
        seen.failures += firmware.run(now);
        if bus.clocks() != clocks {
            bus.wait(FASTEST_RISE);
        }
        most_late_ms = most_late_ms.max((bus.now().as_millis() as u64).saturating_sub(now));
        if was_off && !model.is_powered() && bus.clocks() != clocks {
            return Err(format!("at {now} ms there is traffic with the power off"));
        }
        let states: Vec<_> = (0..).map_while(|place| firmware.player.layer(place)).collect();
        for (place, state) in states.iter().enumerate() {
            if state.in_chip && bus.clocks() != clocks {
                model.hear_of_engine(place, state.position_ms);
            }
        }
        // The light is looked at after each poll, and between polls now and then.
        if !is_polled && rng.u8(..25) > 0 {
            continue;
        }
        let slack = match engines {
            Engines::Off => Slack::default(),
            Engines::On => Slack { ms: 35 + most_late_ms, lightness: 3.0 },
        };
        let (shown, allowed) = (meter.levels(), model.light(slack));
        // An engine's levels lie between duties, and a matrix sets its peak with the global current.
        let (share, steps) = if engines == Engines::On { (0.98, 0.5) } else { (0.999, 0.0) };
        let is_wrong = |&at: &usize| {
            let [low, high] = allowed[at];
            !(low * share..=high / share + steps).contains(&shown[at])
        };
        match (0..shown.len()).find(is_wrong) {
            None => right_at = now,
            Some(_) if model.is_fading() && now - right_at < FADE_STEP_MS => {}
            Some(at) => {
                let (level, [low, high]) = (shown[at], allowed[at]);
                return Err(format!(
                    "at {now} ms output {at} is {level}, not {low} to {high}; {states:?}"
                ));
            }
        }
        let milliamps = contract::milliamps(board, &shown);
        if board.current_limit_ma.is_some_and(|limit| f64::from(milliamps) > limit * 1.002) {
            return Err(format!("at {now} ms the LEDs take {milliamps} mA"));
        }
        let holding = states.iter().map(|state| state.rule.filter(|_| !state.leaving));
        if is_polled && model.is_powered() && !holding.eq(model.holding()) {
            return Err(format!(
                "at {now} ms the rules {:?} hold, not {states:?}",
                model.holding()
            ));
        }
        seen.lit += usize::from(shown.iter().any(|&level| level > 0.0));
        seen.fading += states.iter().filter(|state| state.fading).count();
        seen.leaving += states.iter().filter(|state| state.leaving).count();
        seen.in_chip += states.iter().filter(|state| state.in_chip).count();
    }
    bus.violations().first().map_or(Ok(()), |violation| Err(violation.to_string()))
}

fn check(engines: Engines, transfers: Transfers) {
    let setting = std::env::var("GLOWLINE_SEEDS").unwrap_or("100".into());
    let (first, end) = setting.split_once("..").unwrap_or(("0", &setting));
    let (seeds, mut seen) = (first.parse().unwrap()..end.parse().unwrap(), Seen::default());
    let fault =
        |seed| Some(format!("seed {seed}: {}", follow(seed, engines, transfers, &mut seen).err()?));
    let faults: Vec<String> = seeds.filter_map(fault).collect();
    assert!(faults.is_empty(), "{} seeds fail:\n{}", faults.len(), faults.join("\n"));
    // Seeds that were picked out need not meet everything.
    if setting.contains("..") {
        return;
    }
    assert!(seen.lit > 10_000 && seen.fading > 100 && seen.leaving > 100, "{seen:?}");
    assert_eq!(seen.in_chip > 100, engines == Engines::On, "{seen:?}");
    assert_eq!(seen.failures > 100, transfers == Transfers::Failing, "{seen:?}");
}

#[test]
fn chips_that_were_never_set_up_shut_down_without_joining_sync() {
    let project = Project::starter(Template::Wall3723);
    let mut playback = Playback::idle(&project.board, compile(&project).unwrap().program).unwrap();
    for power in [0, 1, 0] {
        playback.set(Input::POWER, power).unwrap();
        playback.seek(playback.position_ms() + 100).unwrap();
    }
    assert!(playback.bus().clocks() > 0);
    assert_eq!(playback.bus().violations(), []);
}

#[test]
fn streamed_light_follows_the_manual() {
    check(Engines::Off, Transfers::Sound);
}

#[test]
fn streamed_light_loses_nothing_to_failed_transfers() {
    check(Engines::Off, Transfers::Failing);
}

#[test]
fn light_with_engines_follows_the_manual() {
    check(Engines::On, Transfers::Sound);
}

#[test]
fn light_with_engines_loses_nothing_to_failed_transfers() {
    check(Engines::On, Transfers::Failing);
}
