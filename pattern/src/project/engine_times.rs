//! The times that the engines have.

use glowline_driver::{Millis, is31fl3196a, is31fl3723};

use super::{Color, Part};

/// A time that an engine keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    Delay,
    Rise,
    Hold,
    Fall,
    Rest,
    Frame,
}

impl Phase {
    pub(crate) const CYCLE: [Self; 4] = [Self::Rise, Self::Hold, Self::Fall, Self::Rest];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Delay => "delay",
            Self::Rise => "rise",
            Self::Hold => "hold",
            Self::Fall => "fall",
            Self::Rest => "rest",
            Self::Frame => "frame",
        }
    }
}

impl Part {
    /// The nearest time that its engine has for a stretch from one colour to another.
    /// A model whose engines are not used has every time.
    pub fn engine_ms(self, [from, to]: [Color; 2], ms: u32) -> u32 {
        let phase = match from {
            _ if from != to => Phase::Rise,
            Color::BLACK => Phase::Rest,
            _ => Phase::Hold,
        };
        nearest_time(self, phase, ms, 0)
    }
}

/// The time that a chip has for a phase, nearest to `ms`, in a breath that rises in `rise_ms`.
pub(crate) fn nearest_time(part: Part, phase: Phase, ms: u32, rise_ms: u32) -> u32 {
    let wanted = Millis(ms);
    let Millis(nearest) = match (part, phase) {
        _ if !part.model().has_engines() => wanted,
        (Part::Is31fl3216(settings), _) => {
            Millis(settings.frame_times().min_by_key(|time| time.abs_diff(ms)).unwrap_or(ms))
        }
        (Part::Is31fl3196a(_), Phase::Rise) => is31fl3196a::Ramp::nearest(wanted).millis(),
        (Part::Is31fl3196a(_), Phase::Hold) => is31fl3196a::Hold::nearest(wanted).millis(),
        (Part::Is31fl3196a(_), Phase::Fall) => {
            Millis(rise_ms << u8::from(ms > rise_ms + rise_ms / 2))
        }
        (Part::Is31fl3196a(_), _) => is31fl3196a::Pause::nearest(wanted).millis(),
        (Part::Is31fl3723(settings), _) => {
            let hz = settings.config().frequency;
            match phase {
                Phase::Rise | Phase::Fall => is31fl3723::Ramp::nearest(wanted, hz).millis(hz),
                Phase::Hold => is31fl3723::Hold::nearest(wanted, hz).millis(hz),
                _ => is31fl3723::Rest::nearest(wanted, hz).millis(hz),
            }
        }
    };
    nearest
}

/// The nearest rise, hold, fall and rest. A pause that the design never ends is the longest.
pub(crate) fn nearest_cycle(part: Part, wanted: [Option<f64>; 4]) -> [f64; 4] {
    let ms = |index: usize, otherwise: u32| wanted[index].map_or(otherwise, |ms| (ms + 0.5) as u32);
    let rise = nearest_time(part, Phase::Rise, ms(0, 0), 0);
    let later = |index: usize, otherwise: u32| {
        nearest_time(part, Phase::CYCLE[index], ms(index, otherwise), rise)
    };
    [rise, later(1, u32::MAX), later(2, 0), later(3, u32::MAX)].map(f64::from)
}
