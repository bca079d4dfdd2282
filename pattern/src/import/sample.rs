//! Lays a picture over the LEDs of a board.

use std::ops::Range;

use super::ImportError;
use super::frames::Collector;
use crate::project::{Color, Layout, limits};

/// RGBA pixels, row by row.
#[derive(Clone)]
pub(super) struct Picture {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<[u8; 4]>,
}

impl Picture {
    /// A transparent picture.
    pub fn new(width: usize, height: usize) -> Result<Self, ImportError> {
        match width.checked_mul(height) {
            Some(0) => Err(ImportError::Empty),
            Some(area @ ..=limits::PIXELS) => {
                Ok(Self { width, height, pixels: vec![[0; 4]; area] })
            }
            _ => Err(ImportError::too_large("pixels in a frame", limits::PIXELS)),
        }
    }
}

/// The pixels that each LED takes its light from.
pub(super) struct Sampler {
    cells: Vec<[Range<usize>; 2]>,
}

impl Sampler {
    /// The picture covers the board, and what sticks out is cropped.
    pub fn new(frames: &Collector, picture: &Picture) -> Self {
        let layout = Layout::of(&frames.board.leds);
        let size = [picture.width as f64, picture.height as f64];
        let scale = (size[0] / layout.size[0]).min(size[1] / layout.size[1]);
        let span = |axis: usize, at: f64| {
            let centre = size[axis] / 2.0 + (at - layout.centre[axis]) * scale;
            let half = layout.pitch * scale / 2.0;
            let start = ((centre - half + 0.5) as usize).min(size[axis] as usize - 1);
            start..((centre + half + 0.5) as usize).clamp(start + 1, size[axis] as usize)
        };
        Self {
            cells: frames.board.leds.iter().map(|led| [span(0, led.x), span(1, led.y)]).collect(),
        }
    }

    /// Adds a frame in which each LED has the mean light of its cell. Transparent is dark.
    pub fn push(
        &self,
        frames: &mut Collector,
        ms: u32,
        picture: &Picture,
    ) -> Result<(), ImportError> {
        let mean = |[columns, rows]: &[Range<usize>; 2]| {
            let mut sum = [0.0_f64; 3];
            for row in rows.clone() {
                for &[red, green, blue, alpha] in
                    &picture.pixels[row * picture.width..][columns.clone()]
                {
                    let light = frames.gamma.light(Color([red, green, blue]));
                    for (total, value) in sum.iter_mut().zip(light) {
                        *total += f64::from(value) * f64::from(alpha);
                    }
                }
            }
            sum.map(|total| (total / 255.0 / (columns.len() * rows.len()) as f64) as f32)
        };
        let lights: Vec<[f32; 3]> = self.cells.iter().map(mean).collect();
        frames.push_lights(ms, &lights)
    }
}
