//! PNG and APNG. Gamma and colour profiles are ignored, as they are for any other picture.

use std::io::Cursor;

use png::{BlendOp, ColorType, Decoder, DecodingError, DisposeOp, Limits, Transformations};

use super::frames::Collector;
use super::picture::{Picture, Show, over};
use super::{ImportError, Imported, sample};
use crate::project::limits;

pub(super) fn read(bytes: &[u8], frames: Collector) -> Result<Imported, ImportError> {
    sample::read(frames, |show| decode(bytes, show))
}

/// Returns how often it plays, or 0 for ever.
pub(super) fn decode(bytes: &[u8], show: Show) -> Result<u32, ImportError> {
    let mut decoder =
        Decoder::new_with_limits(Cursor::new(bytes), Limits { bytes: 8 * limits::PIXELS });
    decoder.set_transformations(Transformations::ALPHA | Transformations::STRIP_16);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let mut reader = decoder.read_info().map_err(damaged)?;
    let info = reader.info();
    let animated = info.animation_control.map(|control| control.num_frames as usize);
    let mut canvas =
        Picture::new(info.width as usize, info.height as usize, animated.unwrap_or(1))?;
    let mut buffer = vec![0; 4 * canvas.pixels.len()];
    if animated.is_some() && info.frame_control.is_none() {
        // The still that a viewer with no animation shows.
        reader.next_frame(&mut buffer).map_err(damaged)?;
    }
    for _ in 0..animated.unwrap_or(1) {
        let output = reader.next_frame(&mut buffer).map_err(damaged)?;
        let bytes = &buffer[..output.buffer_size()];
        let pixels: Vec<[u8; 4]> = match output.color_type {
            ColorType::GrayscaleAlpha => {
                bytes.as_chunks().0.iter().map(|&[grey, alpha]| [grey, grey, grey, alpha]).collect()
            }
            _ => bytes.as_chunks().0.into(),
        };
        let control =
            reader.info().frame_control.filter(|_| animated.is_some()).unwrap_or_default();
        let place = [control.x_offset, control.y_offset, output.width].map(|value| value as usize);
        let before = (control.dispose_op == DisposeOp::Previous).then(|| canvas.clone());
        canvas.draw(
            place,
            &pixels,
            if control.blend_op == BlendOp::Over { over } else { |_, new| new },
        );
        let per_second = if control.delay_den == 0 { 100.0 } else { f64::from(control.delay_den) };
        let ms = f64::from(control.delay_num) * 1000.0 / per_second;
        show(&canvas, (animated.is_some() && ms > 0.0).then_some(ms))?;
        if control.dispose_op == DisposeOp::Background {
            canvas.draw(place, &pixels, |_, _| [0; 4]);
        }
        canvas = before.unwrap_or(canvas);
    }
    Ok(reader.info().animation_control.map_or(0, |control| control.num_plays))
}

fn damaged(error: DecodingError) -> ImportError {
    match error {
        DecodingError::IoError(_) => ImportError::damaged("PNG", "it ends too early"),
        DecodingError::LimitsExceeded => {
            ImportError::too_large("pixels in a frame", limits::PIXELS)
        }
        other => ImportError::damaged("PNG", other),
    }
}
