use core::convert::Infallible;

use embedded_graphics_core::pixelcolor::{Gray8, GrayColor};
use embedded_graphics_core::prelude::{DrawTarget, OriginDimensions, Pixel, Size};

use super::{CHANNELS, COLUMNS, ROWS};

/// A frame to draw on with `embedded-graphics`, for either driver's `set_frame`. CS1 to CS16 run
/// from left to right, and a pixel's luma is its duty.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Canvas(pub [u8; CHANNELS]);

impl Default for Canvas {
    fn default() -> Self {
        Self([0; CHANNELS])
    }
}

impl OriginDimensions for Canvas {
    fn size(&self) -> Size {
        Size::new(COLUMNS as u32, ROWS as u32)
    }
}

impl DrawTarget for Canvas {
    type Color = Gray8;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Gray8>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Infallible> {
        for Pixel(point, color) in pixels {
            if let (Ok(x @ ..COLUMNS), Ok(y @ ..ROWS)) = (point.x.try_into(), point.y.try_into()) {
                self.0[y * COLUMNS + x] = color.luma();
            }
        }
        Ok(())
    }
}
