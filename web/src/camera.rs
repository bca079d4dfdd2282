//! Zoom and pan on the stage.

/// The least and the most zoom.
const ZOOMS: [f64; 2] = [0.25, 16.0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// At 1 the board just fits.
    pub zoom: f64,
    /// The pixels from the stage's middle to the board's.
    pub pan: [f64; 2],
}

impl Default for Camera {
    fn default() -> Self {
        Self { zoom: 1.0, pan: [0.0; 2] }
    }
}

impl Camera {
    /// Zooms by a factor. What lies `about` pixels from the stage's middle stays there.
    pub fn zoom_by(&mut self, factor: f64, about: [f64; 2]) {
        let zoom = (self.zoom * factor).clamp(ZOOMS[0], ZOOMS[1]);
        self.pan =
            [0, 1].map(|axis| about[axis] + (self.pan[axis] - about[axis]) * zoom / self.zoom);
        self.zoom = zoom;
    }

    pub fn pan_by(&mut self, pixels: [f64; 2]) {
        self.pan = [0, 1].map(|axis| self.pan[axis] + pixels[axis]);
    }
}
