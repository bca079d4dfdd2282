//! Copy, paste and duplicate. What is copied stands alone, so it can go into another project.

use glowline_pattern::project::{
    Clip, Color, Content, Keyframe, Leds, NamedColor, Pattern, Track, unique_name,
};

use super::color_names::has_color;
use super::pixels::Lifted;
use super::{difference, shifted};
use crate::editor::{ClipId, Draft, KeyId, Mode, Selection, Tools, keys_of};

/// What was copied, and the named colours that it uses.
#[derive(Debug)]
pub(crate) struct Clipboard(Copied, Vec<NamedColor>);

#[derive(Debug)]
enum Copied {
    Pixels(Lifted),
    Timeline(Excerpt),
    Track(CopiedTrack),
    /// A pattern without its tracks, and those.
    Pattern(Pattern, Vec<CopiedTrack>),
}

/// A track, and the LEDs that it had, for a board that lacks its group.
#[derive(Debug)]
struct CopiedTrack(Track, Vec<usize>);

/// Clips or keys at their times in the pattern. Each has its track's place among `tracks`.
#[derive(Debug)]
struct Excerpt {
    clips: Vec<(usize, Clip)>,
    keys: Vec<(usize, Keyframe)>,
    /// From the first track that has any of them to the last, without their clips.
    tracks: Vec<CopiedTrack>,
    first_track: usize,
    start_ms: u32,
    end_ms: u32,
}

impl Copied {
    fn uses(&self, color: Color) -> bool {
        let on_track =
            |track: &CopiedTrack| track.0.clips.iter().any(|clip| has_color(clip, color));
        match self {
            Self::Pixels(pixels) => pixels.iter().any(|pixel| pixel.1 == color),
            Self::Timeline(Excerpt { clips, keys, .. }) => {
                clips.iter().any(|(_, clip)| has_color(clip, color))
                    || keys.iter().any(|(_, key)| key.color == color)
            }
            Self::Track(track) => on_track(track),
            Self::Pattern(_, tracks) => tracks.iter().any(on_track),
        }
    }
}

impl Draft {
    /// What is selected. With no selection, that is the open pattern.
    pub(crate) fn copy(&self, tools: &Tools) -> Option<Clipboard> {
        let copied = if self.keys_go_to_leds(tools) {
            Copied::Pixels(self.lift(tools.playhead_ms)?.pixels)
        } else {
            self.copy_from_timeline().filter(|_| tools.mode == Mode::Patterns)?
        };
        let colors = self.project.colors.iter().filter(|named| copied.uses(named.color));
        let colors = colors.cloned().collect();
        Some(Clipboard(copied, colors))
    }

    fn copy_from_timeline(&self) -> Option<Copied> {
        match self.selection {
            Selection::Nothing => {
                let mut pattern = self.pattern().clone();
                let tracks = 0..std::mem::take(&mut pattern.tracks).len();
                Some(Copied::Pattern(
                    pattern,
                    tracks.filter_map(|place| self.copy_track(place)).collect(),
                ))
            }
            Selection::Track(place) => self.copy_track(place).map(Copied::Track),
            _ => self.excerpt().map(Copied::Timeline),
        }
    }

    fn copy_track(&self, place: usize) -> Option<CopiedTrack> {
        Some(CopiedTrack(self.pattern().tracks.get(place)?.clone(), self.leds_of(place)))
    }

    fn excerpt(&self) -> Option<Excerpt> {
        let first_track = self.selection.track()?;
        let clip = |&id: &ClipId| Some((id.0 - first_track, self.clip(id)?.clone()));
        let key = |(id, at_ms, key): (KeyId, u32, Keyframe)| {
            (id.0.0 - first_track, Keyframe { at_ms, ..key })
        };
        let clips: Vec<(usize, Clip)> = self.selection.clips().iter().filter_map(clip).collect();
        let keys: Vec<(usize, Keyframe)> = self.selected_keys().map(key).collect();
        let edges = clips.iter().flat_map(|(_, clip)| [clip.start_ms, clip.end_ms()]);
        let times: Vec<u32> = edges.chain(keys.iter().map(|(_, key)| key.at_ms)).collect();
        let (start_ms, end_ms) = (*times.iter().min()?, *times.iter().max()?);
        let last = clips.last().map(|clip| clip.0).or(keys.last().map(|key| key.0))?;
        let mut tracks: Vec<CopiedTrack> =
            (0..=last).filter_map(|below| self.copy_track(first_track + below)).collect();
        tracks.iter_mut().for_each(|copied| copied.0.clips.clear());
        Some(Excerpt { clips, keys, tracks, first_track, start_ms, end_ms })
    }

