//! Gestures. Each drag is worked out afresh from the draft as it was at the press.

mod stage;
mod timeline;

use super::{ClipId, Draft, Editor, KeyId, Pointer, Surface};

#[derive(Debug)]
pub(super) struct Gesture {
    /// The draft before the gesture, with what the press selected.
    pub origin: Draft,
    grip: Grip,
    from: [f64; 2],
    to: [f64; 2],
}

/// What the pointer holds.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Grip {
    Playhead,
    Region,
    LoopEdge { end: bool },
    Key(KeyId),
    Clip(ClipId),
    ClipEdge { clip: ClipId, end: bool },
    Fade { clip: ClipId, end: bool },
    LaneBox,
    Leds,
    Pixels,
    StageBox,
    Brush,
}

/// A press that moves less than this many pixels is a click.
const SLACK: f64 = 3.0;

impl Editor {
    pub(super) fn press(&mut self, surface: Surface, pointer: Pointer) -> Option<()> {
        if surface != Surface::Ruler {
            self.tools.stage_has_keys = surface == Surface::Stage;
        }
        let grip = match surface {
            Surface::Ruler => self.grip_on_ruler(pointer),
            Surface::Lanes => self.press_lanes(pointer),
            Surface::Stage => self.press_stage(pointer),
        };
        self.gesture =
            Some(Gesture { origin: self.draft.clone(), grip, from: pointer.at, to: pointer.at });
        matches!(grip, Grip::Playhead | Grip::Brush).then(|| self.drag(pointer))?
    }

    pub(super) fn drag(&mut self, pointer: Pointer) -> Option<()> {
        let gesture = self.gesture.as_mut()?;
        let (grip, from, last) = (gesture.grip, gesture.from, gesture.to);
        let on_stage = matches!(grip, Grip::Leds | Grip::Pixels | Grip::StageBox | Grip::Brush);
        let is_near = (0..2).all(|axis| (pointer.at[axis] - from[axis]).abs() < SLACK);
        if !on_stage && grip != Grip::Playhead && last == from && is_near {
            return None;
        }
        gesture.to = pointer.at;
        let so_far = std::mem::replace(&mut self.draft, gesture.origin.clone());
        match on_stage {
            true => self.drag_on_stage(grip, [from, last], pointer, so_far),
            false => self.drag_on_timeline(grip, from, pointer),
        }
    }

    /// The corners of the selection box that is being drawn on a surface.
    pub fn selection_box(&self, surface: Surface) -> Option<[[f64; 2]; 2]> {
        let Gesture { grip, from, to, .. } = *self.gesture.as_ref()?;
        let wanted = if surface == Surface::Stage { Grip::StageBox } else { Grip::LaneBox };
        (grip == wanted && from != to).then_some([from, to])
    }

    pub fn is_dragging(&self) -> bool {
        self.gesture.is_some()
    }
}

/// Whether a point lies in the box between two corners.
fn is_between(point: [f64; 2], a: [f64; 2], b: [f64; 2]) -> bool {
    (0..2).all(|axis| (a[axis].min(b[axis])..=a[axis].max(b[axis])).contains(&point[axis]))
}

/// The selection after a press on an item: with `shift` it comes or goes, and otherwise it is
/// alone unless it was selected already.
fn pick<T: PartialEq + Copy>(selected: &[T], item: T, shift: bool) -> Vec<T> {
    match (selected.contains(&item), shift) {
        (true, true) => selected.iter().copied().filter(|other| *other != item).collect(),
        (true, false) => selected.to_vec(),
        (false, true) => [selected, &[item]].concat(),
        (false, false) => vec![item],
    }
}
