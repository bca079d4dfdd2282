//! Breathing in changing colours on an IS31FL3196A whose V_BM pin is wired. The engine keeps the
//! time, and the player writes the next colour in the dark after each fall.

use glowline_driver::is31fl3196a::{CHANNELS, register};
use glowline_protocol::format2::EngineKind;

use super::breathing::{finish, fit_lead, members, registers, steady_neighbour};
use crate::compile::analyse::{ChannelGroup, Ending, Excerpt, Trace};
use crate::compile::family::record;
use crate::compile::plan::{ChipEngines, ChipLayout, Engine, Job, Marks, last_value};
use crate::project::Settings3196a;

type Duties = [u8; CHANNELS];

pub fn marked_breath(
    excerpt: &Excerpt,
    layout: &ChipLayout,
    settings: Settings3196a,
    groups: &[ChannelGroup],
) -> Option<ChipEngines> {
    let Ending::Loops { from_ms: 0.0, period_ms } = excerpt.ending else { return None };
    let moving: Vec<usize> = groups.iter().flat_map(|group| group.channels.clone()).collect();
    let duties = |frame: usize| -> Duties {
        let duty = |channel: usize| layout.outputs[channel].filter(|_| moving.contains(&channel));
        std::array::from_fn(|channel| {
            duty(channel).map_or(0, |output| excerpt.levels.frame(frame)[output])
        })
    };
    // The peaks of each breath, and the breath that each frame belongs to.
    let (mut colors, mut breath_of) = (Vec::<Duties>::new(), vec![0; excerpt.frames().end]);
    let mut was_dark = true;
    for row in excerpt.rows().take_while(|row| row.at < period_ms) {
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
    let (curve, time_map) =
        fit_lead(&Trace { excerpt, read: &brightest, from_dark: true }, layout).ok()?;
    let follows = |&channel: &usize| {
        curve.follows(
            &Trace { excerpt, read: &|frame| sample(frame, channel), from_dark: true },
            &time_map,
        )
    };
    let units = [0, 1].map(|unit| !members(groups, unit).is_empty());
    let is_free =
        |unit: usize| !units[unit] || steady_neighbour(excerpt, layout, groups, unit).is_ok();
    if !(moving.iter().all(follows) && is_free(0) && is_free(1)) {
        return None;
    }

    let mut assigned = ChipEngines::new(layout, Engine::BreathingMark);
    assigned.held = moving.iter().map(|&channel| (channel, colors[0][channel])).collect();
    let mut assigned = finish(
        assigned,
        excerpt,
        layout,
        settings,
        units.map(|used| used.then(|| registers(&curve))),
    );
    assigned
        .start
        .extend(record::on_3196a(settings, layout.place, |chip| chip.set_mark(Some(moving[0]))));
    let image = |color: &Duties| -> Vec<u8> {
        let steady = layout.duties(excerpt.first()).enumerate();
        steady
            .map(|(channel, duty)| if moving.contains(&channel) { color[channel] } else { duty })
            .collect()
    };
    // Twice the typical time, so that only a broken wire ends the wait.
    let timeout_ms = 2 * (curve.period() + curve.lead) as u32;
    let marks =
        Marks { colors: colors.iter().map(image).collect(), timeout_ms, rest_ms: curve.times[3] };
    let setting = |register: u8| last_value(&assigned.start, register);
    let bits =
        [register::CONFIGURATION_1, register::RAMPING_MODE, register::BREATHING_MARK].map(setting);
    let start_ms = excerpt.levels.times()[excerpt.parts[0].start];
    let job = Job {
        load: assigned.jobs.iter().flat_map(|job| job.load.clone()).collect(),
        peaks: marks.colors.clone(),
        detail: start_ms + (curve.lead + curve.period() - curve.times[3]) as u32,
        ..Job::new(EngineKind::MarkedBreath, moving.clone(), [bits[0], bits[1], bits[2], 0])
    };
    let current = |color: &Duties| color.iter().map(|&duty| layout.part.milliamps(duty)).sum();
    let peak_ma = colors.iter().map(current).fold(0.0, f32::max);
    Some(ChipEngines {
        marks: Some(marks),
        jobs: vec![job],
        peak_ma,
        passes_ms: vec![time_map.pass_ms],
        groups: vec![moving],
        ..assigned
    })
}
