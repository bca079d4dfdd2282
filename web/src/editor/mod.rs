use glowline_pattern::color_at;
use glowline_pattern::project::{Content, Easing, Keyframe, Pattern, Project};

/// A clip of the open pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClipId {
    /// Its track's place in the pattern.
    pub track: usize,
    /// Its place in the track.
    pub clip: usize,
}

/// A keyframe of the open pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct KeyId {
    /// Its clip.
    pub clip: ClipId,
    /// Its place in the clip.
    pub key: usize,
}

/// Something that a user does.
#[derive(Clone, Debug)]
pub enum Action {
    /// Opens the pattern at this place.
    OpenPattern(usize),
    /// Adds a pattern and opens it.
    AddPattern(Pattern),
    /// Selects a key.
    SelectKey(KeyId),
    /// Adds a key at a time of the pattern, with the colour that shows there.
    AddKey(ClipId, u32),
    /// Replaces the selected key.
    SetKey(Keyframe),
    /// Deletes the selected key.
    Delete,
}

/// A project being edited.
#[derive(Clone, Debug)]
pub struct Editor {
    /// The project.
    pub project: Project,
    /// The place of the open pattern.
    pub open: usize,
    /// The selected key.
    pub selected: Option<KeyId>,
}

impl Editor {
    /// Opens a project on its first pattern.
    pub fn new(project: Project) -> Self {
        Self { project, open: 0, selected: None }
    }

    /// The open pattern.
    pub fn pattern(&self) -> &Pattern {
        &self.project.patterns[self.open]
    }

    /// A key of the open pattern.
    pub fn key(&self, id: KeyId) -> Option<Keyframe> {
        match &self.pattern().tracks.get(id.clip.track)?.clips.get(id.clip.clip)?.content {
            Content::Keyframes(keys) => keys.get(id.key).copied(),
            _ => None,
        }
    }

    /// Carries out an action. One that does not apply changes nothing.
    pub fn apply(&mut self, action: Action) -> Option<()> {
        match action {
            Action::OpenPattern(place) => {
                self.project.patterns.get(place)?;
                (self.open, self.selected) = (place, None);
            }
            Action::AddPattern(pattern) => {
                (self.open, self.selected) = (self.project.add_pattern(pattern), None);
            }
            Action::SelectKey(id) => self.selected = Some(id),
            Action::AddKey(id, at_ms) => {
                let at_ms =
                    self.pattern().tracks.get(id.track)?.clips.get(id.clip)?.content_ms(at_ms);
                let gamma = self.project.board.gamma;
                let color = color_at(self.keys(id)?, at_ms, gamma);
                self.insert(id, Keyframe { at_ms, color, ease: Easing::Linear })?;
            }
            Action::SetKey(key) => {
                let clip = self.selected?.clip;
                self.apply(Action::Delete)?;
                self.insert(clip, key)?;
            }
            Action::Delete => {
                let id = self.selected.take()?;
                self.key(id)?;
                self.keys(id.clip)?.remove(id.key);
            }
        }
        Some(())
    }

    fn insert(&mut self, clip: ClipId, new: Keyframe) -> Option<()> {
        let keys = self.keys(clip)?;
        let key = keys.partition_point(|other| other.at_ms <= new.at_ms);
        keys.insert(key, new);
        self.selected = Some(KeyId { clip, key });
        Some(())
    }

    fn keys(&mut self, id: ClipId) -> Option<&mut Vec<Keyframe>> {
        let track = self.project.patterns[self.open].tracks.get_mut(id.track)?;
        match &mut track.clips.get_mut(id.clip)?.content {
            Content::Keyframes(keys) => Some(keys),
            _ => None,
        }
    }
}
