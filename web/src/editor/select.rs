//! Selecting without a pointer.

use super::{ClipId, Draft, KeyId, Mode, Selection, Tools, keys_of};

/// What the keyboard steps through. A clip comes before its keys.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item(ClipId, Option<usize>);

impl Draft {
    pub(super) fn select(&mut self, selection: Selection, tools: &Tools) {
        let board = &self.project.board;
        if let Selection::Group(place) = selection {
            self.leds = board.groups.get(place).map(|group| group.leds.clone()).unwrap_or_default();
        } else if tools.mode == Mode::Board {
            self.leds.clear();
        }
        self.selection = selection;
    }

    pub(super) fn select_leds(&mut self, leds: Vec<usize>, mode: Mode) {
        self.leds = leds;
        if mode == Mode::Board {
            self.selection = Selection::Nothing;
        }
    }

    /// Selects every LED, or the clips that begin at or after a time. It takes keys instead if
    /// some are selected, or if there is nothing else and no clip is.
    pub(super) fn select_from(&mut self, from_ms: u32, mode: Mode) {
        if mode == Mode::Board {
            return self.select_leds((0..self.project.board.leds.len()).collect(), mode);
        }
        let keys: Vec<KeyId> =
            self.keys().filter(|key| key.1 >= from_ms).map(|key| key.0).collect();
        let clips: Vec<ClipId> =
            self.clips().filter(|(_, clip)| clip.start_ms >= from_ms).map(|(id, _)| id).collect();
        let has_others =
            self.clips().any(|(id, clip)| keys_of(clip).is_empty() && clips.contains(&id));
        let wants_clips = keys.is_empty()
            || (has_others && self.selection.keys().is_empty())
            || !(self.selection.clips().is_empty() || clips.is_empty());
        self.selection =
            if wants_clips { Selection::of_clips(clips) } else { Selection::of_keys(keys) };
    }

    pub(super) fn select_next(
        &mut self,
        back: bool,
        extend: bool,
        tools: &mut Tools,
    ) -> Option<()> {
        let step = |from: Option<usize>, count: usize| match (from, back) {
            (None, false) => (count > 0).then_some(0),
            (from, true) => (from.unwrap_or(0) + count.checked_sub(1)?).checked_rem(count),
            (Some(from), false) => (from + 1).checked_rem(count),
        };
        if tools.mode == Mode::Board {
            let led = step(self.leds.last().copied(), self.project.board.leds.len())?;
            self.leds.retain(|&other| extend && other != led);
            self.leds.push(led);
            self.selection = Selection::Nothing;
            return Some(());
        }
        let (mut keys, mut clips) =
            (self.selection.keys().to_vec(), self.selection.clips().to_vec());
        let key_items =
            self.keys().map(|(KeyId(clip, key), at_ms, _)| (Item(clip, Some(key)), at_ms));
        let clip_items = self.clips().map(|(id, clip)| (Item(id, None), clip.start_ms));
        let mut items: Vec<(Item, u32)> =
            key_items.filter(|_| !extend || clips.is_empty()).collect();
        items.extend(clip_items.filter(|_| !extend || keys.is_empty()));
        items.sort_unstable();
        let is_selected = |(Item(clip, key), _): &(Item, u32)| {
            key.map_or(clips.contains(clip), |key| keys.contains(&KeyId(*clip, key)))
        };
        let from = if back {
            items.iter().position(is_selected)
        } else {
            items.iter().rposition(is_selected)
        };
        let (Item(clip, key), at_ms) = items[step(from, items.len())?];
        if !extend {
            (keys, clips) = Default::default();
        }
        clips.push(clip);
        keys.extend(key.map(|key| KeyId(clip, key)));
        self.selection =
            if key.is_some() { Selection::of_keys(keys) } else { Selection::of_clips(clips) };
        tools.playhead_ms = at_ms;
        tools.sheet.reveal(at_ms, self.pattern().length_ms);
        Some(())
    }
}
