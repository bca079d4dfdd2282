//! The IS31FL3196A: breathing, breathing in changing colours, and its audio mode.

mod breathing;
mod mark;

pub(super) use breathing::offer;
use glowline_driver::Gain;
use glowline_driver::is31fl3196a::{Audio as Mode, register};
use glowline_protocol::format2::EngineKind;
pub(super) use mark::marked_breath;

use super::record;
use crate::compile::plan::{ChipEngines, ChipLayout, Engine, Job, last_value};
use crate::project::{Audio, Settings3196a};

/// The sound scales all of the chip's outputs. It has no meter.
pub(super) fn audio(layout: &ChipLayout, settings: Settings3196a, audio: &Audio) -> ChipEngines {
    let control = if audio.slow { Mode::SlowAgc } else { Mode::FastAgc };
    let mode =
        audio.gain_db.map_or(control, |decibels| Mode::Fixed(Gain::nearest(decibels.into())));
    let start = record::on_3196a(settings, layout.place, |chip| chip.set_audio(Some(mode)));
    let bits = [last_value(&start, register::CONFIGURATION_1), 0, 0, 0];
    let job = Job {
        load: vec![record::registers(&start, layout.place, register::CONFIGURATION_2, 1)],
        ..Job::new(EngineKind::Audio, layout.used_channels().collect(), bits)
    };
    ChipEngines { start, jobs: vec![job], ..ChipEngines::new(layout, Engine::AudioModulation) }
}
