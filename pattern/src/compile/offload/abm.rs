//! The IS31FL3723's three auto-breath engines. Their dots peak at the global current, and other
//! dots stream beside them.

use glowline_driver::Millis;
use glowline_driver::is31fl3723::{
    Breath, ENGINES, Frequency, Hold, Loops, Mode, Phase, Ramp, Rest,
};

use super::course::{Course, breath_outline};
use super::miss::Miss;
use super::outline::Trace;
use super::takeover::{Engine, Offer, Takeover};
use super::times::nearest_cycle;
use super::view::{Ending, Team, View};
use crate::compile::lane::Lane;
use crate::compile::record;
use crate::lightness::distance;
use crate::project::Settings3723;

/// The bus clocks of a start with its stop, and of a restart.
const COST: [usize; 2] = [2400, 200];

/// The dots that one engine would play.
struct Candidate {
    breath: Breath,
    channels: Vec<usize>,
    saved: usize,
    pass_ms: u32,
}

pub(super) fn offer(view: &View, lane: &Lane, settings: Settings3723, teams: &[Team]) -> Offer {
    let current = global_current(view, lane, settings.global_current);
    let peak = 255.0 * f32::from(current) / f32::from(settings.global_current);
    let (mut candidates, mut misses) = (Vec::<Candidate>::new(), Vec::new());
    for team in teams {
        match fit(view, lane, settings.config().frequency, team, peak) {
            Ok(new) => match candidates
                .iter_mut()
                .find(|known| (known.breath, known.pass_ms) == (new.breath, new.pass_ms))
            {
                Some(known) => {
                    known.channels.extend(new.channels);
                    known.saved += new.saved;
                }
                None => candidates.push(new),
            },
            Err(miss) => misses.push((team.channels.clone(), miss)),
        }
        // Without the player, one dot that is left over is as bad as many.
        if !matches!(view.ending, Ending::Cut { .. })
            && (!misses.is_empty() || candidates.len() > ENGINES)
        {
            break;
        }
    }
    candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.saved));
    let left = candidates.split_off(ENGINES.min(candidates.len()));
    misses.extend(left.into_iter().map(|candidate| (candidate.channels, Miss::Taken)));
    if candidates.is_empty()
        || !view.pays(candidates.iter().map(|candidate| candidate.saved).sum(), COST)
    {
        misses.extend(candidates.into_iter().map(|candidate| (candidate.channels, Miss::Cheaper)));
        return Offer { takeover: None, misses };
    }

    let mut takeover = Takeover::new(lane, Engine::AutoBreath);
    let dots = lane.outputs.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    let (mut modes, mut breaths) = (vec![Mode::Pwm; dots], [None; ENGINES]);
    let first: Vec<u8> = lane.duties(view.first()).collect();
    for (index, Candidate { breath, channels, pass_ms, .. }) in candidates.into_iter().enumerate() {
        breaths[index] = Some(breath);
        for &channel in &channels {
            modes[channel] = [Mode::Engine1, Mode::Engine2, Mode::Engine3][index];
            // It shows for a moment at each restart.
            takeover.held.push((channel, first[channel]));
            takeover.peak_ma += lane.part.milliamps(1) * peak;
        }
        takeover.teams.push(channels);
        takeover.passes_ms.push(pass_ms);
    }
    takeover.start = record::on_3723(settings, lane.place, |chip| {
        chip.set_modes(0, &modes)?;
        chip.start_breathing(&breaths)
    });
    takeover.restart = record::on_3723(settings, lane.place, |chip| chip.restart_breathing());
    Offer { takeover: Some(Takeover { current: Some(current), ..takeover }), misses }
}

/// The lowest global current that still reaches the brightest duty of the whole pattern, unless
/// the board's own is near enough.
fn global_current(view: &View, lane: &Lane, full: u8) -> u8 {
    let frames = 0..view.levels.times().len();
    let brightest =
        frames.filter_map(|frame| lane.duties(view.levels.frame(frame)).max()).max().unwrap_or(0);
    if distance(255.0, brightest) <= view.tuning.engine_level as f32 / 3.0 {
        return full;
    }
    (u16::from(brightest) * u16::from(full)).div_ceil(255).max(1) as u8
}

fn fit(view: &View, lane: &Lane, hz: Frequency, team: &Team, peak: f32) -> Result<Candidate, Miss> {
    let read = |frame: usize| [view.levels.frame(frame)[team.output], team.peak];
    let trace = Trace { view, read: &read, from_dark: false };
    let outline = breath_outline(&trace)?;
    // It can begin with the pause before its first edge, or with that edge.
    let (mut wanted, pause) = (outline.times, if outline.starts_lit { 1 } else { 3 });
    let shortest = Ramp::nearest(Millis(0), hz).millis(hz).0;
    let waits = outline.lead > f64::from(shortest) / 2.0;
    wanted[pause] = wanted[pause].or(waits.then_some(outline.lead));
    let times = nearest_cycle(lane.part, wanted);
    let plain = Course::new(times, &outline, if waits { times[pause] } else { 0.0 });
    if distance(peak, team.peak) > view.tuning.engine_level as f32 {
        return Err(Miss::Peak { wanted: team.peak, has: (peak + 0.5) as u8 });
    }
    let endless = Course { gain: peak / f32::from(team.peak), stepped: true, ..plain };

    let mut courses = vec![(endless, Loops::ENDLESS)];
    if !matches!(view.ending, Ending::Loops { .. }) {
        let edges = trace.edges().count();
        let lit = usize::from(outline.starts_lit);
        let loops = Loops::times(((edges + lit) / 2) as u32, (edges + lit) % 2 == 1);
        courses
            .splice(..0, loops.ok().map(|loops| (Course { edges: Some(edges), ..endless }, loops)));
    }
    let fitted = courses.into_iter().find_map(|(course, loops)| Some((course.fit(&trace)?, loops)));
    let (warp, loops) = fitted.ok_or_else(|| plain.explain(&trace, &outline))?;
    let [rise, hold, fall, rest] = times.map(|ms| Millis(ms as u32));
    let breath = Breath {
        rise: Ramp::nearest(rise, hz),
        hold: Hold::nearest(hold, hz),
        fall: Ramp::nearest(fall, hz),
        rest: Rest::nearest(rest, hz),
        begin: match (outline.starts_lit, waits) {
            (false, false) => Phase::Rise,
            (true, true) => Phase::Hold,
            (true, false) => Phase::Fall,
            (false, true) => Phase::Rest,
        },
        loops,
    };
    Ok(Candidate {
        breath,
        channels: team.channels.clone(),
        saved: team.clocks(),
        pass_ms: warp.pass_ms,
    })
}
