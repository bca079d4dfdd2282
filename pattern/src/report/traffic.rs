//! What a pattern asks of the bus and the MCU.

use glowline_driver::raw::clocks;
use serde::{Deserialize, Serialize};

use crate::project::bus_time::micros;
use crate::project::{Board, Pattern, Plays};
use crate::{Playback, PlaybackError};

/// Bytes include addresses. Loads and times count on 75 % of the bus's nominal speed. Rates are
/// those of a later pass if the pattern repeats, and otherwise of all that follows its start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Traffic {
    /// The chips' set-up and the pattern's first frame.
    pub start_bytes: usize,
    /// The bytes of a pass.
    pub pass_bytes: usize,
    /// The same as a rate.
    pub bytes_per_second: f64,
    /// How often the MCU has to run.
    pub wakeups_per_second: f64,
    /// The share of the time in which the bus is busy.
    pub mean_load_percent: f64,
    /// The same for the fullest frame.
    pub peak_load_percent: f64,
    /// The longest that one transfer holds the bus.
    pub longest_transfer_us: f64,
}

pub(super) fn measure(
    board: &Board,
    pattern: &Pattern,
    mut playback: Playback,
) -> Result<Traffic, PlaybackError> {
    let length = u64::from(pattern.length_ms);
    let (from, pass) = match (pattern.endless_loop(), pattern.plays) {
        (Some(looped), _) => (looped.end.into(), u64::from(looped.end - looped.start)),
        (None, Plays::Times(2..)) => (length, length),
        (None, _) => (1, length),
    };
    let (mut traffic, mut wakeups, mut busy_us) = (Traffic::default(), 0, 0.0);
    playback.bus().record();
    while let Some(due) = playback.next_due().filter(|&due| due < from + pass) {
        playback.seek(due)?;
        let lengths: Vec<usize> =
            playback.bus().take_transfers().iter().map(|transfer| transfer.data.len()).collect();
        let bytes = lengths.iter().sum::<usize>() + lengths.len();
        let took = micros(board, lengths.iter().copied().map(clocks).sum());
        let longest = lengths.iter().max().map_or(0.0, |&length| micros(board, clocks(length)));
        traffic.longest_transfer_us = traffic.longest_transfer_us.max(longest);
        if due == 0 {
            traffic.start_bytes = bytes;
            continue;
        }
        let available_ms = playback.next_due().map_or(pass, |next| next - due);
        traffic.peak_load_percent =
            traffic.peak_load_percent.max(took / 10.0 / available_ms as f64);
        if due >= from {
            traffic.pass_bytes += bytes;
            (wakeups, busy_us) = (wakeups + 1, busy_us + took);
        }
    }
    let seconds = pass as f64 / 1000.0;
    Ok(Traffic {
        bytes_per_second: traffic.pass_bytes as f64 / seconds,
        wakeups_per_second: f64::from(wakeups) / seconds,
        mean_load_percent: busy_us / 1e4 / seconds,
        ..traffic
    })
}
