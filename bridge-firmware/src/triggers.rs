//! The pins that choose a pattern.

/// How long the pins must be steady, since a button bounces.
const STEADY_US: u64 = 20_000;

#[derive(Default)]
pub(crate) struct Triggers {
    steady: u8,
    latest: u8,
    changed_us: u64,
}

impl Triggers {
    /// Takes a bit for each pin that is low. Returns the first pin that has newly stayed low.
    pub fn read(&mut self, low: u8, now_us: u64) -> Option<u16> {
        if low != self.latest {
            (self.latest, self.changed_us) = (low, now_us);
        }
        if now_us - self.changed_us < STEADY_US {
            return None;
        }
        let pressed = low & !core::mem::replace(&mut self.steady, low);
        (pressed != 0).then(|| pressed.trailing_zeros() as u16)
    }
}
