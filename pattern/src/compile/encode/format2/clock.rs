//! The times at which a pattern's frames begin go in, and its clock comes out. Evenly spaced frames
//! are one run, and runs that recur are stored once, so an effect's length costs nothing.

use super::frames::Frames;
use super::write::Writer;

/// The length of a frame, and how many such frames follow each other.
type Run = (u32, u32);

/// The most runs in a span that does not repeat. The player reads through them at each frame.
const LONGEST_SPAN: usize = 128;
/// How many runs at either end of a clip can be cut short by it.
const RAGGED_RUNS: usize = 2;
/// A hold of this many frames is worth a run of its own, which lets the player sleep through it.
const SHORTEST_HOLD: usize = 4;
/// What sleeping through holds may cost, in bytes.
const PRICE_OF_SLEEP: usize = 32;

/// `edges` are the times at which the rhythm can change, and at which a frame has to begin.
pub(super) fn encode(frames: &Frames, edges: &[u32]) -> Vec<u8> {
    let is_idle =
        |frame: usize| frames.is_idle(frame) && edges.binary_search(&frames.times[frame]).is_err();
    let idle: Vec<bool> = (0..frames.count()).map(is_idle).chain([false]).collect();
    let (mut awake, mut frame) = (Vec::new(), 0);
    for run in idle.chunk_by(|a, b| a == b) {
        if !run[0] || run.len() < SHORTEST_HOLD {
            awake.extend(&frames.times[frame..frame + run.len()]);
        }
        frame += run.len();
    }
    let (all, fewer) = (spans(&frames.times, edges), spans(&awake, edges));
    if fewer.len() <= all.len() + PRICE_OF_SLEEP { fewer } else { all }
}

fn spans(times: &[u32], edges: &[u32]) -> Vec<u8> {
    let (mut clock, mut plain) = (Writer::default(), Vec::new());
    let cuts =
        edges.iter().filter_map(|edge| times.binary_search(edge).ok()).chain([times.len() - 1]);
    let mut from = 0;
    for cut in cuts {
        let runs = runs_of(&times[std::mem::replace(&mut from, cut)..=cut]);
        let Some((first, period)) = recurrence(&runs) else {
            plain.extend(runs);
            continue;
        };
        let end = runs.len() - RAGGED_RUNS;
        plain.extend(&runs[..first]);
        write_plain(&mut clock, &plain);
        write_span(&mut clock, length(&runs[first..end]), &runs[first..first + period]);
        plain = runs[end..].into();
    }
    write_plain(&mut clock, &plain);
    clock.0
}

fn runs_of(times: &[u32]) -> Vec<Run> {
    let lengths: Vec<u32> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    lengths.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as u32)).collect()
}

/// Where the runs begin to repeat, and after how many, if that saves more than a span costs.
fn recurrence(runs: &[Run]) -> Option<(usize, usize)> {
    let inner = runs.get(RAGGED_RUNS..runs.len().checked_sub(RAGGED_RUNS)?)?;
    // The longest end of each prefix that is also a beginning, as Knuth, Morris and Pratt find it.
    let mut border = vec![0; inner.len()];
    for at in 1..inner.len() {
        let mut length = border[at - 1];
        while length > 0 && inner[at] != inner[length] {
            length = border[length - 1];
        }
        border[at] = length + usize::from(inner[at] == inner[length]);
    }
    let repeated = *border.last()?;
    (repeated > 8).then_some((RAGGED_RUNS, inner.len() - repeated))
}

fn write_plain(clock: &mut Writer, runs: &[Run]) {
    let joined = runs
        .chunk_by(|a, b| a.0 == b.0)
        .map(|same| (same[0].0, same.iter().map(|run| run.1).sum()));
    for runs in joined.collect::<Vec<Run>>().chunks(LONGEST_SPAN) {
        write_span(clock, length(runs), runs);
    }
}

fn write_span(clock: &mut Writer, span_ms: u32, period: &[Run]) {
    let mut runs = Writer::default();
    runs.numbers(period.iter().flat_map(|&(ms, count)| [ms, count]));
    clock.numbers([span_ms, length(period)]).block(&runs.0);
}

fn length(runs: &[Run]) -> u32 {
    runs.iter().map(|(ms, count)| ms * count).sum()
}
