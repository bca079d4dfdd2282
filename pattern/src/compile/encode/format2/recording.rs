//! Frames that no curve suits go in, and a recording comes out. Each way to predict a level is
//! tried on a sample of the frames, and the one that leaves least to store is used.

use std::ops::Range;

use glowline_protocol::format2::{Predictor, max_recorded_frames};

use super::frames::Frames;
use super::part::PartRecord;
use super::write::{BitWriter, OrderFinder, Writer, zigzag};

/// Channels are tried in their own order, and by the columns of a matrix.
const STRIDES: [usize; 2] = [1, 16];
/// About how many levels each way is tried on.
const SAMPLE: usize = 3000;

/// A way to store frames.
struct Scheme<'a> {
    predictor: Predictor,
    stride: usize,
    /// The channels in the order in which they are stored.
    order: &'a [usize],
    /// The level that stands for each duty.
    levels: &'a [u8; 256],
}

/// The part that plays some frames round and round until a time.
pub(super) fn part(frames: &Frames, range: Range<usize>, end_ms: u32) -> PartRecord {
    let (start_ms, pass_end_ms) = (frames.times[range.start], frames.times[range.end]);
    let (span, period) = (start_ms..end_ms, pass_end_ms - start_ms);
    PartRecord { span, blend: None, offset: 0, unit: 1, period, body: encode(frames, range) }
}

/// Parts for those of some frames that are not all zero.
pub(super) fn corrections(frames: &Frames) -> Vec<PartRecord> {
    let is_needed = |frame: &usize| frames.frame(*frame).iter().any(|&duty| duty != 0);
    let (mut parts, mut done) = (Vec::new(), 0);
    while let Some(first) = (done..frames.count()).find(is_needed) {
        done = frames.count().min(first + max_recorded_frames(frames.width));
        let end = (first..done).rfind(is_needed).unwrap_or(first) + 1;
        parts.push(part(frames, first..end, frames.times[end]));
    }
    parts
}

/// Those of some frames that a recording holds: the first, and each that changes something.
pub(super) fn stored(frames: &Frames, range: Range<usize>) -> Vec<usize> {
    range.clone().filter(|&frame| frame == range.start || !frames.is_idle(frame)).collect()
}

/// The body of a part.
fn encode(frames: &Frames, range: Range<usize>) -> Vec<u8> {
    let stored = stored(frames, range);
    let mut used = [false; 256];
    used[0] = true;
    stored
        .iter()
        .flat_map(|&frame| frames.frame(frame))
        .for_each(|&duty| used[usize::from(duty)] = true);
    let palette: Vec<u8> = (0..=255).filter(|&duty| used[usize::from(duty)]).collect();
    let (duties, mut places) = (std::array::from_fn(|duty| duty as u8), [0; 256]);
    palette.iter().zip(0..=255).for_each(|(&duty, place)| places[usize::from(duty)] = place);

    let by_stride = |stride: usize| {
        (0..stride).flat_map(|column| (column..frames.width).step_by(stride)).collect()
    };
    let orders: Vec<(usize, Vec<usize>)> = STRIDES
        .into_iter()
        .filter(|&stride| stride <= frames.width)
        .map(|stride| (stride, by_stride(stride)))
        .collect();
    let every = (stored.len() * frames.width).div_ceil(SAMPLE).min(stored.len().div_ceil(4));
    let mut schemes = Vec::new();
    for (levels, palette) in [(&duties, &[][..]), (&places, &palette[..])] {
        for (stride, order) in &orders {
            for predictor in Predictor::ALL {
                let scheme = Scheme { predictor, stride: *stride, order, levels };
                let (orders, bits) = scheme.measure(frames, &stored, every);
                schemes.push((
                    bits * every as u64 + 8 * palette.len() as u64,
                    scheme,
                    orders,
                    palette,
                ));
            }
        }
    }
    let Some((_, scheme, orders, palette)) = schemes.into_iter().min_by_key(|(bits, ..)| *bits)
    else {
        return Vec::new();
    };

    let mut errors = Vec::with_capacity(stored.len() * frames.width);
    (0..stored.len()).for_each(|index| scheme.append_errors(frames, &stored, index, &mut errors));
    let mut body = Writer::default();
    body.numbers([stored.len() as u32])
        .bytes(&[scheme.predictor as u8, scheme.stride as u8])
        .bytes(&orders);
    body.bytes(&[(errors[0] != 0).into()])
        .block(palette)
        .bytes(&write_bits(frames, &stored, &errors, orders));
    body.0
}

