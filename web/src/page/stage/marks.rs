//! What is drawn over the LEDs: the selection, numbers, the onion skin and faults.

use glowline_editor::{Editor, Mode, Surface};
use glowline_pattern::project::Color;
use wasm_bindgen::JsValue;

use super::leds::{View, circle};
use crate::page::widgets::Pen;
use crate::page::widgets::ink::{ACCENT, BAD, MUTED, selection_box};

pub fn draw(
    pen: &Pen,
    view: View,
    editor: &Editor,
    faults: &[(u8, usize, bool)],
) -> Result<(), JsValue> {
    let (board, radius) = (&editor.draft.project.board, view.radius());
    let centre = |led: usize| board.leds.get(led).map(|led| view.pixel([led.x, led.y]));
    let rings = |leds: &mut dyn Iterator<Item = usize>, color: &str, radius: f64| {
        pen.set_stroke_style_str(color);
        pen.begin_path();
        leds.filter_map(centre).try_for_each(|at| circle(pen, at, radius)).map(|()| pen.stroke())
    };
    let gap = (radius * 0.3).clamp(1.5, 5.0);
    pen.set_line_width((radius / 5.0).clamp(1.0, 2.0));
    if let Some(track) = editor.draft.selection.track() {
        let leds = editor.draft.leds_of(track);
        rings(
            &mut leds.iter().copied().filter(|_| leds.len() < board.leds.len()),
            "#ffffff38",
            radius + gap,
        )?;
    }
    if let Some(easel) = editor.draft.easel(editor.tools.playhead_ms).filter(|_| editor.tools.onion)
    {
        let lit = easel
            .leds
            .iter()
            .zip(easel.before.iter().zip(&easel.colors))
            .filter(|(_, (before, now))| **before != Color::BLACK && **now == Color::BLACK);
        rings(&mut lit.map(|(led, _)| *led), "#7cb7ffa0", radius * 0.55)?;
    }
    rings(&mut editor.draft.leds.iter().copied(), ACCENT, radius + gap)?;
    if !faults.is_empty() {
        let is_faulty = |chip: usize, channel: usize| {
            faults.iter().any(|fault| {
                fault.1 == channel
                    && board.chips.get(chip).is_some_and(|chip| chip.address.0 == fault.0)
            })
        };
        let outputs =
            board.outputs().into_iter().filter(|output| is_faulty(output.chip, output.channel));
        rings(&mut outputs.map(|output| output.led), BAD, radius + gap)?;
    }
    if editor.tools.mode == Mode::Board && radius > 10.0 {
        pen.set_font("10px system-ui, sans-serif");
        pen.set_text_align("center");
        pen.set_fill_style_str(MUTED);
        for (place, [x, y]) in (0..board.leds.len()).filter_map(centre).enumerate() {
            pen.fill_text(&(place + 1).to_string(), x, y + radius + gap + 10.0)?;
        }
    }
    if let Some(corners) = editor.selection_box(Surface::Stage) {
        selection_box(pen, corners.map(|corner| view.pixel(corner)));
    }
    Ok(())
}
