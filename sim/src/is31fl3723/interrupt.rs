//! F0h, F1h and the INTB pin (Tables 4 and 5).

use std::time::Duration;

const AUTO_CLEAR: u8 = 0x08;
const AUTO_CLEAR_AFTER: Duration = Duration::from_millis(8);

#[derive(Clone, Copy, Default)]
pub(super) struct Interrupts {
    pub mask: u8,
    pub status: u8,
    /// When INTB went low.
    pub raised: Option<Duration>,
}

impl Interrupts {
    /// Something that has these status bits happened.
    pub fn raise(&mut self, at: Duration, bits: u8) {
        self.expire(at);
        self.status |= bits;
        // One mask bit serves all three engines.
        let unmasked = self.mask & 0x03 | if self.mask & 0x04 == 0 { 0 } else { 0x1C };
        if bits & unmasked != 0 {
            self.raised.get_or_insert(at);
        }
    }

    pub fn expire(&mut self, now: Duration) {
        if self.mask & AUTO_CLEAR != 0 && self.raised.is_some_and(|at| now > at + AUTO_CLEAR_AFTER)
        {
            self.take();
        }
    }

    pub fn take(&mut self) -> u8 {
        self.raised = None;
        std::mem::take(&mut self.status)
    }
}
