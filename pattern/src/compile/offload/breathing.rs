//! The IS31FL3196A's breathing. Three outputs share a rise, hold and fall; each has its own
//! delay, rest and peak.

use glowline_driver::Millis;
use glowline_driver::is31fl3196a::{Breath, CHANNELS, Hold, Pause, Ramp, Run};

use super::course::{Course, Warp, breath_outline};
use super::miss::Miss;
use super::outline::{Outline, Trace};
use super::takeover::{Engine, Offer, Takeover};
use super::times::{Phase, nearest_cycle, nearest_time};
use super::view::{Ending, Team, View};
use crate::compile::lane::Lane;
use crate::compile::record;
use crate::project::Settings3196a;

/// The bus clocks of a start with its stop, and of a restart.
const COST: [usize; 2] = [1000, 29];

pub(super) fn offer(view: &View, lane: &Lane, settings: Settings3196a, teams: &[Team]) -> Offer {
    let (mut takeover, mut misses) = (Takeover::new(lane, Engine::Breathing), Vec::new());
    let mut breaths = [None; 2];
    for (group, breath) in breaths.iter_mut().enumerate() {
        let members = members(teams, group);
        let channels: Vec<usize> = members.iter().map(|&(channel, _)| channel).collect();
        if members.is_empty() {
            continue;
        }
        let saved = members.iter().map(|(_, team)| team.changes * 2 * COST[1]).sum();
        let fitted = fit_group(view, lane, &members).and_then(|fitted| {
            steady_neighbour(view, lane, teams, group)?;
            view.pays(saved, COST).then_some(fitted).ok_or(Miss::Cheaper)
        });
        match fitted {
            Ok((fitted, passes_ms)) => {
                *breath = Some(fitted);
                takeover.held.extend(members.iter().map(|&(channel, team)| (channel, team.peak)));
                takeover.passes_ms.extend(passes_ms);
                takeover.teams.push(channels);
            }
            Err(miss) => misses.push((channels, miss)),
        }
    }
    let takeover =
        (!takeover.teams.is_empty()).then(|| finish(takeover, view, lane, settings, breaths));
    Offer { takeover, misses }
}

/// Fills in the writes of a takeover that has its peaks.
pub(super) fn finish(
    mut takeover: Takeover,
    view: &View,
    lane: &Lane,
    settings: Settings3196a,
    breaths: [Option<Breath>; 2],
) -> Takeover {
    let mut pwm = [0; CHANNELS];
    pwm.iter_mut().zip(lane.duties(view.first())).for_each(|(pwm, duty)| *pwm = duty);
    for &(channel, peak) in &takeover.held {
        takeover.opening.push((channel, std::mem::replace(&mut pwm[channel], peak)));
        takeover.peak_ma += lane.part.milliamps(peak);
    }
    Takeover {
        start: record::on_3196a(settings, lane.place, |chip| chip.start_breathing(&breaths, &pwm)),
        start_writes_frame: true,
        restart: record::on_3196a(settings, lane.place, |chip| chip.restart_breathing()),
        ..takeover
    }
}

/// The channels of a group that move, brightest first.
pub(super) fn members(teams: &[Team], group: usize) -> Vec<(usize, &Team)> {
    let all =
        teams.iter().flat_map(|team| team.channels.iter().map(move |&channel| (channel, team)));
    let mut members: Vec<(usize, &Team)> =
        all.filter(|(channel, _)| channel / 3 == group).collect();
    members.sort_by_key(|(_, team)| std::cmp::Reverse(team.peak));
    members
}

/// Fails if an output of the group is steadily lit, since the engine would take it along.
pub(super) fn steady_neighbour(
    view: &View,
    lane: &Lane,
    teams: &[Team],
    group: usize,
) -> Result<(), Miss> {
    let is_steady = |channel: usize| teams.iter().all(|team| !team.channels.contains(&channel));
    let mut duties = lane.duties(view.first()).enumerate();
    let lit =
        duties.find(|&(channel, duty)| channel / 3 == group && duty > 0 && is_steady(channel));
    lit.map_or(Ok(()), |(channel, _)| Err(Miss::Shared(channel)))
}

/// The brightest channel has the clearest curve, so it sets the times that all share.
fn fit_group(
    view: &View,
    lane: &Lane,
    members: &[(usize, &Team)],
) -> Result<(Breath, Vec<u32>), Miss> {
    let (mut fitted, mut passes_ms): (Option<(Breath, Course, Warp)>, Vec<u32>) =
        (None, Vec::new());
    for &(channel, team) in members {
        let read = |frame: usize| [view.levels.frame(frame)[team.output], team.peak];
        let trace = Trace { view, read: &read, from_dark: true };
        let Some((breath, lead, warp)) = &mut fitted else {
            let (course, warp) = fit_lead(&trace, lane)?;
            passes_ms.push(warp.pass_ms);
            fitted = Some((registers(&course), course, warp));
            continue;
        };
        if !lead.follows(&trace, warp) {
            let mut own = propose(lane, &breath_outline(&trace).or(Err(Miss::Shared(channel)))?);
            own.times[..3].copy_from_slice(&lead.times[..3]);
            own.edges = lead.edges;
            passes_ms.push(own.fit(&trace).ok_or(Miss::Shared(channel))?.pass_ms);
            let own = registers(&own);
            (breath.delays[channel % 3], breath.rests[channel % 3]) = (own.delays[0], own.rests[0]);
        }
    }
    fitted.map(|(breath, ..)| (breath, passes_ms)).ok_or(Miss::Shape)
}

pub(super) fn fit_lead(trace: &Trace, lane: &Lane) -> Result<(Course, Warp), Miss> {
    let outline = breath_outline(trace)?;
    let endless = propose(lane, &outline);
    let count = trace.edges().take(3).count();
    let ends = count < 3 && !matches!(trace.view.ending, Ending::Loops { .. });
    let courses =
        ends.then_some(Course { edges: Some(count), ..endless }).into_iter().chain([endless]);
    courses
        .filter_map(|course| Some((course, course.fit(trace)?)))
        .next()
        .ok_or_else(|| endless.explain(trace, &outline))
}

fn propose(lane: &Lane, outline: &Outline) -> Course {
    let delay = nearest_time(lane.part, Phase::Delay, outline.lead as u32, 0);
    Course::new(nearest_cycle(lane.part, outline.times), outline, delay.into())
}

pub(super) fn registers(course: &Course) -> Breath {
    let [rise, hold, fall, rest] = course.times.map(|ms| Millis(ms as u32));
    Breath {
        delays: [Pause::nearest(Millis(course.lead as u32)); 3],
        ramp: Ramp::nearest(rise),
        hold: Hold::nearest(hold),
        slow_fall: fall > rise,
        rests: [Pause::nearest(rest); 3],
        run: match course.edges {
            None => Run::Forever,
            Some(1) => Run::RiseAndHold,
            Some(_) => Run::Once,
        },
    }
}
