//! What each kind of clip would look like, for the gallery from which clips are added.

use glowline_pattern::project::{
    Color, Content, Effect, Frame, Frames, Motion, Pattern, Pixels, Project, Template,
};

use crate::{ClipKind, Draft};

/// A sample repeats after this time.
pub const SAMPLE_MS: u32 = 4800;
/// A board with more LEDs is too fine for a thumbnail, and too slow for dozens that move.
const MOST_LEDS: usize = 192;

/// A project whose one pattern shows a kind of clip, on the open board where that can show it.
pub fn sample(open: &Project, kind: ClipKind) -> Project {
    let is_usable = open.board.leds.len() <= MOST_LEDS && kind != ClipKind::Text;
    let on = |board| {
        Project::new(
            "Sample",
            board,
            vec![Pattern::of("Sample", SAMPLE_MS, Content::Keyframes(Vec::new()))],
        )
    };
    let mut project = on(open.board.clone());
    if !is_usable || project.board.leds.is_empty() || project.check().is_err() {
        project =
            on(if kind == ClipKind::Text { Template::Mono3723 } else { Template::Rgb3723 }.board());
    }
    (project.board.brightness, project.board.current_limit_ma) = (1.0, None);
    let mut draft = Draft::new(project);
    let count = draft.project.board.leds.len();
    let mut clip = kind.clip(&draft, 0, SAMPLE_MS);
    match kind {
        ClipKind::Frames => clip.content = marching(count),
        // The design has no sound, so a beat stands for it.
        ClipKind::Audio => {
            let beat = Motion::Heartbeat { period_ms: 1200 };
            clip.content = Content::Effect(Effect::new(beat, Color([0, 200, 255])));
        }
        _ => {}
    }
    draft.project.patterns[0].tracks[0].clips = vec![clip];
    draft.project
}

/// Three frames in which every third LED is lit.
fn marching(count: usize) -> Content {
    let frame = |first: usize| {
        let colors = (0..count)
            .map(|led| if led % 3 == first { Color([255, 180, 84]) } else { Color::BLACK });
        Frame { ms: 400, pixels: Pixels(colors.flat_map(|color| color.0).collect()) }
    };
    Content::Frames(Frames { rgb: true, raw: false, frames: (0..3).map(frame).collect() })
}
