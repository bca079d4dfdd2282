//! The audio input of the two small chips. The datasheets give one operating point each, so this
//! is a sketch: linear up to full scale, with a gain control that follows the recent peak.

use std::time::Duration;

use crate::model::Envelope;

/// The highest gain code, which is also the most that the gain control applies.
const TOP_CODE: u8 = 7;
/// How many points of the recent past the gain control looks at.
const LOOKS: u32 = 32;
pub(crate) const FAST: Duration = Duration::from_millis(250);
pub(crate) const SLOW: Duration = Duration::from_secs(2);

pub(crate) struct Amplifier {
    /// The amplified volts that give full light.
    pub full_scale: f32,
    /// AGS, in steps of 3 dB.
    pub code: u8,
    /// How long the gain control remembers a peak, if it is on.
    pub memory: Option<Duration>,
}

impl Amplifier {
    /// The level from 0 to 1.
    pub fn level(&self, envelope: Option<&Envelope>, at: Duration) -> f32 {
        let Some(envelope) = envelope else { return 0.0 };
        let gain = |code: u8| libm::powf(10.0, 0.15 * f32::from(code));
        // AGS is taken to amplify ahead of the gain control, which can also attenuate.
        let fixed = gain(self.code);
        let gain = self.memory.map_or(fixed, |memory| {
            let past = (0..LOOKS).map(|look| envelope(at.saturating_sub(memory * look / LOOKS)));
            (fixed * gain(TOP_CODE)).min(self.full_scale / past.fold(0.0, f32::max))
        });
        (envelope(at).max(0.0) * gain / self.full_scale).min(1.0)
    }
}
