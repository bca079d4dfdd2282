//! The sequences of xLights and FPP. They are streamed, since a small file can decode to gigabytes.

use std::io::{self, Read, Write};
use std::ops::Range;

use flate2::bufread::ZlibDecoder;
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::frames::Collector;
use super::{ImportError, Imported, Kind};
use crate::project::limits;

/// The bytes before the list of blocks in version 2.
const HEADER: usize = 32;
/// The bytes that a file with no such list needs. Some light shows for Tesla's cars have no more.
const SHORT_HEADER: usize = 24;

#[derive(Clone, Copy, PartialEq)]
enum Packing {
    Raw,
    Zstd,
    Zlib,
}

pub(super) struct Sequence<'a> {
    /// The bytes of a stored frame.
    width: usize,
    frames: usize,
    step_ms: u8,
    packing: Packing,
    /// Each block's first frame, and its bytes.
    blocks: Vec<(usize, &'a [u8])>,
    /// The channels that a stored frame holds, in its order.
    ranges: Vec<Range<usize>>,
}

pub(super) fn read(bytes: &[u8], mut frames: Collector) -> Result<Imported, ImportError> {
    let sequence = Sequence::parse(bytes)?;
    frames.check_room(sequence.frames)?;
    let chosen =
        frames.choose_channels(sequence.ranges.iter().map(|range| range.end).max().unwrap_or(0))?;
    let (mut copies, mut stored) = (Vec::new(), 0);
    for range in &sequence.ranges {
        let (start, end) = (range.start.max(chosen.start), range.end.min(chosen.end));
        if start < end {
            copies.push((start - chosen.start..end - chosen.start, stored + start - range.start));
        }
        stored += range.len();
    }
    if copies.is_empty() {
        let first = sequence.ranges.iter().map(|range| range.start + 1).min().unwrap_or(1);
        frames.notes.push(format!("The file stores none of these channels. Its first is {first}."));
    }
    let start = copies.iter().map(|(_, from)| *from).min().unwrap_or(0);
    let end = copies.iter().map(|(place, from)| from + place.len()).max().unwrap_or(0);
    let mut values = vec![0; chosen.len()];
    sequence.each_frame(start..end, &mut |part| {
        for (place, from) in &copies {
            values[place.clone()].copy_from_slice(&part[from - start..][..place.len()]);
        }
        frames.push_channels(sequence.step_ms.into(), &values)
    })?;
    frames.finish(Kind::Channels)
}