    /// Pastes at the playhead. While that moves, or in an empty pattern, clips and keys keep their times.
    pub(crate) fn paste(
        &mut self,
        Clipboard(copied, colors): &Clipboard,
        tools: &mut Tools,
    ) -> Option<()> {
        if tools.mode != Mode::Patterns {
            tools.remark = Some("Paste in the Patterns view.".into());
            return None;
        }
        let at_ms = match copied {
            Copied::Timeline(excerpt) if self.clips().next().is_none() => excerpt.start_ms,
            Copied::Timeline(excerpt) if tools.playing => {
                tools.remark = Some(
                    "Pasted at the time that it was copied from. Pause to paste at the playhead."
                        .into(),
                );
                excerpt.start_ms
            }
            _ => tools.playhead_ms,
        };
        self.paste_at(copied, at_ms, tools)?;
        self.take_color_names(colors, tools);
        Some(())
    }

    fn paste_at(&mut self, copied: &Copied, at_ms: u32, tools: &mut Tools) -> Option<()> {
        match copied {
            Copied::Pixels(pixels) => {
                tools.stage_has_keys = self.paste_pixels(at_ms, pixels).is_some();
                tools.remark = (!tools.stage_has_keys).then(|| {
                    "To paste pixels, select painted frames that lie on their LEDs.".into()
                });
                tools.stage_has_keys.then_some(())?;
            }
            Copied::Timeline(excerpt) => self.paste_excerpt(excerpt, at_ms, tools),
            Copied::Track(track) => {
                let count = self.pattern().tracks.len();
                let place = self.selection.track().map_or(count, |above| count.min(above + 1));
                self.paste_track(track, place, tools);
                self.reach(track.0.clips.iter().map(Clip::end_ms).max().unwrap_or(0));
                self.selection = Selection::Track(place);
            }
            Copied::Pattern(pattern, tracks) => {
                let place = self.project.add_pattern(pattern.clone());
                self.open_pattern(place, tools)?;
                tracks
                    .iter()
                    .enumerate()
                    .for_each(|(place, track)| self.paste_track(track, place, tools));
            }
        }
        Some(())
    }

    /// If this board lacks the track's group or some of its LEDs, it gets the nearest thing.
    fn paste_track(
        &mut self,
        CopiedTrack(track, leds): &CopiedTrack,
        place: usize,
        tools: &mut Tools,
    ) {
        let (board, mut track) = (&self.project.board, track.clone());
        let has_group = |name: &String| board.groups.iter().any(|group| group.name == *name);
        let here: Vec<usize> = leds.iter().copied().filter(|&led| led < board.leds.len()).collect();
        match &track.leds {
            Leds::All => {}
            Leds::Group(name) if has_group(name) => {}
            _ if here.len() == leds.len() => track.leds = Leds::List(here),
            _ => {
                let instead = if here.is_empty() { "all LEDs" } else { "those that it has" };
                tools.remark = Some(format!(
                    "This board lacks LEDs of the track “{}”, which now plays on {instead}.",
                    track.name
                ));
                track.leds = if here.is_empty() { Leds::All } else { Leds::List(here) };
            }
        }
        let tracks = &mut self.pattern_mut().tracks;
        track.name = unique_name(&track.name, tracks.iter().map(|other| &other.name));
        tracks.insert(place, track);
    }

