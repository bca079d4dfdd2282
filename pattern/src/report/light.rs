//! Watches the simulated LEDs for one pass through the timeline.

use glowline_driver::{Celsius, Milliamps, Volts};
use serde::{Deserialize, Serialize};

use crate::compile::EngineUse;
use crate::lightness::distance;
use crate::project::bus_time::micros;
use crate::project::{Board, BoardChip, Pattern, Project};
use crate::render::Levels;
use crate::{Playback, PlaybackError};

/// The most points of a plot, and the most looks between frames.
const PLOT_POINTS: u32 = 240;
const EXTRA_LOOKS: u32 = 2000;
/// How many frames on either side a level is looked for in.
const REACH: usize = 400;

/// How near the light is to the design. A level counts at the nearest time at which the design
/// comes within the project's limit of it; that shift is the timing error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Accuracy {
    /// The worst error in level, in CIE L*.
    pub level_error: f64,
    /// The worst error in time, with the time that a frame's writes take.
    pub timing_error_ms: f64,
}

/// The LEDs' current, and what it heats.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Power {
    /// The most that all LEDs take in one frame, as a mean over the PWM and a matrix's scan.
    pub peak_ma: f64,
    /// The most that they take at one instant, if the chips' pulses fall together.
    #[serde(default)]
    pub pulsed_ma: f64,
    /// Their mean over the timeline.
    pub mean_ma: f64,
    /// In the board's order.
    pub chips: Vec<Heat>,
}

/// One chip's share.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Heat {
    /// The most that its LEDs take in one frame, as a mean over the PWM and a matrix's scan.
    pub peak_ma: f64,
    /// The most that they take at one instant: all lit outputs of a row switch on together.
    #[serde(default)]
    pub pulsed_ma: f64,
    /// Its dissipation in that frame.
    pub peak_watts: f64,
    /// Its mean dissipation.
    pub mean_watts: f64,
    /// What its package sheds in the board's air, if the datasheet says.
    pub limit_watts: Option<f64>,
}

/// A point of the plot: the worst from its time until the next point's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Moment {
    /// Its time.
    pub at_ms: u32,
    /// The load of the fullest frame.
    pub load_percent: f32,
    /// The highest current.
    pub ma: f32,
}

/// What one chip's LEDs have taken so far, in mA.
#[derive(Clone, Copy, Default)]
struct Currents {
    peak: f64,
    mean: f64,
    pulsed: f64,
}

pub(super) fn measure(
    project: &Project,
    pattern: &Pattern,
    levels: &Levels,
    engines: &[EngineUse],
    mut playback: Playback,
) -> Result<(Accuracy, Power, Vec<Moment>), PlaybackError> {
    let (board, length) = (&project.board, pattern.length_ms);
    let outputs = board.outputs();
    let steps: Vec<f32> = board.chips.iter().map(|chip| chip.part.milliamps(1)).collect();
    let mut engines_of: Vec<Vec<&EngineUse>> = Vec::new();
    for output in &outputs {
        let plays =
            |used: &&EngineUse| used.chip == output.chip && used.channels.contains(&output.channel);
        engines_of.push(engines.iter().filter(plays).collect());
    }
    let looks = look_times(pattern, levels, !engines.is_empty());
    let width = length.div_ceil(PLOT_POINTS).max(pattern.frame_ms);
    let mut plot: Vec<Moment> = (0..length)
        .step_by(width as usize)
        .map(|at_ms| Moment { at_ms, ..Moment::default() })
        .collect();
    let (mut accuracy, mut peak_ma) = (Accuracy::default(), 0.0_f32);
    let (mut chips, mut pulsed_ma) = (vec![Currents::default(); board.chips.len()], 0.0_f64);

    playback.finish();
    playback.seek(0)?;
    // The set-up delays the first frames, which says nothing about the pattern.
    let settled_ms = playback.bus().now().as_millis() as u32;
    for pair in looks.windows(2) {
        let (at_ms, until_ms, before) = (pair[0], pair[1], playback.bus().clocks());
        playback.seek(at_ms.into())?;
        let mut now = vec![0.0; board.chips.len()];
        let mut lit = vec![Vec::new(); board.chips.len()];
        for (index, (level, output)) in playback.levels().into_iter().zip(&outputs).enumerate() {
            now[output.chip] += level * steps[output.chip];
            lit[output.chip].extend((level > 0.0).then_some(output.channel));
            let engine =
                engines_of[index].iter().find(|used| (used.start_ms..used.end_ms).contains(&at_ms));
            let allowed = match engine {
                Some(used) if used.engine.is_audio() => continue,
                Some(_) => project.tuning.engine_level,
                None => project.tuning.tolerance,
            };
            let (error, shift_ms) = nearest(levels, index, at_ms, level, allowed as f32);
            accuracy.level_error = accuracy.level_error.max(error.into());
            accuracy.timing_error_ms = accuracy.timing_error_ms.max(shift_ms.into());
        }
        if at_ms > 2 * settled_ms {
            let late_ms = playback.bus().now().as_secs_f64() * 1000.0 - f64::from(at_ms);
            accuracy.timing_error_ms = accuracy.timing_error_ms.max(late_ms);
        }
        let mut all_pulses = 0.0;
        for (place, currents) in chips.iter_mut().enumerate() {
            let ma = f64::from(now[place]);
            let pulse = f64::from(board.chips[place].part.pulsed_milliamps(&lit[place]));
            currents.peak = currents.peak.max(ma);
            currents.mean += ma * f64::from(until_ms - at_ms) / f64::from(length);
            currents.pulsed = currents.pulsed.max(pulse);
            all_pulses += pulse;
        }
        pulsed_ma = pulsed_ma.max(all_pulses);
        let available_ms =
            playback.next_due().map_or(length.into(), |next| next - u64::from(at_ms));
        let load =
            micros(board, (playback.bus().clocks() - before) as usize) / 10.0 / available_ms as f64;
        let (ma, points) =
            (now.iter().sum::<f32>(), (at_ms / width) as usize..until_ms.div_ceil(width) as usize);
        peak_ma = peak_ma.max(ma);
        for point in &mut plot[points] {
            (point.load_percent, point.ma) =
                (point.load_percent.max(load as f32), point.ma.max(ma));
        }
    }
    let mean_ma = chips.iter().map(|currents| currents.mean).sum();
    let power = Power { peak_ma: peak_ma.into(), pulsed_ma, mean_ma, chips: heat(board, &chips) };
    Ok((accuracy, power, plot))
}

