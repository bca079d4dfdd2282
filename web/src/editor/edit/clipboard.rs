//! Copy, paste and duplicate.

use glowline_pattern::project::{Clip, Keyframe};

use super::{difference, shifted};
use crate::editor::{Draft, Selection};

/// Clips or keys, each with its track and at its time in the pattern, in order of track.
#[derive(Debug)]
pub(crate) struct Copied {
    clips: Vec<(usize, Clip)>,
    keys: Vec<(usize, Keyframe)>,
    first_track: usize,
    start_ms: u32,
    end_ms: u32,
}

impl Draft {
    pub(crate) fn copy(&self) -> Option<Copied> {
        let clips =
            self.selection.clips().iter().filter_map(|&id| Some((id.0, self.clip(id)?.clone())));
        let keys = self.selected_keys().map(|(id, at_ms, key)| (id.0.0, Keyframe { at_ms, ..key }));
        let clips: Vec<(usize, Clip)> = clips.collect();
        let keys: Vec<(usize, Keyframe)> = keys.collect();
        let edges = clips.iter().flat_map(|(_, clip)| [clip.start_ms, clip.end_ms()]);
        let times: Vec<u32> = edges.chain(keys.iter().map(|(_, key)| key.at_ms)).collect();
        let (start_ms, end_ms) = (*times.iter().min()?, *times.iter().max()?);
        Some(Copied { clips, keys, first_track: self.selection.track()?, start_ms, end_ms })
    }

    /// Pastes at a time, from the current track down.
    pub(crate) fn paste(&mut self, copied: &Copied, at_ms: u32, ripple: bool) {
        let Some(last) = self.pattern().tracks.len().checked_sub(1) else { return };
        let top = self.selection.track().unwrap_or(copied.first_track);
        let target = |track: usize| (track - copied.first_track + top).min(last);
        let (by, span) =
            (difference(at_ms, copied.start_ms), difference(copied.end_ms, copied.start_ms));
        for group in copied.clips.chunk_by(|a, b| a.0 == b.0).filter(|_| ripple) {
            self.shift_from(target(group[0].0), at_ms, span);
        }
        let moved = |(track, clip): &(usize, Clip)| {
            let mut clip = clip.clone();
            clip.start_ms = shifted(clip.start_ms, by);
            (target(*track), clip)
        };
        if !copied.clips.is_empty() {
            return self.place_clips(copied.clips.iter().map(moved));
        }
        let mut selected = Vec::new();
        for group in copied.keys.chunk_by(|a, b| target(a.0) == target(b.0)) {
            let (track, first) = (target(group[0].0), shifted(group[0].1.at_ms, by));
            let before = self.clips().filter(|(id, clip)| id.0 == track && clip.start_ms <= first);
            let Some((id, clip)) = before.max_by_key(|(_, clip)| clip.start_ms) else { continue };
            let new = |(_, key): &(usize, Keyframe)| {
                (Keyframe { at_ms: clip.content_ms(shifted(key.at_ms, by)), ..*key }, true)
            };
            let (new, from, length): (Vec<(Keyframe, bool)>, u32, u32) =
                (group.iter().map(new).collect(), clip.content_ms(at_ms), clip.length_ms);
            let Some(old) = self.keys_mut(id) else { continue };
            for key in old.iter_mut().filter(|key| ripple && key.at_ms > from) {
                key.at_ms = shifted(key.at_ms, span);
            }
            let mut keys: Vec<(Keyframe, bool)> = old.iter().map(|key| (*key, false)).collect();
            keys.retain(|(key, _)| new.iter().all(|(other, _)| other.at_ms != key.at_ms));
            keys.extend(new);
            if ripple {
                self.resize_with_pattern(id, shifted(length, span));
            }
            selected.extend(self.store_keys(id, keys).unwrap_or_default());
        }
        self.selection = Selection::of_keys(selected);
    }

    /// Repeats the selection after itself. Keys keep the distance of their last two.
    pub(crate) fn duplicate(&mut self, ripple: bool) -> Option<()> {
        let copied = self.copy()?;
        let gap = match &copied.keys[..] {
            [] => 0,
            [.., before, last] if before.1.at_ms < last.1.at_ms => last.1.at_ms - before.1.at_ms,
            _ => 100,
        };
        self.paste(&copied, shifted(copied.end_ms, gap.into()), ripple);
        Some(())
    }
}
