//! The edits themselves, whichever gesture, key or field asks for them.

mod board;
mod clipboard;
mod clips;
mod keys;
mod kind;
mod paint;
mod placing;

pub use board::blank_project;
pub(super) use clipboard::Copied;
use glowline_pattern::project::{Leds, Pattern, Plays, Track, limits};
pub use kind::ClipKind;
pub(super) use paint::nearest;
pub(super) use placing::{ORDERS, Placing, Shape};

use super::{Draft, Mode, Selection, Tools};

pub(super) fn empty_pattern() -> Pattern {
    Pattern::new("Pattern", 2000, vec![Track::new("All LEDs", Leds::All, Vec::new())])
}

/// A time moved, and kept within the limits.
pub(super) fn shifted(at_ms: u32, by: i64) -> u32 {
    (i64::from(at_ms) + by).clamp(0, limits::LENGTH_MS.into()) as u32
}

pub(super) fn difference(to: u32, from: u32) -> i64 {
    i64::from(to) - i64::from(from)
}

impl Draft {
    pub(super) fn open_pattern(&mut self, place: usize, tools: &mut Tools) -> Option<()> {
        self.project.patterns.get(place)?;
        (self.open, self.selection) = (place, Selection::Nothing);
        (tools.playhead_ms, tools.region) = (0, None);
        tools.sheet.fit();
        Some(())
    }

    /// Sets the pattern's length. Its loop stays within it, and a loop to its end stays so.
    pub(super) fn set_length(&mut self, length_ms: u32) {
        let pattern = self.pattern_mut();
        let length_ms = length_ms.clamp(1, limits::LENGTH_MS);
        if let Plays::Loop { start_ms, end_ms } = &mut pattern.plays {
            *end_ms = if *end_ms == pattern.length_ms {
                length_ms
            } else {
                (*end_ms).clamp(1, length_ms)
            };
            *start_ms = (*start_ms).min(*end_ms - 1);
        }
        pattern.length_ms = length_ms;
    }

    /// Makes the pattern at least this long.
    fn reach(&mut self, end_ms: u32) {
        self.set_length(end_ms.max(self.pattern().length_ms));
    }

    /// With nothing selected, the playhead moves.
    pub(super) fn nudge(&mut self, across: i32, down: i32, tools: &mut Tools) -> Option<()> {
        let by = i64::from(across) * i64::from(tools.sheet.grid_ms());
        match &self.selection {
            _ if tools.mode == Mode::Board => {
                let step = self.led_grid();
                self.move_leds([across, down].map(|steps| f64::from(steps) * step));
            }
            Selection::Keys(_) if down != 0 => self.brighten_keys(f64::from(-down) * 0.05),
            Selection::Keys(_) => self.move_keys(by, tools.ripple)?,
            Selection::Clips(_) => self.move_clips(by, down.signum() as isize, tools.ripple)?,
            _ => tools.playhead_ms = shifted(tools.playhead_ms, by),
        }
        Some(())
    }

    pub(super) fn delete(&mut self, tools: &Tools) -> Option<()> {
        match std::mem::take(&mut self.selection) {
            Selection::Keys(keys) => self.delete_keys(&keys),
            Selection::Clips(clips) => self.delete_clips(&clips, tools.ripple),
            Selection::Track(track) => {
                self.track_mut(track)?;
                self.pattern_mut().tracks.remove(track);
            }
            Selection::Chip(chip) => self.delete_chip(chip)?,
            Selection::Group(group) => self.delete_group(group)?,
            Selection::Nothing if tools.mode == Mode::Board => {
                self.project.remove_leds(&std::mem::take(&mut self.leds));
            }
            Selection::Nothing => {}
        }
        Some(())
    }
}
