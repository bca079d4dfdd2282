//! The part of the editor that undo restores.

use glowline_pattern::project::{Clip, Color, Content, Keyframe, Pattern, Project, Track};

/// A clip of the open pattern: its track's place, and its own on that track.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClipId(pub usize, pub usize);

/// A keyframe of the open pattern: its clip, and its place there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct KeyId(pub ClipId, pub usize);

/// Lists are in order, and never empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Selection {
    #[default]
    Nothing,
    Track(usize),
    Clips(Vec<ClipId>),
    Keys(Vec<KeyId>),
    Chip(usize),
    Group(usize),
    /// One of the project's own inputs.
    Input(usize),
}

#[derive(Clone, Debug)]
pub struct Draft {
    /// It has at least one pattern, and may have problems.
    pub project: Project,
    /// The place of the open pattern.
    pub open: usize,
    pub selection: Selection,
    /// The selected LEDs, in the order of selecting.
    pub leds: Vec<usize>,
    pub(crate) memory: Memory,
}

/// What an edit has taken out of the project, kept so that the opposite edit brings it back.
#[derive(Clone, Debug, Default)]
pub(crate) struct Memory {
    /// Each dimmed key, the colour that it got, and the colour that it had.
    pub hues: Vec<(KeyId, Color, Color)>,
    /// Clips as they were before their kind changed.
    pub kinds: Vec<(ClipId, Clip)>,
    pub floating: Option<Floating>,
}

/// Pixels that are lifted off a frame. They pass over others, and off the edge, without harm.
#[derive(Clone, Debug)]
pub(crate) struct Floating {
    pub pixels: Vec<([f64; 2], Color)>,
    /// The frame without them.
    pub under: Vec<Color>,
    /// The frame with them, and the LEDs that they lie on. They float while both stay so.
    pub shown: (Vec<Color>, Vec<usize>),
}

impl Selection {
    pub fn of_clips(clips: Vec<ClipId>) -> Self {
        sorted(clips).map_or(Self::Nothing, Self::Clips)
    }

    pub fn of_keys(keys: Vec<KeyId>) -> Self {
        sorted(keys).map_or(Self::Nothing, Self::Keys)
    }

    pub fn clips(&self) -> &[ClipId] {
        if let Self::Clips(clips) = self { clips } else { &[] }
    }

    pub fn keys(&self) -> &[KeyId] {
        if let Self::Keys(keys) = self { keys } else { &[] }
    }

    /// The first selected clip, or that of the first selected key.
    pub fn clip(&self) -> Option<ClipId> {
        self.clips().first().copied().or(self.keys().first().map(|key| key.0))
    }

    pub fn track(&self) -> Option<usize> {
        if let Self::Track(track) = self { Some(*track) } else { self.clip().map(|clip| clip.0) }
    }
}

fn sorted<T: Ord>(mut items: Vec<T>) -> Option<Vec<T>> {
    items.sort_unstable();
    items.dedup();
    (!items.is_empty()).then_some(items)
}

impl Draft {
    pub(crate) fn new(project: Project) -> Self {
        let (selection, leds, memory) = Default::default();
        Self { project, open: 0, selection, leds, memory }
    }

    /// Whether each [`ClipId`] of `other` could still mean the same clip.
    pub(crate) fn has_clips_of(&self, other: &Self) -> bool {
        let counts = |draft: &Self| -> Vec<usize> {
            draft.pattern().tracks.iter().map(|track| track.clips.len()).collect()
        };
        self.open == other.open && counts(self) == counts(other)
    }

    pub fn pattern(&self) -> &Pattern {
        &self.project.patterns[self.open]
    }

    pub(crate) fn pattern_mut(&mut self) -> &mut Pattern {
        &mut self.project.patterns[self.open]
    }

    pub(crate) fn track_mut(&mut self, track: usize) -> Option<&mut Track> {
        self.pattern_mut().tracks.get_mut(track)
    }

    pub fn clip(&self, ClipId(track, clip): ClipId) -> Option<&Clip> {
        self.pattern().tracks.get(track)?.clips.get(clip)
    }

    pub(crate) fn clip_mut(&mut self, ClipId(track, clip): ClipId) -> Option<&mut Clip> {
        self.track_mut(track)?.clips.get_mut(clip)
    }

    pub fn clips(&self) -> impl DoubleEndedIterator<Item = (ClipId, &Clip)> {
        self.pattern().tracks.iter().enumerate().flat_map(|(track, owner)| {
            owner.clips.iter().enumerate().map(move |(place, clip)| (ClipId(track, place), clip))
        })
    }

    /// The selected clips that have handles for their fades.
    pub fn fading_clips(&self) -> impl Iterator<Item = (ClipId, &Clip)> {
        let selected = self.selection.clips().iter().filter_map(|&id| Some((id, self.clip(id)?)));
        selected.filter(|(_, clip)| clip.content.takes_fades())
    }

    /// The topmost clip of a track at a time. A clip's last moment counts, unless another starts there.
    pub(crate) fn clip_at(&self, track: usize, at_ms: u32) -> Option<ClipId> {
        let there = self
            .clips()
            .filter(|(id, clip)| id.0 == track && (clip.start_ms..=clip.end_ms()).contains(&at_ms));
        there.max_by_key(|(_, clip)| at_ms < clip.end_ms()).map(|(id, _)| id)
    }

    /// The keys that are not trimmed off, each with its time in the pattern.
    pub fn keys(&self) -> impl DoubleEndedIterator<Item = (KeyId, u32, Keyframe)> {
        self.clips().flat_map(|(id, clip)| {
            let keys = keys_of(clip).iter().enumerate();
            keys.filter_map(move |(place, key)| {
                Some((KeyId(id, place), clip.pattern_ms(key.at_ms)?, *key))
            })
        })
    }

    pub(crate) fn selected_keys(&self) -> impl Iterator<Item = (KeyId, u32, Keyframe)> {
        self.keys().filter(|(id, ..)| self.selection.keys().binary_search(id).is_ok())
    }

    pub(crate) fn keys_mut(&mut self, id: ClipId) -> Option<&mut Vec<Keyframe>> {
        if let Content::Keyframes(keys) = &mut self.clip_mut(id)?.content {
            Some(keys)
        } else {
            None
        }
    }

    /// The LEDs of a track, in its order.
    pub fn leds_of(&self, track: usize) -> Vec<usize> {
        let (board, track) = (&self.project.board, self.pattern().tracks.get(track));
        let mut leds = track.map(|track| board.select(&track.leds)).unwrap_or_default();
        leds.retain(|&led| led < board.leds.len());
        leds
    }
}

/// A clip's keys, if it has any.
pub fn keys_of(clip: &Clip) -> &[Keyframe] {
    if let Content::Keyframes(keys) = &clip.content { keys } else { &[] }
}
