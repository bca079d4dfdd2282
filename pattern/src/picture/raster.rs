//! Paints a scene's shapes into pixels, as a browser's canvas would, for the exported pictures.

use super::glow::Glow;
use crate::project::Color;

pub(super) struct Raster {
    width: usize,
    pub pixels: Vec<[u8; 3]>,
}

impl Raster {
    pub fn new(size: [f64; 2], Color(ground): Color) -> Self {
        let [width, height] = size.map(|pixels| (pixels as usize).max(1));
        Self { width, pixels: vec![ground; width * height] }
    }

    /// A pixel on the edge takes the colour as far as the disc covers it.
    pub fn disc(&mut self, [x, y]: [f64; 2], radius: f64, Color(color): Color) {
        let span = |middle: f64, count: usize| {
            (middle - radius - 1.0) as usize..((middle + radius + 2.0) as usize).min(count)
        };
        for row in span(y, self.pixels.len() / self.width) {
            for column in span(x, self.width) {
                let (across, down) = (column as f64 + 0.5 - x, row as f64 + 0.5 - y);
                let far = (across * across + down * down).sqrt();
                let cover = (radius + 0.5 - far).clamp(0.0, 1.0) as f32;
                let [red, green, blue] = color.map(|part| f32::from(part) * cover);
                lay_over(&mut self.pixels[row * self.width + column], [red, green, blue, cover]);
            }
        }
    }

    /// Enlarges it by mixing the four nearest of its pixels.
    pub fn glow(&mut self, glow: &Glow) {
        let premultiply = |&[red, green, blue, opacity]: &[u8; 4]| {
            [red, green, blue, 1].map(|part| f32::from(part) * f32::from(opacity) / 255.0)
        };
        let cells: Vec<[f32; 4]> = glow.pixels.iter().map(premultiply).collect();
        let neighbours = |pixel: usize, count: usize| {
            let at = ((pixel as f64 + 0.5) / glow.cell - 0.5).clamp(0.0, (count - 1) as f64);
            (at as usize, (at as usize + 1).min(count - 1), at.fract() as f32)
        };
        let columns: Vec<_> =
            (0..self.width).map(|pixel| neighbours(pixel, glow.columns)).collect();
        for (row, pixels) in self.pixels.chunks_mut(self.width).enumerate() {
            let (above, below, down) = neighbours(row, glow.rows());
            let [above, below] =
                [above, below].map(|row| &cells[row * glow.columns..][..glow.columns]);
            let line: Vec<[f32; 4]> =
                above.iter().zip(below).map(|(a, b)| mix(*a, *b, down)).collect();
            for (pixel, &(left, right, across)) in pixels.iter_mut().zip(&columns) {
                lay_over(pixel, mix(line[left], line[right], across));
            }
        }
    }
}

fn mix(from: [f32; 4], to: [f32; 4], share: f32) -> [f32; 4] {
    std::array::from_fn(|part| from[part] + (to[part] - from[part]) * share)
}

/// `over` is a premultiplied colour from 0 to 255, and its opacity from 0 to 1.
fn lay_over(pixel: &mut [u8; 3], over: [f32; 4]) {
    for (under, part) in pixel.iter_mut().zip(over) {
        *under = (part + f32::from(*under) * (1.0 - over[3]) + 0.5) as u8;
    }
}