impl Scheme<'_> {
    /// The best orders of its codes, and the bits that they take, for one frame in `every`.
    fn measure(&self, frames: &Frames, stored: &[usize], every: usize) -> ([u8; 3], u64) {
        let (mut errors, mut finders) = (Vec::new(), [OrderFinder::default(); 3]);
        (every / 2..stored.len())
            .step_by(every)
            .for_each(|index| self.append_errors(frames, stored, index, &mut errors));
        let mut counts = [0; 256];
        for run in runs(&errors) {
            finders[usize::from(run[0] != 0)].add(run.len() as u32 - 1, 1);
            run.iter()
                .filter(|&&error| error != 0)
                .for_each(|&error| counts[zigzag(error.into()) as usize - 1] += 1);
        }
        (0..)
            .zip(counts)
            .filter(|&(_, count)| count > 0)
            .for_each(|(code, count)| finders[2].add(code, count));
        let best = finders.map(|finder| finder.best());
        (best.map(|(order, _)| order), best.iter().map(|(_, bits)| bits).sum())
    }

    /// Appends what each prediction for one of the stored frames is off by.
    fn append_errors(&self, frames: &Frames, stored: &[usize], index: usize, errors: &mut Vec<i8>) {
        let level = |frame: &[u8], channel: usize| self.levels[usize::from(frame[channel])];
        let (new, old) = (
            frames.frame(stored[index]),
            index.checked_sub(1).map(|before| frames.frame(stored[before])),
        );
        let old_level = |place: usize| {
            old.zip(self.order.get(place)).map_or(0, |(old, &channel)| level(old, channel))
        };
        let (mut olds, mut new_neighbour) = ([0, 0, old_level(0)], 0);
        errors.extend(self.order.iter().enumerate().map(|(place, &channel)| {
            olds = [olds[1], olds[2], old_level(place + 1)];
            let own = level(new, channel);
            own.wrapping_sub(
                self.predictor.predict(olds, std::mem::replace(&mut new_neighbour, own)),
            ) as i8
        }));
    }
}

/// The runs with errors, and those without.
fn runs(errors: &[i8]) -> impl Iterator<Item = &[i8]> {
    errors.chunk_by(|a, b| (*a == 0) == (*b == 0))
}

fn write_bits(frames: &Frames, stored: &[usize], errors: &[i8], orders: [u8; 3]) -> Vec<u8> {
    let (mut bits, mut runs, mut run_left, mut length) = (BitWriter::default(), runs(errors), 0, 0);
    for (index, mut errors) in errors.chunks(frames.width).enumerate() {
        // The last frame lasts until its part ends.
        let own = stored
            .get(index + 1)
            .map_or(length, |&next| frames.times[next] - frames.times[stored[index]]);
        bits.put((own == length).into(), 1);
        if std::mem::replace(&mut length, own) != own {
            bits.number(own, 5);
        }
        while let Some(&first) = errors.first() {
            if run_left == 0 {
                run_left = runs.next().map_or(1, <[i8]>::len);
                bits.number(run_left as u32 - 1, orders[usize::from(first != 0)]);
            }
            let run;
            (run, errors) = errors.split_at(run_left.min(errors.len()));
            run_left -= run.len();
            if first != 0 {
                run.iter().for_each(|&error| bits.difference(error.into(), orders[2]));
            }
        }
    }
    bits.finish()
}
