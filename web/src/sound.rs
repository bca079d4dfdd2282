//! What the simulated chips' audio inputs hear.

use std::time::Duration;

/// The time for which an envelope has one byte.
const STEP_MS: usize = 10;
/// The peak-to-peak volts of a full-scale signal, as from a line output.
const FULL_VOLTS: f32 = 2.8;

/// The loudness of a WAV file over time, from 0 to 255.
pub(crate) fn envelope(wav: &[u8]) -> Result<Vec<u8>, hound::Error> {
    let mut reader = hound::WavReader::new(wav)?;
    let spec = reader.spec();
    let step =
        (spec.sample_rate as usize / (1000 / STEP_MS)).saturating_mul(spec.channels.into()).max(1);
    let full = 2_f32.powi(i32::from(spec.bits_per_sample) - 1);
    let samples: Box<dyn Iterator<Item = hound::Result<f32>>> = match spec.sample_format {
        hound::SampleFormat::Float => Box::new(reader.samples()),
        hound::SampleFormat::Int => {
            Box::new(reader.samples().map(|one| one.map(|value: i32| value as f32 / full)))
        }
    };
    let mut peaks = Vec::new();
    for (index, sample) in samples.enumerate() {
        peaks.resize(index / step + 1, 0);
        peaks[index / step] = ((sample?.abs() * 255.0).round() as u8).max(peaks[index / step]);
    }
    if peaks.is_empty() { Err(hound::Error::FormatError("it has no samples")) } else { Ok(peaks) }
}

/// The volts of an envelope that repeats. With none, it is a beat of 120 a minute.
pub(crate) fn volts(envelope: &[u8], at: Duration) -> f32 {
    let ms = at.as_millis() as usize;
    let level = match (ms / STEP_MS).checked_rem(envelope.len()) {
        Some(step) => f32::from(envelope[step]) / 255.0,
        None => [1.0, 0.6, 0.85, 0.5][ms / 500 % 4] * (-((ms % 500) as f32) / 220.0).exp(),
    };
    level * FULL_VOLTS
}
