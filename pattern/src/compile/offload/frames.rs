//! The IS31FL3216's frame play: eight frames at one delay, round and round.

use glowline_driver::Millis;
use glowline_driver::is31fl3216::{CHANNELS, FRAMES, Frame, FrameDelay};

use super::miss::Miss;
use super::takeover::{Engine, Offer, Takeover};
use super::times::Phase;
use super::view::{Ending, Team, View};
use crate::compile::lane::Lane;
use crate::compile::record;
use crate::project::Settings3216;

/// The bus clocks of a start with its stop, and of a restart.
const COST: [usize; 2] = [1450, 58];

pub(super) type Picture = [u8; CHANNELS];

pub(super) fn picture(lane: &Lane, frame: &[u8]) -> Picture {
    let mut duties = lane.duties(frame);
    std::array::from_fn(|_| duties.next().unwrap_or(0))
}

/// The stored frames for one delay.
struct Memory {
    delay: u32,
    pictures: [Picture; FRAMES],
    /// The engine's time for the steps that it was given.
    length_ms: u32,
    /// The step that is furthest off: by what share, its time, and the engine's.
    worst: (f64, u32, u32),
}

pub(super) fn offer(view: &View, lane: &Lane, settings: Settings3216, teams: &[Team]) -> Offer {
    let memory = match fit(view, lane) {
        Ok(memory) if view.pays(teams.iter().map(Team::clocks).sum(), COST) => memory,
        Ok(_) => return Offer::refusal(lane, Miss::Cheaper),
        Err(miss) => return Offer::refusal(lane, miss),
    };
    let current = |picture: &Picture| picture.iter().map(|&duty| lane.part.milliamps(duty)).sum();
    let takeover = Takeover {
        teams: vec![(0..CHANNELS).filter(|&channel| lane.outputs[channel].is_some()).collect()],
        // These show for a moment at each restart.
        held: memory.pictures[0]
            .into_iter()
            .enumerate()
            .filter(|&(channel, _)| lane.outputs[channel].is_some())
            .collect(),
        start: record::on_3216(settings, lane.place, |chip| {
            chip.load_frames(&memory.pictures.map(Frame::from))?;
            chip.play_frames(FrameDelay::nearest(Millis(memory.delay)), 0)
        }),
        restart: record::on_3216(settings, lane.place, |chip| chip.restart_frames()),
        peak_ma: memory.pictures.iter().map(current).fold(0.0, f32::max),
        passes_ms: vec![memory.length_ms],
        ..Takeover::new(lane, Engine::FramePlay)
    };
    Offer { takeover: Some(takeover), misses: Vec::new() }
}

fn fit(view: &View, lane: &Lane) -> Result<Memory, Miss> {
    let length = match view.ending {
        Ending::Cut { .. } => view.length_ms(),
        Ending::Loops { from_ms: 0.0, period_ms } => period_ms,
        // It has no intro, and never stops by itself.
        Ending::Loops { .. } | Ending::Stays => return Err(Miss::Frames),
    };
    let mut steps: Vec<(Picture, u32)> = Vec::new();
    for row in view.rows().take_while(|row| row.at < length) {
        let (picture, ms) =
            (picture(lane, view.levels.frame(row.frame)), (row.until - row.at) as u32);
        match steps.last_mut() {
            Some((last, total)) if *last == picture => *total += ms,
            _ => steps.push((picture, ms)),
        }
    }
    let memories = (0..8).rev().filter_map(|code| fill(view, &steps, 32 << code));
    let best = memories.min_by(|a, b| a.worst.0.total_cmp(&b.worst.0)).ok_or(Miss::Frames)?;
    let (share, wanted, nearest) = best.worst;
    if share > view.time_share() + 1e-9 {
        return Err(Miss::Time { phase: Phase::Frame, wanted, nearest });
    }
    // Beside the player's clock it may lag a little, but must not go on into a next frame.
    let lag = f64::from(best.length_ms) - length;
    let allowed = 0.0..=view.time_share() * f64::from(best.delay * FRAMES as u32);
    if matches!(view.ending, Ending::Cut { .. }) && !allowed.contains(&lag) {
        return Err(Miss::OtherClocks);
    }
    Ok(best)
}

/// Gives each step its nearest number of frames, if what comes of that repeats after eight.
fn fill(view: &View, steps: &[(Picture, u32)], delay: u32) -> Option<Memory> {
    let (mut slots, mut worst) = (Vec::new(), (0.0, 0, 0));
    for (picture, ms) in steps {
        let count = ((ms + delay / 2) / delay).max(1);
        for _ in 0..count {
            slots.push(picture);
            if slots[(slots.len() - 1) % FRAMES] != picture || count > FRAMES as u32 {
                return None;
            }
        }
        let share = f64::from(ms.abs_diff(count * delay)) / f64::from(*ms);
        if share > worst.0 {
            worst = (share, *ms, count * delay);
        }
    }
    let slot = |index: usize| slots[index % slots.len()];
    let closes = (0..slots.len() + FRAMES).all(|index| slot(index) == slot(index % FRAMES));
    (closes || matches!(view.ending, Ending::Cut { .. })).then(|| Memory {
        delay,
        pictures: std::array::from_fn(|index| *slot(index)),
        length_ms: delay.saturating_mul(slots.len() as u32),
        worst,
    })
}
