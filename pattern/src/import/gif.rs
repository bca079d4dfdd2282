//! GIF. The decoder gives rectangles of pixels; composing and disposing of them is done here.

use gif::{ColorOutput, DecodeOptions, DecodingError, DisposalMethod, Frame, MemoryLimit};

use super::ImportError;
use super::frames::Collector;
use super::sample::{Picture, Sampler};
use crate::project::limits;

/// How long a frame with no delay shows, as in browsers.
const DEFAULT_DELAY_MS: u32 = 100;

pub(super) fn read(bytes: &[u8], frames: &mut Collector) -> Result<(), ImportError> {
    let mut options = DecodeOptions::new();
    options.set_color_output(ColorOutput::RGBA);
    let most_bytes = (4 * limits::PIXELS as u64).try_into();
    options.set_memory_limit(most_bytes.map_or(MemoryLimit::Unlimited, MemoryLimit::Bytes));
    let mut decoder = options.read_info(bytes).map_err(damaged)?;
    let mut canvas = Picture::new(decoder.width().into(), decoder.height().into())?;
    let sampler = Sampler::new(frames, &canvas);
    let mut work = 0;
    while let Some(frame) = decoder.read_next_frame().map_err(damaged)? {
        work += canvas.pixels.len().max(frame.buffer.len() / 4) as u64;
        if work > limits::ANIMATION_PIXELS {
            return Err(ImportError::TooLarge { what: "pixels", limit: limits::ANIMATION_PIXELS });
        }
        let before = (frame.dispose == DisposalMethod::Previous).then(|| canvas.clone());
        for_each_pixel(&mut canvas, frame, |under, over| if over[3] > 0 { over } else { under });
        let ms = if frame.delay == 0 { DEFAULT_DELAY_MS } else { u32::from(frame.delay) * 10 };
        sampler.push(frames, ms, &canvas)?;
        if frame.dispose == DisposalMethod::Background {
            for_each_pixel(&mut canvas, frame, |_, _| [0; 4]);
        }
        canvas = before.unwrap_or(canvas);
    }
    Ok(())
}

/// Combines the canvas with the part of a frame that lies on it.
fn for_each_pixel(canvas: &mut Picture, frame: &Frame, combine: fn([u8; 4], [u8; 4]) -> [u8; 4]) {
    let rows = canvas.pixels.chunks_mut(canvas.width).skip(frame.top.into());
    let (pixels, _) = frame.buffer.as_chunks::<4>();
    for (row, source) in rows.zip(pixels.chunks(usize::from(frame.width).max(1))) {
        for (under, &over) in row.iter_mut().skip(frame.left.into()).zip(source) {
            *under = combine(*under, over);
        }
    }
}

fn damaged(error: DecodingError) -> ImportError {
    let cause = match error {
        DecodingError::UnexpectedEof => "it ends too early".into(),
        other => other.to_string(),
    };
    ImportError::Damaged { format: "GIF", cause }
}
