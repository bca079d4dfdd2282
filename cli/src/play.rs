//! The `play` command: a project or program on a bridge, real or virtual, for a time.

use std::time::{Duration, Instant};

use anyhow::Result;
use futures_lite::future::block_on;
use glowline_bridge::VirtualBridge;
use glowline_pattern::project::{Input, Model};
use glowline_pattern::report::Report;
use glowline_pattern::scenario::{Scenario, Step};
use glowline_protocol::Program;
use glowline_protocol::client::{Client, LinkError, Transport};
use glowline_protocol::link::{Refusal, Status};

use crate::output::{say, tell};
use crate::source::{self, Source, Start};
use crate::{args, bridge, link, progress};

/// How often a playing bridge is asked how it is.
const WATCH: Duration = Duration::from_millis(200);

/// What is played, and for how long.
struct Run {
    start: Start,
    scenario: Scenario,
    duration: Duration,
}

pub fn run(args: &args::Play) -> Result<()> {
    let mut source = Source::open(&args.file, &args.build)?;
    let start = source.start(args.choice.pattern.as_deref())?;
    let scenario = source.scenario(args.choice.scenario.as_deref())?.unwrap_or_default();
    let duration_ms = match args.choice.duration_ms {
        Some(duration_ms) => duration_ms,
        None => source.duration_ms(&start, &scenario)?,
    };
    source::remark_on_late_steps(&scenario, duration_ms);
    let run = Run { start, scenario, duration: Duration::from_millis(duration_ms.into()) };
    if !args.sim {
        return on_bridge(args, &source, &run);
    }
    if args.bus.bridge.serial.is_some() {
        tell!("note: --sim needs no bridge, so --serial has no effect.");
    }
    if let Source::Design(design) = &mut source {
        design.keep_only(run.start.pattern, &run.scenario);
    }
    simulate(args, &source, &run)
}

fn simulate(args: &args::Play, source: &Source, run: &Run) -> Result<()> {
    let (bytes, report) = source.program()?;
    let (status, violations) = progress::during("Playing", || -> Result<_> {
        let program = Program::parse(&bytes)?;
        let parts = program.chips().enumerate().filter_map(|(place, entry)| {
            let record = program.tables().and_then(|tables| tables.chip(&bytes, place));
            let model = record.map_or(Model::of(entry.chip), |record| record.model());
            Some((glowline_sim::Part::named(model.name())?, entry.address))
        });
        let virtual_bridge = VirtualBridge::with_parts(parts);
        let bus = virtual_bridge.bus();
        for entry in program.chips().filter(|entry| entry.longest > 1) {
            bus.chip(entry.address).inspect(|chip| chip.allow_bursts());
        }
        let mut client = link::connect(virtual_bridge.clone())?;
        bridge::upload(&mut client, &bytes, &args.refresh)?;
        run.begin(&mut client)?;
        let began = bus.now();
        let status = run.follow(&mut client, |_, until| {
            virtual_bridge.run_until(began + until);
            Ok(())
        })?;
        Ok((status, bus.violations().len()))
    })?;
    let frames = run.frames(report.as_ref(), &status);
    say!("Simulated {} for {:?}: {frames}, {violations} violations.", run.start, run.duration);
    Ok(())
}

fn on_bridge(args: &args::Play, source: &Source, run: &Run) -> Result<()> {
    let newest = source.program()?;
    let program = Program::parse(&newest.0)?;
    let addresses: Vec<u8> = program.chips().map(|entry| entry.address).collect();
    let mut client = link::open_bus(&args.bus, &addresses, Some(program.bus_khz()))?;
    if args.choice.scenario.is_some() && client.program_version() < 2 {
        return Err(LinkError::OldFirmware.into());
    }
    let (bytes, report) = source.for_bridge(newest, client.program_version())?;
    bridge::upload(&mut client, &bytes, &args.refresh)?;
    run.begin(&mut client)?;
    if args.keep {
        say!("Playing {} until `glowline stop`.", run.start);
        return Ok(());
    }
    let (bar, began) =
        (progress::bar("Playing", run.duration.as_millis() as usize), Instant::now());
    // The bridge counts from the start of its pattern, which a scenario may move.
    let is_bridge_timed = run.scenario.patterns().next().is_none();
    let status = run.follow(&mut client, |client, until| {
        loop {
            let status = block_on(client.status())?;
            status
                .missing
                .map_or(Ok(()), |address| Err(LinkError::from(Refusal::NoChip(address))))?;
            let on_bridge = Duration::from_millis(status.position_ms);
            let elapsed = if is_bridge_timed { on_bridge } else { began.elapsed() };
            bar.set_position(elapsed.as_millis() as u64);
            match until.saturating_sub(elapsed) {
                Duration::ZERO => return Ok(()),
                left => std::thread::sleep(left.min(WATCH)),
            }
        }
    })?;
    drop(bar);
    block_on(client.stop())?;
    let frames = run.frames(report.as_ref(), &status);
    say!(
        "Played {} for {:?}: {frames}, {} bus errors.",
        run.start,
        run.duration,
        status.bus_errors
    );
    Ok(())
}

impl Run {
    /// Starts with the inputs that the scenario gives at time 0, so that a pattern that is to be
    /// dim does not begin at full brightness.
    fn begin<T: Transport>(&self, client: &mut Client<T>) -> Result<(), LinkError> {
        let mut pattern = self.start.pattern;
        for step in self.scenario.steps().iter().take_while(|step| step.at_ms == 0) {
            match step.input {
                Input::PATTERN => pattern = step.value.try_into().ok(),
                _ => set(client, step)?,
            }
        }
        block_on(client.play(bridge::link_pattern(pattern)))
    }

    /// Sets each later input at its time, and plays to the end. `wait` returns at a time since the start.
    fn follow<T: Transport>(
        &self,
        client: &mut Client<T>,
        mut wait: impl FnMut(&mut Client<T>, Duration) -> Result<(), LinkError>,
    ) -> Result<Status, LinkError> {
        for together in self.scenario.steps().chunk_by(|one, next| one.at_ms == next.at_ms) {
            let at = Duration::from_millis(together[0].at_ms.into());
            if !at.is_zero() && at < self.duration {
                wait(client, at)?;
                together.iter().try_for_each(|step| set(client, step))?;
            }
        }
        wait(client, self.duration)?;
        block_on(client.status())
    }

    /// Says how many frames were late, and how many the bus had no time for at all.
    fn frames(&self, report: Option<&Report>, status: &Status) -> String {
        let late = format!("{} late frames", status.late_frames);
        let pattern = report.zip(self.start.pattern).and_then(|(all, at)| all.patterns.get(at));
        let overloads = pattern.iter().flat_map(|pattern| &pattern.overloads);
        match overloads.map(|overload| overload.dropped).sum() {
            0_usize => late,
            dropped => format!("{late}, up to {dropped} in each pass with no room on the bus"),
        }
    }
}

fn set<T: Transport>(client: &mut Client<T>, step: &Step) -> Result<(), LinkError> {
    block_on(client.set(step.input as u16, step.value))
}
