//! GIF. The decoder gives rectangles of pixels; composing and disposing of them is done here.

use gif::{
    ColorOutput, DecodeOptions, Decoder, DecodingError, DisposalMethod, MemoryLimit, Repeat,
};

use super::frames::Collector;
use super::picture::{Picture, Show, check_work, over};
use super::{ImportError, Imported, Setting, sample};
use crate::project::limits;

pub(super) fn read(bytes: &[u8], frames: Collector) -> Result<Imported, ImportError> {
    let (every_image, mut merged) = (frames.options.every_image, 0);
    let mut imported = sample::read(frames, |show| {
        let decoded = decode(bytes, every_image, show)?;
        merged = decoded.merged;
        Ok(decoded.passes)
    })?;
    if merged > 0 {
        imported.notes.push(format!(
            "{merged} images have no delay, and are taken as parts of the next frame. To make a frame of each, ask for every image."
        ));
    }
    Ok(imported.using([Setting::EveryImage]))
}

pub(super) struct Decoded {
    /// How many images were taken as parts of a later frame.
    merged: usize,
    /// How often it plays, or 0 for ever.
    passes: u32,
}

pub(super) fn decode(bytes: &[u8], every_image: bool, show: Show) -> Result<Decoded, ImportError> {
    let (mut survey, mut count, mut work, mut has_delays) = (open(bytes, true)?, 0, 0, false);
    while let Some(frame) = survey.next_frame_info().map_err(damaged)? {
        (count, has_delays) = (count + 1, has_delays || frame.delay > 0);
        work += u64::from(frame.width) * u64::from(frame.height);
        check_work(work)?;
    }
    // An image with no delay is a part of the next frame, unless that leaves no animation in a
    // file that asks to loop, or is too old to have delays.
    let is_untimed =
        !has_delays && (survey.repeat() != Repeat::Finite(0) || bytes.starts_with(b"GIF87a"));

    let (mut decoder, mut merged) = (open(bytes, false)?, 0);
    let mut canvas = Picture::new(decoder.width().into(), decoder.height().into(), count)?;
    while let Some(frame) = decoder.read_next_frame().map_err(damaged)? {
        let (place, pixels) =
            ([frame.left, frame.top, frame.width].map(usize::from), frame.buffer.as_chunks().0);
        let before = (frame.dispose == DisposalMethod::Previous).then(|| canvas.clone());
        canvas.draw(place, pixels, over);
        count = count.saturating_sub(1);
        if frame.delay > 0 || is_untimed || every_image || count == 0 {
            show(&canvas, (frame.delay > 0).then(|| f64::from(frame.delay) * 10.0))?;
        } else {
            merged += 1;
        }
        if frame.dispose == DisposalMethod::Background {
            canvas.draw(place, pixels, |_, _| [0; 4]);
        }
        canvas = before.unwrap_or(canvas);
    }
    // As in browsers, the file's count is of the passes after the first.
    let passes = match survey.repeat() {
        Repeat::Infinite => 0,
        Repeat::Finite(repeats) => u32::from(repeats) + 1,
    };
    Ok(Decoded { merged, passes })
}

fn open(bytes: &[u8], skip_pixels: bool) -> Result<Decoder<&[u8]>, ImportError> {
    let mut options = DecodeOptions::new();
    options.set_color_output(ColorOutput::RGBA);
    options.skip_frame_decoding(skip_pixels);
    let most_bytes = (4 * limits::PIXELS as u64).try_into();
    options.set_memory_limit(most_bytes.map_or(MemoryLimit::Unlimited, MemoryLimit::Bytes));
    options.read_info(bytes).map_err(damaged)
}

fn damaged(error: DecodingError) -> ImportError {
    match error {
        DecodingError::UnexpectedEof => ImportError::damaged("GIF", "it ends too early"),
        other => ImportError::damaged("GIF", other),
    }
}
