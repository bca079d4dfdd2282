//! Recorded frames. Each level is predicted from levels that the decoder has already, and only
//! the errors of that prediction are stored: runs without error, and runs with one.

use super::read::{Bits, Reader, offset_in};
use super::{Duties, duty_at, max_recorded_frames};

/// What a level is expected to be. A neighbour is the channel that is decoded just before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Predictor {
    /// As it was.
    Same,
    /// As its neighbour is.
    Neighbour,
    /// As it was, changed by as much as its neighbour has.
    NeighboursChange,
    /// As its neighbour was, in a picture that scrolls forward.
    Forward,
    /// As the channel after it was, in a picture that scrolls back.
    Backward,
}

impl Predictor {
    /// All of them. A place here is the code in a program.
    pub const ALL: [Self; 5] =
        [Self::Same, Self::Neighbour, Self::NeighboursChange, Self::Forward, Self::Backward];

    /// The level to expect, from the old ones of its neighbour, itself and the channel after it.
    #[inline]
    pub const fn predict(self, [neighbour, own, after]: [u8; 3], new_neighbour: u8) -> u8 {
        match self {
            Self::Same => own,
            Self::Neighbour => new_neighbour,
            Self::NeighboursChange => own.wrapping_add(new_neighbour.wrapping_sub(neighbour)),
            Self::Forward => neighbour,
            Self::Backward => after,
        }
    }
}

/// The body of a part that is a recording.
pub(crate) struct Recording<'a> {
    frames: u32,
    predictor: Option<Predictor>,
    /// Channels are decoded this far apart, so that a matrix can be read by columns.
    stride: usize,
    /// The orders of the codes for a run without errors, a run with errors, and an error.
    orders: [u8; 3],
    begins_with_errors: bool,
    /// The duty of each level. If it is empty, levels are duties.
    palette: &'a [u8],
    bits: &'a [u8],
}

/// How far a recording is decoded. Its latest frame is in an image in the player's memory.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Decoder {
    /// Where the recording's bits are in the program, and how many are read.
    recording: u32,
    bit: u32,
    frames_left: u32,
    /// When the latest frame begins, and how long it lasts.
    frame_start: u32,
    frame_length: u32,
    run_left: u32,
    in_errors: bool,
}

impl<'a> Recording<'a> {
    pub fn new(body: &'a [u8]) -> Self {
        let mut reader = Reader::new(body);
        Self {
            frames: reader.number(),
            predictor: Predictor::ALL.get(usize::from(reader.byte())).copied(),
            stride: reader.byte().into(),
            orders: [reader.byte(), reader.byte(), reader.byte()],
            begins_with_errors: reader.byte() != 0,
            palette: reader.block(),
            bits: reader.rest(),
        }
    }

    /// Adds the frame that shows at a phase to `duties`, modulo 256. It goes on from where the
    /// decoder is if it can, and otherwise from the recording's first frame.
    pub fn draw(
        &self,
        program: &[u8],
        phase: u32,
        decoder: &mut Decoder,
        image: Duties,
        duties: Duties,
    ) {
        let recording = offset_in(program, self.bits);
        if decoder.recording != recording || phase < decoder.frame_start {
            *decoder = Decoder { recording, ..self.start(image.len()) };
            image.iter().for_each(|level| level.set(0));
        }
        while decoder.frames_left > 0 && phase - decoder.frame_start >= decoder.frame_length {
            self.decode_frame(decoder, image);
        }
        for (duty, level) in duties.iter().zip(image) {
            let level = level.get();
            duty.set(
                duty.get().wrapping_add(*self.palette.get(usize::from(level)).unwrap_or(&level)),
            );
        }
    }

    fn start(&self, channels: usize) -> Decoder {
        let frames_left = self.frames.min(max_recorded_frames(channels) as u32);
        Decoder { frames_left, in_errors: !self.begins_with_errors, ..Decoder::default() }
    }

    fn decode_frame(&self, decoder: &mut Decoder, image: Duties) {
        let mut bits = Bits { bytes: self.bits, at: decoder.bit };
        decoder.begin_frame(&mut bits);
        let predictor = self.predictor.unwrap_or(Predictor::Same);
        let (mut channel, mut column, mut neighbour, mut new_neighbour) = (0, 0, 0, 0);
        for left in (0..image.len()).rev() {
            let mut following = channel + self.stride;
            if following >= image.len() {
                column += 1;
                following = column;
            }
            let own = duty_at(image, channel);
            let after = if left > 0 { duty_at(image, following) } else { 0 };
            let mut level = predictor.predict([neighbour, own, after], new_neighbour);
            if decoder.run_left == 0 {
                decoder.begin_run(&mut bits, self.orders);
            }
            decoder.run_left -= 1;
            if decoder.in_errors {
                level = level.wrapping_add(bits.difference(self.orders[2]) as u8);
            }
            image.get(channel).inspect(|cell| cell.set(level));
            (channel, neighbour, new_neighbour) = (following, own, level);
        }
        decoder.bit = bits.at;
    }

    /// Whether all of its frames are there. It skips the runs without errors, so its time is
    /// linear in the bytes.
    pub fn is_whole(&self, channels: usize) -> bool {
        let (mut decoder, mut bits) = (self.start(channels), Bits::new(self.bits));
        let sound = self.predictor.is_some()
            && (1..=channels).contains(&self.stride)
            && self.orders.iter().all(|&order| order < 16)
            && (1..=decoder.frames_left).contains(&self.frames);
        while sound && decoder.frames_left > 0 && !bits.overran() {
            decoder.begin_frame(&mut bits);
            let mut left = channels as u32;
            while left > 0 && !bits.overran() {
                if decoder.run_left == 0 {
                    decoder.begin_run(&mut bits, self.orders);
                }
                let count = if decoder.in_errors { 1 } else { left.min(decoder.run_left) };
                if decoder.in_errors {
                    bits.difference(self.orders[2]);
                }
                (left, decoder.run_left) = (left - count, decoder.run_left - count);
            }
        }
        sound && !bits.overran()
    }
}

impl Decoder {
    /// A frame opens with a 1 if it is as long as the one before, or with a 0 and its length.
    fn begin_frame(&mut self, bits: &mut Bits) {
        self.frames_left -= 1;
        self.frame_start = self.frame_start.saturating_add(self.frame_length);
        if !bits.bit() {
            self.frame_length = bits.number(5);
        }
    }

    /// Runs with and without errors take turns, and go on from one frame into the next.
    fn begin_run(&mut self, bits: &mut Bits, orders: [u8; 3]) {
        self.in_errors = !self.in_errors;
        self.run_left = bits.number(orders[usize::from(self.in_errors)]).saturating_add(1);
    }
}
