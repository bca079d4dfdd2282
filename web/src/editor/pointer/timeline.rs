//! The pointer on the ruler and the lanes.

use glowline_pattern::project::{Color, Content, Easing, Part, Plays};

use super::{Grip, is_between, pick};
use crate::editor::edit::{difference, nearest, shifted};
use crate::editor::{ClipId, ClipKind, Editor, KeyId, Pointer, Selection, Sheet, Snap, keys_of};

/// How many pixels from a key or an edge the pointer still takes it.
const REACH: f64 = 8.0;
/// The height on the ruler below which a loop's ends are taken.
const LOOP_BAND: f64 = 18.0;

impl Editor {
    /// The CSS cursor for a place on the lanes.
    pub fn cursor(&self, pointer: Pointer) -> &'static str {
        match self.grip_on_lanes(pointer.at) {
            Grip::Key(_) => "pointer",
            Grip::Clip(_) => "grab",
            Grip::ClipEdge { .. } => "ew-resize",
            Grip::Fade { .. } => "col-resize",
            _ => "default",
        }
    }

    pub(super) fn grip_on_ruler(&self, Pointer { at: [x, y], shift, .. }: Pointer) -> Grip {
        let is_near = |at_ms: u32| y > LOOP_BAND && (self.tools.sheet.x(at_ms) - x).abs() < REACH;
        match self.draft.pattern().plays {
            _ if shift => Grip::Region,
            Plays::Loop { end_ms, .. } if is_near(end_ms) => Grip::LoopEdge { end: true },
            Plays::Loop { start_ms, .. } if is_near(start_ms) => Grip::LoopEdge { end: false },
            _ => Grip::Playhead,
        }
    }

    fn key_points(&self) -> Vec<(KeyId, [f64; 2])> {
        let sheet = &self.tools.sheet;
        self.draft
            .keys()
            .map(|(id, at_ms, key)| (id, [sheet.x(at_ms), sheet.key_y(id.0.0, key.color)]))
            .collect()
    }

    fn clip_under(&self, [x, y]: [f64; 2]) -> Option<ClipId> {
        let sheet = &self.tools.sheet;
        self.draft.clip_at(sheet.track_at(y), sheet.ms(x) as u32)
    }

    fn grip_on_lanes(&self, at: [f64; 2]) -> Grip {
        let (sheet, keys) = (&self.tools.sheet, self.key_points());
        if let Some(place) = nearest(keys.iter().map(|key| key.1), at, REACH) {
            return Grip::Key(keys[place].0);
        }
        for (id, clip) in self.draft.fading_clips() {
            if let Some(place) = nearest(sheet.fade_handles(id.0, clip).into_iter(), at, REACH) {
                return Grip::Fade { clip: id, end: place == 1 };
            }
        }
        let Some((id, clip)) = self.clip_under(at).and_then(|id| Some((id, self.draft.clip(id)?)))
        else {
            return Grip::LaneBox;
        };
        let [left, right] = [clip.start_ms, clip.end_ms()].map(|at_ms| sheet.x(at_ms));
        let (edge, on_title) =
            (REACH.min((right - left) / 3.0), at[1] % sheet.lane_height() < Sheet::TITLE);
        match clip.content {
            _ if at[0] > right - edge => Grip::ClipEdge { clip: id, end: true },
            _ if at[0] < left + edge => Grip::ClipEdge { clip: id, end: false },
            Content::Keyframes(_) if !on_title => Grip::LaneBox,
            _ => Grip::Clip(id),
        }
    }

    pub(super) fn press_lanes(&mut self, Pointer { at, shift, .. }: Pointer) -> Grip {
        let (grip, selection) = (self.grip_on_lanes(at), &self.draft.selection);
        let track = Some(self.tools.sheet.track_at(at[1]))
            .filter(|&track| track < self.draft.pattern().tracks.len());
        self.draft.selection = match (grip, self.clip_under(at)) {
            (Grip::Key(id), _) => Selection::of_keys(pick(selection.keys(), id, shift)),
            (Grip::Clip(id), _) => Selection::of_clips(pick(selection.clips(), id, shift)),
            (Grip::Fade { .. }, _) => selection.clone(),
            _ if shift => selection.clone(),
            (_, Some(id)) => Selection::Clips(vec![id]),
            (_, None) => track.map_or(Selection::Nothing, Selection::Track),
        };
        grip
    }

    /// Adds a key to a clip of keyframes, or such a clip to a gap.
    pub(crate) fn double_click(&mut self, pointer: Pointer) -> Option<()> {
        let at_ms = self.snapped(self.tools.sheet.ms(pointer.at[0]), None, pointer);
        if let Grip::Key(id) = self.grip_on_lanes(pointer.at) {
            self.tools.playhead_ms = self.draft.keys().find(|key| key.0 == id)?.1;
            return Some(());
        }
        self.tools.playhead_ms = at_ms;
        match self.clip_under(pointer.at) {
            Some(id) => self.draft.add_key(id, at_ms),
            None => {
                self.draft.selection = Selection::Track(self.tools.sheet.track_at(pointer.at[1]));
                self.draft.add_clip(ClipKind::Keyframes, &mut self.tools)
            }
        }
    }

    pub(super) fn drag_on_timeline(
        &mut self,
        grip: Grip,
        from: [f64; 2],
        pointer: Pointer,
    ) -> Option<()> {
        let (sheet, ripple, [x, y]) = (self.tools.sheet, self.tools.ripple, pointer.at);
        let (here, length) =
            (self.snapped(sheet.ms(x), None, pointer), self.draft.pattern().length_ms);
        let moved = |at_ms: u32| f64::from(at_ms) + sheet.ms(x) - sheet.ms(from[0]);
        match grip {
            Grip::Region => {
                let there = self.snapped(sheet.ms(from[0]), None, pointer);
                self.tools.region = Some(here.min(there)..here.max(there));
            }
            Grip::LoopEdge { end } => match &mut self.draft.pattern_mut().plays {
                Plays::Loop { start_ms, end_ms } if end => {
                    *end_ms = here.max(start_ms.saturating_add(1)).min(length)
                }
                Plays::Loop { start_ms, end_ms } => *start_ms = here.min(end_ms.saturating_sub(1)),
                _ => {}
            },
            Grip::Key(id) => {
                let old = self.draft.keys().find(|key| key.0 == id)?.1;
                let is_still = (x - from[0]).abs() < super::SLACK;
                let new = if is_still {
                    old
                } else {
                    self.snapped(moved(old), self.ramp_to(id), pointer)
                };
                if sheet.curves && (y - from[1]).abs() > super::SLACK {
                    self.draft.brighten_keys((from[1] - y) / sheet.curve_height());
                }
                self.draft.move_keys(difference(new, old), ripple)?;
            }
            Grip::Clip(id) => {
                let old = self.draft.clip(id)?.start_ms;
                let by = difference(self.snapped(moved(old), None, pointer), old);
                self.draft.move_clips(by, sheet.track_at(y) as isize - id.0 as isize, ripple)?;
            }
            Grip::ClipEdge { clip: id, end } => {
                let clip = self.draft.clip(id)?;
                if !end {
                    return self
                        .draft
                        .trim_start(id, self.snapped(moved(clip.start_ms), None, pointer));
                }
                let ramp = self.ramp_to(KeyId(id, keys_of(clip).len()));
                let new = self.snapped(moved(clip.end_ms()), ramp, pointer);
                self.draft.resize(id, new.saturating_sub(clip.start_ms), ripple)?;
            }
            Grip::Fade { clip, end } => {
                let clip = self.draft.clip_mut(clip)?;
                let within = here.clamp(clip.start_ms, clip.end_ms());
                if end {
                    clip.fade_out_ms = clip.end_ms() - within;
                } else {
                    clip.fade_in_ms = within - clip.start_ms;
                }
            }
            Grip::LaneBox => self.select_box(from, pointer),
            _ => self.tools.playhead_ms = here,
        }
        Some(())
    }

    /// Selects the keys in a box. If there are none, it takes the clips that it touches.
    fn select_box(&mut self, from: [f64; 2], Pointer { at: to, shift, .. }: Pointer) {
        let (sheet, old) = (
            self.tools.sheet,
            if shift { self.draft.selection.clone() } else { Selection::Nothing },
        );
        let keys = self.key_points().into_iter().filter(|key| is_between(key.1, from, to));
        let keys: Vec<KeyId> = keys.map(|key| key.0).chain(old.keys().iter().copied()).collect();
        let tracks = sheet.track_at(from[1].min(to[1]))..=sheet.track_at(from[1].max(to[1]));
        let clips = self.draft.clips().filter(|(id, clip)| {
            tracks.contains(&id.0)
                && sheet.x(clip.start_ms) < from[0].max(to[0])
                && sheet.x(clip.end_ms()) > from[0].min(to[0])
        });
        let clips = clips.map(|(id, _)| id).chain(old.clips().iter().copied()).collect();
        self.draft.selection =
            if keys.is_empty() { Selection::of_clips(clips) } else { Selection::of_keys(keys) };
    }

    /// The stretch that ends at a key, or at the clip's end if the key is past the last.
    fn ramp_to(&self, KeyId(id, place): KeyId) -> Option<Ramp> {
        let (clip, board) = (self.draft.clip(id)?, &self.draft.project.board);
        let part = board.chips.get(board.leds[*self.draft.leds_of(id.0).first()?].chip)?.part;
        let Some(before) = keys_of(clip).get(..place)?.last() else {
            return Some(Ramp { part, start_ms: clip.start_ms, colors: [Color::BLACK; 2] });
        };
        let next =
            keys_of(clip).get(place).filter(|_| before.ease != Easing::Hold).unwrap_or(before);
        Some(Ramp {
            part,
            start_ms: clip.pattern_ms(before.at_ms)?,
            colors: [before.color, next.color],
        })
    }

    /// A time on the grid, or at a time after the start of a ramp that its chip's engine has.
    fn snapped(&self, ms: f64, ramp: Option<Ramp>, pointer: Pointer) -> u32 {
        let (exact, sheet) = (shifted(0, ms.round() as i64), &self.tools.sheet);
        let (grid, length) = (f64::from(sheet.grid_ms()), self.draft.pattern().length_ms);
        match (self.tools.snap, ramp) {
            (snap, _) if snap == Snap::Off || pointer.alt => exact,
            (Snap::Chip, Some(Ramp { part, start_ms, colors })) if exact >= start_ms => {
                shifted(start_ms, part.engine_ms(colors, exact - start_ms).into())
            }
            _ if (ms - f64::from(length)).abs() < grid / 2.0 => length,
            _ => shifted(0, ((ms / grid).round() * grid) as i64),
        }
    }
}

struct Ramp {
    part: Part,
    start_ms: u32,
    colors: [Color; 2],
}