    /// Pastes at a time, from the current track down. Tracks that are missing are added.
    fn paste_excerpt(&mut self, excerpt: &Excerpt, at_ms: u32, tools: &mut Tools) {
        let count = self.pattern().tracks.len();
        let top =
            self.selection.track().unwrap_or(excerpt.first_track).min(count.saturating_sub(1));
        for (place, track) in (top..).zip(&excerpt.tracks).filter(|(place, _)| *place >= count) {
            self.paste_track(track, place, tools);
        }
        let (by, span) =
            (difference(at_ms, excerpt.start_ms), difference(excerpt.end_ms, excerpt.start_ms));
        for group in excerpt.clips.chunk_by(|a, b| a.0 == b.0).filter(|_| tools.ripple) {
            self.shift_from(top + group[0].0, at_ms, span);
        }
        let moved = |(track, clip): &(usize, Clip)| {
            let mut clip = clip.clone();
            clip.start_ms = shifted(clip.start_ms, by);
            (top + track, clip)
        };
        if !excerpt.clips.is_empty() {
            return self.place_clips(excerpt.clips.iter().map(moved));
        }
        let mut selected = Vec::new();
        for group in excerpt.keys.chunk_by(|a, b| a.0 == b.0) {
            let keys =
                group.iter().map(|(_, key)| Keyframe { at_ms: shifted(key.at_ms, by), ..*key });
            let ripple = tools.ripple.then_some((at_ms, span));
            selected.extend(
                self.paste_keys(top + group[0].0, keys.collect(), ripple).unwrap_or_default(),
            );
        }
        self.selection = Selection::of_keys(selected);
    }

    /// Keys go into the clip that begins last before them, or into a new one if that has no keys.
    /// `ripple` is the time after which old keys move, and how far.
    fn paste_keys(
        &mut self,
        track: usize,
        new: Vec<Keyframe>,
        ripple: Option<(u32, i64)>,
    ) -> Option<Vec<KeyId>> {
        let first = new.iter().map(|key| key.at_ms).min()?;
        let before = self.clips().filter(|(id, clip)| id.0 == track && clip.start_ms <= first);
        let id = match before.max_by_key(|(_, clip)| clip.start_ms) {
            Some((id, clip)) if matches!(clip.content, Content::Keyframes(_)) => id,
            _ => {
                // A lone key lasts to the end of the pattern, so that it can be seen.
                let rest = self.pattern().length_ms.saturating_sub(first);
                let length = if new.len() == 1 { rest.max(1) } else { 1 };
                self.place_clips([(
                    track,
                    Clip::new(first, length, Content::Keyframes(Vec::new())),
                )]);
                self.selection.clip()?
            }
        };
        let clip = self.clip(id)?;
        let own_time =
            |key: Keyframe| (Keyframe { at_ms: clip.content_ms(key.at_ms), ..key }, true);
        let new: Vec<(Keyframe, bool)> = new.into_iter().map(own_time).collect();
        let mut keys: Vec<(Keyframe, bool)> =
            keys_of(clip).iter().map(|key| (*key, false)).collect();
        if let Some((at_ms, span)) = ripple {
            for (key, _) in keys.iter_mut().filter(|(key, _)| key.at_ms > clip.content_ms(at_ms)) {
                key.at_ms = shifted(key.at_ms, span);
            }
            self.resize_with_pattern(id, shifted(clip.length_ms, span));
        }
        keys.retain(|(key, _)| new.iter().all(|(other, _)| other.at_ms != key.at_ms));
        keys.extend(new);
        self.store_keys(id, keys)
    }

    /// Repeats what is selected on the timeline after itself. Keys keep the distance of their last two.
    pub(crate) fn duplicate(&mut self, tools: &mut Tools) -> Option<()> {
        let copied = self.copy_from_timeline().filter(|_| tools.mode == Mode::Patterns)?;
        let Copied::Timeline(Excerpt { keys, end_ms, .. }) = &copied else {
            return self.paste_at(&copied, 0, tools);
        };
        let gap = match &keys[..] {
            [] => 0,
            [.., before, last] if before.1.at_ms < last.1.at_ms => last.1.at_ms - before.1.at_ms,
            _ => 100,
        };
        self.paste_at(&copied, shifted(*end_ms, gap.into()), tools)
    }
}
