//! The sequences of xLights and FPP. They are streamed, since a small file can decode to gigabytes.

use std::io::Read;
use std::ops::Range;

use super::frames::Collector;
use super::{ImportError, Imported, Kind};
use crate::project::limits;

/// The bytes before the list of blocks in version 2. Version 1 has 28.
const HEADER: usize = 32;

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
    let mut values = vec![0; chosen.len()];
    sequence.each_frame(&mut |frame| {
        for (place, from) in &copies {
            values[place.clone()].copy_from_slice(&frame[*from..][..place.len()]);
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
        let table_end = if version == 1 { 28 } else { HEADER + 8 * blocks + 6 * ranges };
        if step_ms == 0 || width == 0 || start < table_end {
            return Err(damaged(
                "its header has no time for a frame, no channels, or no room for itself",
            ));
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

    pub fn each_frame(
        &self,
        take: &mut dyn FnMut(&[u8]) -> Result<(), ImportError>,
    ) -> Result<(), ImportError> {
        let (mut frame, mut done, mut zstd) =
            (vec![0; self.width], 0, ruzstd::decoding::FrameDecoder::new());
        for (place, &(first, block)) in self.blocks.iter().enumerate() {
            let end =
                self.blocks.get(place + 1).map_or(self.frames, |next| next.0.min(self.frames));
            if first.min(self.frames) != done {
                return Err(damaged(format!("block {} does not begin at frame {done}", place + 1)));
            }
            let mut reader: Box<dyn Read> = match self.packing {
                Packing::Raw => Box::new(block),
                Packing::Zlib => Box::new(flate2::bufread::ZlibDecoder::new(block)),
                Packing::Zstd => Box::new(
                    ruzstd::decoding::StreamingDecoder::new_with_decoder(block, &mut zstd)
                        .map_err(damaged)?,
                ),
            };
            while done < end {
                let short = |error: std::io::Error| {
                    damaged(format!(
                        "frame {} of {} cannot be read ({error})",
                        done + 1,
                        self.frames
                    ))
                };
                reader.read_exact(&mut frame).map_err(short)?;
                take(&frame)?;
                done += 1;
            }
        }
        if done < self.frames {
            Err(damaged(format!("it holds {done} of its {} frames", self.frames)))
        } else {
            Ok(())
        }
    }
}

fn damaged(cause: impl ToString) -> ImportError {
    ImportError::damaged("FSEQ", cause)
}
