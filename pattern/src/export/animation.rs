//! Films the simulated LEDs as a GIF or an APNG, to show to someone. Both loop for ever.

use super::{ExportError, Take, palette, within_limit};
use crate::picture::{GROUND, Scene, View};
use crate::project::{Board, Layout, limits};

/// The shortest frame that browsers show for as long as it says.
const STEP_MS: u16 = 20;
/// The pixels of the longer side, unless that would make LEDs tiny or huge.
const USUAL_SIDE: f64 = 480.0;
const LONGEST_USUAL_SIDE: f64 = 1024.0;

/// How an exported picture shows the LEDs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Framing {
    /// The pixels of its longer side, within [`SIDES`](Self::SIDES). By default it suits the board.
    pub side: Option<u32>,
    /// Whether a diffuser covers them.
    pub diffuser: bool,
}

impl Framing {
    /// The sides that a picture may have.
    pub const SIDES: std::ops::RangeInclusive<u32> = 16..=2048;

    /// Where a board lies in the picture.
    #[doc(hidden)]
    pub fn view(self, board: &Board) -> View {
        let layout = Layout::of(&board.leds);
        let pitches = layout.size[0].max(layout.size[1]) / layout.pitch + 1.0;
        let usual = USUAL_SIDE.clamp(8.0 * pitches, 64.0 * pitches).min(LONGEST_USUAL_SIDE);
        let mut view = View::around(layout, self.side.map_or(usual, f64::from));
        view.diffuser = self.diffuser;
        view
    }
}

pub(super) fn gif(take: Take, framing: Framing) -> Result<Vec<u8>, ExportError> {
    let film = Film::new(take, framing)?;
    let [width, height] = film.view.size.map(|pixels| pixels as u16);
    let mut encoder = gif::Encoder::new(Vec::new(), width, height, &[]).map_err(too_large)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(too_large)?;
    for (scene, ms) in film.scenes() {
        let kept: Vec<[u8; 3]> =
            scene.discs.iter().map(|disc| disc.color.0).chain([GROUND.0]).collect();
        let (palette, places) = palette::quantise(&scene.pixels(), width.into(), &kept);
        let frame =
            gif::Frame::from_palette_pixels(width, height, places, palette.into_flattened(), None);
        encoder.write_frame(&gif::Frame { delay: ms / 10, ..frame }).map_err(too_large)?;
        within_limit(encoder.get_ref().len())?;
    }
    encoder.into_inner().map_err(too_large)
}

pub(super) fn apng(take: Take, framing: Framing) -> Result<Vec<u8>, ExportError> {
    let film = Film::new(take, framing)?;
    let ([width, height], mut file) =
        (film.view.size.map(|pixels| pixels as u32), Limited(Vec::new()));
    let mut encode = || {
        let mut encoder = png::Encoder::new(&mut file, width, height);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_animated(film.frames.len() as u32, 0)?;
        let mut writer = encoder.write_header()?;
        for (scene, ms) in film.scenes() {
            writer.set_frame_delay(ms, 1000)?;
            writer.write_image_data(scene.pixels().as_flattened())?;
        }
        writer.finish()
    };
    encode().map_err(too_large)?;
    Ok(file.0)
}

/// The file is written to memory, so only its size can be wrong.
fn too_large(_: impl std::error::Error) -> ExportError {
    ExportError::TooLarge
}

/// Bytes that refuse to grow beyond the largest file.
struct Limited(Vec<u8>);

impl std::io::Write for Limited {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        within_limit(self.0.len() + bytes.len()).map_err(std::io::Error::other)?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

struct Film<'a> {
    board: &'a Board,
    view: View,
    /// The duties of each frame that differs from the one before it, and its ms.
    frames: Vec<(Vec<u8>, u16)>,
}

impl<'a> Film<'a> {
    fn new(mut take: Take<'a>, framing: Framing) -> Result<Self, ExportError> {
        if let Some(side) = framing.side.filter(|side| !Framing::SIDES.contains(side)) {
            return Err(ExportError::Side(side));
        }
        let (board, step_ms) = (&take.project.board, u64::from(STEP_MS));
        let view = framing.view(board);
        let work = (view.size[0] * view.size[1]).max(board.outputs().len() as f64) as u64;
        if work.saturating_mul(take.duration_ms / step_ms) > limits::ANIMATION_PIXELS {
            return Err(ExportError::TooLarge);
        }
        let mut frames: Vec<(Vec<u8>, u16)> = Vec::new();
        for at_ms in (0..take.duration_ms.max(1)).step_by(STEP_MS.into()) {
            take.playback.seek(at_ms)?;
            let duties = take.playback.duties();
            within_limit(frames.len() * duties.len())?;
            match frames.last_mut() {
                Some((last, ms)) if *last == duties && *ms <= u16::MAX - STEP_MS => *ms += STEP_MS,
                _ => frames.push((duties, STEP_MS)),
            }
        }
        Ok(Self { board, view, frames })
    }

    fn scenes(&self) -> impl Iterator<Item = (Scene, u16)> {
        self.frames.iter().map(|(duties, ms)| {
            let levels: Vec<f32> = duties.iter().copied().map(f32::from).collect();
            (Scene::new(self.board, &levels, self.view), *ms)
        })
    }
}
