//! A plan's engines go in, and the jobs that a player can give to the chips come out.

use glowline_protocol::format2::{EngineTiming, MAX_ENGINE_JOBS, MAX_SCRIPT_WRITE};

use super::frames::Channels;
use super::write::Writer;
use crate::compile::plan::{ChipEngines, ChipLayout, Job, Plan, Write};
use crate::project::Pattern;

/// A job, and when it plays.
pub(super) struct TimedJob<'a> {
    pub job: &'a Job,
    pub layout: &'a ChipLayout,
    pub start_ms: u32,
    pub end_ms: u32,
    timing: EngineTiming,
    pass_ms: u32,
}

/// The jobs of a plan whose frames begin at `times`.
pub(super) fn jobs<'a>(
    pattern: &Pattern,
    plan: &'a Plan,
    layouts: &'a [ChipLayout],
    times: &[u32],
) -> Vec<TimedJob<'a>> {
    let mut jobs = Vec::new();
    let mut add = |all: &'a [ChipEngines], start_ms: u32, end_ms: u32, timing: EngineTiming| {
        for engines in all {
            let pass_ms = if timing == EngineTiming::Loops { engines.passes_ms[0] } else { 0 };
            let layout = &layouts[engines.chip];
            jobs.extend(engines.jobs.iter().map(|job| TimedJob {
                job,
                layout,
                start_ms,
                end_ms,
                timing,
                pass_ms,
            }));
        }
    };
    for segment in plan.segments() {
        let timing = match (segment.alone, pattern.endless_loop()) {
            (false, _) => EngineTiming::Player,
            (true, Some(_)) => EngineTiming::Loops,
            (true, None) => EngineTiming::Ends,
        };
        add(&segment.engines, times[segment.frames.start], segment.end_ms, timing);
    }
    if let Some(looped) = pattern.endless_loop() {
        add(&plan.after_intro, looped.start, looped.end, EngineTiming::Loops);
    }
    // What has no job streams.
    jobs.truncate(MAX_ENGINE_JOBS);
    jobs
}

pub(super) fn encode(jobs: &[TimedJob], channels: &Channels) -> Vec<u8> {
    let mut bytes = Writer::default();
    for &TimedJob { job, layout, start_ms, end_ms, timing, pass_ms } in jobs {
        let mut members = vec![false; channels.chips[layout.place].len()];
        job.channels.iter().for_each(|&channel| members[layout.offset(channel)] = true);
        let in_register_order = |duties: &Vec<u8>| -> Vec<u8> {
            let mut ordered = duties.clone();
            duties
                .iter()
                .enumerate()
                .for_each(|(channel, &duty)| ordered[layout.offset(channel)] = duty);
            ordered
        };
        let peaks: Vec<u8> = job.peaks.iter().flat_map(in_register_order).collect();
        bytes.numbers([layout.place as u32, job.kind as u32, job.unit as u32, timing as u32]);
        bytes.numbers([start_ms, end_ms, pass_ms, job.detail, job.peaks.len() as u32]);
        bytes.bytes(&job.settings).set(&members).block(&script(&job.load)).block(&peaks);
    }
    bytes.0
}

/// Writes as a script.
pub(super) fn script(writes: &[Write]) -> Vec<u8> {
    let mut bytes = Writer::default();
    for Write { target, first, values } in writes {
        let pieces = values.chunks(MAX_SCRIPT_WRITE).chain(values.is_empty().then_some(&[][..]));
        for (index, values) in pieces.enumerate() {
            bytes
                .bytes(&[
                    target.chip() << 2 | target.page(),
                    first + (index * MAX_SCRIPT_WRITE) as u8,
                ])
                .block(values);
        }
    }
    bytes.0
}
