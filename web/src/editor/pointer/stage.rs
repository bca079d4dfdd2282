//! The pointer on the LEDs: selecting, moving and painting.

use glowline_pattern::project::{Color, Layout};

use super::{Grip, is_between, pick};
use crate::editor::edit::nearest;
use crate::editor::{Draft, Editor, Mode, Pointer, Tool};

impl Editor {
    /// Whether a press on the stage paints.
    pub fn is_painting(&self) -> bool {
        self.tools.tool != Tool::Select && self.draft.easel(self.tools.playhead_ms).is_some()
    }

    pub(super) fn press_stage(&mut self, pointer: Pointer) -> Grip {
        if self.is_painting() {
            return Grip::Brush;
        }
        let (leds, mode) = (&self.draft.project.board.leds, self.tools.mode);
        let hit = nearest(
            leds.iter().map(|led| [led.x, led.y]),
            pointer.at,
            0.36 * Layout::of(leds).pitch,
        );
        let easel = self.draft.easel(self.tools.playhead_ms).filter(|_| !pointer.shift);
        let pixel = easel.and_then(|easel| Some(easel.leds[easel.led_at(pointer.at)?]));
        if pixel.is_some_and(|led| self.draft.leds.contains(&led)) {
            return Grip::Pixels;
        }
        let selected = match hit {
            Some(led) => pick(&self.draft.leds, led, pointer.shift),
            None if pointer.shift => self.draft.leds.clone(),
            None => Vec::new(),
        };
        self.draft.select_leds(selected, mode);
        if hit.is_some() && mode == Mode::Board { Grip::Leds } else { Grip::StageBox }
    }

    /// `so_far` is the draft after the drag to `last`, which a pen builds on.
    pub(super) fn drag_on_stage(
        &mut self,
        grip: Grip,
        [from, last]: [[f64; 2]; 2],
        pointer: Pointer,
        so_far: Draft,
    ) -> Option<()> {
        let Self { draft, tools, .. } = self;
        let (to, at_ms, brush) = (pointer.at, tools.playhead_ms, tools.brush);
        match (grip, tools.tool) {
            (Grip::Leds, _) => {
                let step = if pointer.alt { 0.001 } else { draft.led_grid() };
                draft.move_leds([0, 1].map(|axis| ((to[axis] - from[axis]) / step).round() * step));
            }
            (Grip::Pixels, _) => {
                let pitch = draft.easel(at_ms)?.layout.pitch;
                draft.move_pixels(at_ms, [0, 1].map(|axis| (to[axis] - from[axis]) / pitch))?;
            }
            (Grip::StageBox, _) => {
                let leds = draft.project.board.leds.iter().enumerate();
                let inside = leds.filter(|(place, led)| {
                    is_between([led.x, led.y], from, to) && !draft.leds.contains(place)
                });
                let inside: Vec<usize> = inside.map(|(place, _)| place).collect();
                draft.leds.extend(inside);
            }
            (_, tool) if tool == Tool::Eyedropper || pointer.alt => {
                let easel = draft.easel(at_ms)?;
                tools.set_brush(easel.colors[easel.led_at(to)?]);
            }
            (_, Tool::Rectangle) => {
                draft.paint(at_ms, |easel| easel.rectangle([from, to], pointer.shift, brush))?
            }
            (_, Tool::Fill) => draft.paint(at_ms, |easel| easel.fill(to, brush))?,
            (_, Tool::Line) => draft
                .paint(at_ms, |easel| easel.line(easel.centre(from), easel.centre(to), brush))?,
            (_, tool) => {
                *draft = so_far;
                let color = if tool == Tool::Eraser { Color::BLACK } else { brush };
                draft.paint(at_ms, |easel| easel.line(last, to, color))?;
            }
        }
        Some(())
    }
}
