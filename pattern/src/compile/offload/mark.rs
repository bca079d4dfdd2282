//! Breathing in changing colours on an IS31FL3196A whose V_BM pin is wired. The engine keeps the
//! time, and the player writes the next colour in the dark after each fall.

use glowline_driver::is31fl3196a::CHANNELS;
use glowline_protocol::program::Op;

use super::breathing::{finish, fit_lead, members, registers, steady_neighbour};
use super::outline::Trace;
use super::takeover::{Engine, Takeover};
use super::view::{Ending, Team, View};
use crate::compile::lane::Lane;
use crate::compile::record;
use crate::compile::script::Script;
use crate::compile::section::ENDLESS;
use crate::project::Settings3196a;

type Duties = [u8; CHANNELS];

pub(super) fn takeover(
    view: &View,
    lane: &Lane,
    settings: Settings3196a,
    teams: &[Team],
) -> Option<Takeover> {
    let Ending::Loops { from_ms: 0.0, period_ms } = view.ending else { return None };
    let moving: Vec<usize> = teams.iter().flat_map(|team| team.channels.clone()).collect();
    let duties = |frame: usize| -> Duties {
        let duty = |channel: usize| lane.outputs[channel].filter(|_| moving.contains(&channel));
        std::array::from_fn(|channel| {
            duty(channel).map_or(0, |output| view.levels.frame(frame)[output])
        })
    };
    // The peaks of each breath, and the breath that each frame belongs to.
    let (mut colors, mut breath_of) = (Vec::<Duties>::new(), vec![0; view.frames().end]);
    let mut was_dark = true;
    for row in view.rows().take_while(|row| row.at < period_ms) {
        let (now, dark) = (duties(row.frame), duties(row.frame) == [0; CHANNELS]);
        colors.extend((std::mem::replace(&mut was_dark, dark) && !dark).then_some(now));
        breath_of[row.frame] = colors.len().saturating_sub(1);
        colors
            .last_mut()
            .into_iter()
            .flatten()
            .zip(now)
            .for_each(|(peak, duty)| *peak = duty.max(*peak));
    }
    let sample =
        |frame: usize, channel: usize| [duties(frame)[channel], colors[breath_of[frame]][channel]];
    let brightest = |frame: usize| {
        (0..CHANNELS)
            .map(|channel| sample(frame, channel))
            .max_by_key(|pair| pair[1])
            .unwrap_or_default()
    };
    let (course, warp) = fit_lead(&Trace { view, read: &brightest, from_dark: true }, lane).ok()?;
    let follows = |&channel: &usize| {
        course
            .follows(&Trace { view, read: &|frame| sample(frame, channel), from_dark: true }, &warp)
    };
    let groups = [0, 1].map(|group| !members(teams, group).is_empty());
    let is_free =
        |group: usize| !groups[group] || steady_neighbour(view, lane, teams, group).is_ok();
    if !(moving.iter().all(follows) && is_free(0) && is_free(1)) {
        return None;
    }

    let mut takeover = Takeover::new(lane, Engine::BreathingMark);
    takeover.held = moving.iter().map(|&channel| (channel, colors[0][channel])).collect();
    let mut takeover =
        finish(takeover, view, lane, settings, groups.map(|used| used.then(|| registers(&course))));
    takeover
        .start
        .append(&record::on_3196a(settings, lane.place, |chip| chip.set_mark(Some(moving[0]))));
    let image = |color: &Duties| -> Vec<u8> {
        let steady = lane.duties(view.first()).enumerate();
        steady
            .map(|(channel, duty)| if moving.contains(&channel) { color[channel] } else { duty })
            .collect()
    };
    // Twice the typical time, so that only a broken wire ends the wait.
    let timeout_ms = 2 * (course.period() + course.lead) as u32;
    let (mut pass, mut marks) = (Script::default(), Script::default());
    for (color, next) in colors.iter().zip(colors.iter().cycle().skip(1)) {
        [false, true].into_iter().for_each(|high| pass.push(Op::WaitMark { high, timeout_ms }));
        lane.change(&mut pass, &image(color), &image(next));
    }
    // Most of the rest, for an outro to begin on time.
    pass.push(Op::Wait((course.times[3] * 0.75).max(1.0) as u32));
    marks.repeat(ENDLESS, Script::default(), &pass);
    let current = |color: &Duties| color.iter().map(|&duty| lane.part.milliamps(duty)).sum();
    let peak_ma = colors.iter().map(current).fold(0.0, f32::max);
    Some(Takeover {
        marks: Some(marks),
        peak_ma,
        passes_ms: vec![warp.pass_ms],
        teams: vec![moving],
        ..takeover
    })
}
