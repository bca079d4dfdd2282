//! The cycle that the IS31FL3196A and the IS31FL3723 both breathe in.

/// Neither datasheet gives the ramp. This power reproduces the vendor's 32-step gamma table.
const EXPONENT: f64 = 1.8;

/// T1 to T4 in ms: rise, hold, fall and rest.
#[derive(Clone, Copy)]
pub(crate) struct Cycle(pub [f64; 4]);

impl Cycle {
    /// When phase `index` begins. Index 4 is the end of the cycle.
    pub fn start_of(&self, index: usize) -> f64 {
        self.0[..index].iter().sum()
    }

    pub fn period(&self) -> f64 {
        self.start_of(4)
    }

    /// How far up the ramp it is, from 0 to 1, at a time since a rise began.
    pub fn height(&self, ms: f64) -> f64 {
        let ([rise, _, fall, _], within) = (self.0, ms % self.period());
        (within / rise).min((self.start_of(3) - within) / fall).clamp(0.0, 1.0)
    }
}

/// The share of the peak that shows at a height of the ramp.
pub(crate) fn light(height: f64) -> f32 {
    libm::pow(height, EXPONENT) as f32
}
