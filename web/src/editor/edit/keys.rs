//! Adding, moving and deleting keyframes.

use glowline_pattern::colors_at;
use glowline_pattern::project::{Color, Easing, Keyframe};

use super::{difference, shifted};
use crate::editor::sheet::{brightness, with_brightness};
use crate::editor::{ClipId, Draft, KeyId, Selection};

impl Draft {
    /// Adds a key at a time of the pattern, with the colour that shows there, and selects it.
    pub(crate) fn add_key(&mut self, id: ClipId, at_ms: u32) -> Option<()> {
        let (at_ms, gamma) = (self.clip(id)?.content_ms(at_ms), self.project.board.gamma);
        let keys = self.keys_mut(id)?;
        let place = keys.partition_point(|key| key.at_ms < at_ms);
        if keys.get(place).is_none_or(|key| key.at_ms != at_ms) {
            let ease = keys[..place].last().map_or(Easing::Linear, |key| key.ease);
            let color = *colors_at(keys, [at_ms], gamma).first()?;
            keys.insert(place, Keyframe { at_ms, color, ease });
        }
        self.selection = Selection::Keys(vec![KeyId(id, place)]);
        Some(())
    }

    /// Moves the selected keys. In a ripple the later keys go along, and none passes another.
    pub(crate) fn move_keys(&mut self, mut by: i64, ripple: bool) -> Option<()> {
        let ids = self.selection.keys().to_vec();
        let groups = || ids.chunk_by(|a, b| a.0 == b.0);
        for group in groups() {
            let KeyId(id, first) = group[0];
            let offset = self.clip(id)?.offset_ms;
            let keys = self.keys_mut(id)?;
            let before = keys.get(..first)?.last().filter(|_| ripple).map_or(0, |key| key.at_ms);
            by = by.max(difference(before.max(offset), keys.get(first)?.at_ms));
        }
        let mut selected = Vec::new();
        for group in groups() {
            let KeyId(id, first) = group[0];
            let mark = |(place, mut key): (usize, Keyframe)| {
                let chosen = group.binary_search(&KeyId(id, place)).is_ok();
                if chosen || (ripple && place > first) {
                    key.at_ms = shifted(key.at_ms, by);
                }
                (key, chosen)
            };
            let keys = self.keys_mut(id)?.drain(..).enumerate().map(mark).collect();
            if ripple {
                self.resize_with_pattern(id, shifted(self.clip(id)?.length_ms, by))?;
            }
            selected.extend(self.store_keys(id, keys)?);
        }
        self.selection = Selection::of_keys(selected);
        Some(())
    }

    /// Gives a clip its keys in order of time, and makes it long enough for the marked ones.
    /// Returns those.
    pub(super) fn store_keys(
        &mut self,
        id: ClipId,
        mut keys: Vec<(Keyframe, bool)>,
    ) -> Option<Vec<KeyId>> {
        keys.sort_by_key(|(key, _)| key.at_ms);
        *self.keys_mut(id)? = keys.iter().map(|(key, _)| *key).collect();
        let (last, clip) = (keys.iter().rfind(|(_, marked)| *marked)?.0, self.clip(id)?);
        let needed = last.at_ms.saturating_sub(clip.offset_ms);
        if needed > clip.length_ms {
            self.resize(id, needed, false)?;
        }
        Some((0..keys.len()).filter(|&place| keys[place].1).map(|place| KeyId(id, place)).collect())
    }

    pub(crate) fn change_keys(&mut self, change: impl Fn(&mut Keyframe)) {
        for KeyId(clip, place) in self.selection.keys().to_vec() {
            self.keys_mut(clip).and_then(|keys| keys.get_mut(place)).map(&change);
        }
    }

    pub(crate) fn brighten_keys(&mut self, by: f64) {
        self.dim_keys(|old| old + by);
    }

    /// Gives the selected keys a brightness that follows from the old one. Each keeps the hue
    /// that it had before it was dimmed. A key that was always dark takes its nearest lit one's.
    pub(crate) fn dim_keys(&mut self, level: impl Fn(f64) -> f64) {
        let (mut hues, keys): (_, Vec<_>) =
            (std::mem::take(&mut self.memory.hues), self.selected_keys().collect());
        for (id @ KeyId(clip, place), _, key) in keys {
            let Some(keys) = self.keys_mut(clip) else { continue };
            let known = hues.iter().position(|hue| (hue.0, hue.1) == (id, key.color));
            let lit = keys.iter().enumerate().filter(|(_, other)| other.color != Color::BLACK);
            let nearest =
                lit.min_by_key(|(other, _)| other.abs_diff(place)).map(|(_, lit)| lit.color);
            let hue =
                known.map(|known| hues.swap_remove(known).2).or(nearest).unwrap_or(Color::WHITE);
            keys[place].color = with_brightness(hue, level(brightness(key.color)));
            hues.push((id, keys[place].color, hue));
        }
        self.memory.hues = hues;
    }

    pub(super) fn delete_keys(&mut self, ids: &[KeyId]) {
        for &KeyId(clip, place) in ids.iter().rev() {
            self.keys_mut(clip).filter(|keys| place < keys.len()).map(|keys| keys.remove(place));
        }
    }
}