impl<'a> Sequence<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self, ImportError> {
        let cut = || damaged("it ends too early");
        let number = |at: usize, length: usize| {
            let field = bytes.get(at..at + length).ok_or_else(cut)?;
            Ok(field.iter().rfold(0, |value, &byte| value << 8 | usize::from(byte)))
        };
        let (start, version, width, frames) =
            (number(4, 2)?, number(7, 1)?, number(10, 4)?, number(14, 4)?);
        let step_ms = number(18, 1)? as u8;
        let (packing, blocks, ranges) = match (version, number(20, 1)?) {
            (1, _) => (Packing::Raw, 0, 0),
            (2, bits) => {
                let packing = [Packing::Raw, Packing::Zstd, Packing::Zlib].get(bits & 15).copied();
                (
                    packing.ok_or(damaged("its compression is of no known kind"))?,
                    bits >> 4 << 8 | number(21, 1)?,
                    number(22, 1)?,
                )
            }
            _ => {
                return Err(ImportError::Mismatch(format!(
                    "this is version {version} of FSEQ, and Glowline reads 1 and 2"
                )));
            }
        };
        let header = match 8 * blocks + 6 * ranges {
            0 => SHORT_HEADER,
            lists => HEADER + lists,
        };
        if step_ms == 0 {
            return Err(damaged("its frames take 0 ms"));
        } else if width == 0 {
            return Err(damaged("it has no channels"));
        } else if start < header {
            return Err(damaged(format!(
                "its frames begin at byte {start}, within its header of {header}"
            )));
        } else if width > limits::CHANNELS {
            return Err(ImportError::too_large("channels", limits::CHANNELS));
        } else if width as u64 * frames as u64 > limits::DECODED_BYTES {
            return Err(ImportError::TooLarge {
                what: "decoded bytes",
                limit: limits::DECODED_BYTES,
            });
        }
        let mut sequence =
            Self { width, frames, step_ms, packing, blocks: Vec::new(), ranges: Vec::new() };
        let mut data = bytes.get(start..).ok_or_else(cut)?;
        for entry in (0..blocks).map(|block| HEADER + 8 * block).filter(|_| packing != Packing::Raw)
        {
            let block = data.split_off(..number(entry + 4, 4)?).ok_or_else(cut)?;
            sequence.blocks.extend((!block.is_empty()).then_some((number(entry, 4)?, block)));
        }
        if packing == Packing::Raw {
            sequence.blocks.push((0, data));
        }
        for entry in (0..ranges).map(|range| HEADER + 8 * blocks + 6 * range) {
            sequence.ranges.push(number(entry, 3)?..number(entry, 3)? + number(entry + 3, 3)?);
        }
        sequence.ranges.extend((ranges == 0).then_some(0..width));
        if sequence.ranges.iter().map(Range::len).sum::<usize>() != width {
            return Err(damaged("its sparse ranges do not add up to its channels"));
        }
        Ok(sequence)
    }

    /// Gives a part of each stored frame.
    pub fn each_frame(&self, part: Range<usize>, take: Take) -> Result<(), ImportError> {
        let (kept, mut zstd) = (Vec::new(), FrameDecoder::new());
        let mut sink =
            Sink { width: self.width, part, kept, at: 0, done: 0, end: 0, take, refusal: None };
        for (place, &(first, mut block)) in self.blocks.iter().enumerate() {
            if first.min(self.frames) != sink.done {
                return Err(damaged(format!(
                    "block {} does not begin at frame {}",
                    place + 1,
                    sink.done
                )));
            }
            sink.end =
                self.blocks.get(place + 1).map_or(self.frames, |next| next.0.min(self.frames));
            let length = sink.end.saturating_sub(sink.done) as u64 * self.width as u64;
            match self.packing {
                Packing::Raw => sink.write_all(block).map_err(damaged)?,
                Packing::Zlib => drop(
                    io::copy(&mut ZlibDecoder::new(block).take(length), &mut sink)
                        .map_err(damaged)?,
                ),
                Packing::Zstd => {
                    zstd.reset(&mut block).map_err(damaged)?;
                    while !zstd.is_finished() && sink.done < sink.end {
                        zstd.decode_blocks(&mut block, BlockDecodingStrategy::UptoBlocks(1))
                            .map_err(damaged)?;
                        zstd.collect_to_writer(&mut sink).map_err(damaged)?;
                    }
                }
            }
            sink.refusal.take().map_or(Ok(()), Err)?;
        }
        if sink.done < self.frames {
            return Err(damaged(format!("it holds {} of its {} frames", sink.done, self.frames)));
        }
        Ok(())
    }
}

type Take<'a> = &'a mut dyn FnMut(&[u8]) -> Result<(), ImportError>;

/// Cuts decoded bytes into frames. It copies only the wanted part of each.
struct Sink<'a> {
    width: usize,
    part: Range<usize>,
    kept: Vec<u8>,
    /// The place in the current frame.
    at: usize,
    done: usize,
    /// The frame at which the block ends. Bytes beyond it are dropped.
    end: usize,
    take: Take<'a>,
    refusal: Option<ImportError>,
}

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut rest = bytes;
        while !rest.is_empty() && self.done < self.end {
            let length = rest.len().min(self.width - self.at);
            let [from, to] = [self.part.start, self.part.end]
                .map(|edge| edge.saturating_sub(self.at).min(length));
            self.kept.extend_from_slice(&rest[from..to]);
            (rest, self.at) = (&rest[length..], (self.at + length) % self.width);
            if self.at == 0 {
                self.refusal = (self.take)(&self.kept).err();
                self.done = if self.refusal.is_some() { self.end } else { self.done + 1 };
                self.kept.clear();
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn damaged(cause: impl ToString) -> ImportError {
    ImportError::damaged("FSEQ", cause)
}