/// Every frame, and where an engine may move between frames, times in between. The last is the end.
fn look_times(pattern: &Pattern, levels: &Levels, engines: bool) -> Vec<u32> {
    let mut looks = levels.times().to_vec();
    if engines {
        let step = pattern.length_ms.div_ceil(EXTRA_LOOKS).max(10);
        let long =
            levels.times().windows(2).filter(|pair| pair[1] - pair[0] > 2 * pattern.frame_ms);
        looks.extend(long.flat_map(|pair| (pair[0]..pair[1]).step_by(step as usize).skip(1)));
        looks.sort_unstable();
    }
    looks
}

/// A level's error and its shift: frames are taken in, nearest first, until the range that they
/// span comes within `allowed` of it.
fn nearest(levels: &Levels, output: usize, at_ms: u32, level: f32, allowed: f32) -> (f32, u32) {
    let times = levels.times();
    let frame = times.partition_point(|&time| time <= at_ms) - 1;
    let duty = |frame: usize| levels.frame(frame)[output];
    let (mut first, mut last, mut range) = (frame, frame, [duty(frame); 2]);
    let mut best = (distance(level, range[0]), 0);
    while best.0 > allowed + 1e-3 && last - first < REACH {
        let back = (first > 0).then(|| (at_ms - times[first], first - 1));
        let on = times.get(last + 1).map(|time| (time - at_ms, last + 1));
        let Some((shift_ms, next)) = back.into_iter().chain(on).min() else { break };
        (first, last) = (first.min(next), last.max(next));
        range = [range[0].min(duty(next)), range[1].max(duty(next))];
        let error = distance(level, ((level + 0.5) as u8).clamp(range[0], range[1]));
        if error < best.0 {
            best = (error, shift_ms);
        }
    }
    best
}

fn heat(board: &Board, currents: &[Currents]) -> Vec<Heat> {
    let supply = board.supply;
    let (volts, forward) = (Volts(supply.volts as f32), Volts(supply.forward_volts as f32));
    let heat = |(chip, currents): (&BoardChip, &Currents)| {
        let ratings = chip.part.model().ratings();
        let watts = |ma: f64| ratings.dissipation(Milliamps(ma as f32), volts, forward).0.into();
        let limit = ratings.max_dissipation(Celsius(supply.ambient_celsius as f32));
        Heat {
            peak_ma: currents.peak,
            pulsed_ma: currents.pulsed,
            peak_watts: watts(currents.peak),
            mean_watts: watts(currents.mean),
            limit_watts: limit.map(|limit| limit.0.into()),
        }
    };
    board.chips.iter().zip(currents).map(heat).collect()
}
