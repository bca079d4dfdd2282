//! Audio clips, which only a chip can play.

use glowline_driver::is31fl3216::{FRAMES, Frame, SampleRate};
use glowline_driver::{Gain, is31fl3196a, is31fl3216};

use super::frames::picture;
use super::miss::Miss;
use super::takeover::{Engine, Offer, Takeover};
use crate::compile::lane::Lane;
use crate::compile::record;
use crate::project::{Audio, AudioMode, Led, Part};

/// How often a meter follows the sound: as smooth as a display, and slow enough to read.
const METER_HZ: f32 = 62.5;

/// `leds` are the track's LEDs on this chip, and `frame` is the design at full volume.
pub(super) fn offer(lane: &Lane, audio: &Audio, leds: &[&Led], frame: &[u8]) -> Offer {
    let gain = audio.gain_db.map(|decibels| Gain::nearest(decibels.into()));
    let channels: Vec<usize> =
        (0..lane.outputs.len()).filter(|&channel| lane.outputs[channel].is_some()).collect();
    let mut takeover = Takeover::new(lane, Engine::AudioModulation);
    takeover.start = match (lane.part, audio.mode) {
        (Part::Is31fl3723(_), _) => return Offer::refusal(lane, Miss::NoAudio),
        (Part::Is31fl3196a(settings), _) => {
            let control =
                if audio.slow { is31fl3196a::Audio::SlowAgc } else { is31fl3196a::Audio::FastAgc };
            let mode = gain.map_or(control, is31fl3196a::Audio::Fixed);
            record::on_3196a(settings, lane.place, |chip| chip.set_audio(Some(mode)))
        }
        (Part::Is31fl3216(settings), AudioMode::Modulate) => {
            record::on_3216(settings, lane.place, |chip| {
                chip.set_audio(is31fl3216::Audio { modulate: true, gain })
            })
        }
        (Part::Is31fl3216(settings), AudioMode::Meter) => {
            takeover.engine = Engine::AudioFrames;
            takeover.held = channels.iter().map(|&channel| (channel, 0)).collect();
            let level = |step: usize| {
                let dark = leds
                    .iter()
                    .skip((step * leds.len()).div_ceil(FRAMES - 1))
                    .flat_map(|led| &led.channels);
                Frame {
                    enabled: dark.fold(u16::MAX, |bits, channel| bits & !(1 << channel)),
                    pwm: picture(lane, frame),
                }
            };
            record::on_3216(settings, lane.place, |chip| {
                chip.load_frames(&std::array::from_fn(level))?;
                chip.set_audio(is31fl3216::Audio { modulate: false, gain })?;
                chip.play_audio_frames(SampleRate::nearest(METER_HZ))
            })
        }
    };
    // The full duties would flash before the sound had them.
    takeover.opening = channels.iter().map(|&channel| (channel, 0)).collect();
    takeover.teams = vec![channels];
    Offer { takeover: Some(takeover), misses: Vec::new() }
}
