//! An uncompressed sequence of version 2, for xLights and FPP.

use super::{ExportError, Take, within_limit};
use crate::render;

/// The header has no variable part, so the frames follow it at once.
const HEADER: u16 = 32;

pub(super) fn write(mut take: Take) -> Result<Vec<u8>, ExportError> {
    let (step, channels) = (step_ms(&take)?, take.project.board.outputs().len());
    let frames = take.duration_ms.div_ceil(step.into());
    within_limit(frames.saturating_mul(channels as u64).try_into().unwrap_or(usize::MAX))?;
    let (offset, counts) =
        (HEADER.to_le_bytes(), [channels as u32, frames as u32].map(u32::to_le_bytes));
    let mut bytes =
        [&b"PSEQ"[..], &offset, &[0, 2], &offset, counts.as_flattened(), &[step]].concat();
    bytes.resize(HEADER.into(), 0);
    for frame in 0..frames {
        take.playback.seek(frame * u64::from(step))?;
        bytes.extend(take.playback.duties());
    }
    Ok(bytes)
}

/// A step on which all of the design's frames lie, unless that would multiply them. Otherwise it
/// is the pattern's frame time.
fn step_ms(take: &Take) -> Result<u8, ExportError> {
    let levels = render(take.project, take.place)?;
    let fits = |step: &u8| levels.times().iter().all(|time| time.is_multiple_of((*step).into()));
    let is_thrifty = |step: &u8| {
        *step >= 10 || take.pattern.length_ms / u32::from(*step) < levels.times().len() as u32
    };
    Ok((1..=255)
        .rev()
        .find(fits)
        .filter(is_thrifty)
        .unwrap_or(take.pattern.frame_ms.min(255) as u8))
}
