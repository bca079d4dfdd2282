//! From a timeline to the duty of every channel in every frame: the design, as the compiler
//! sees it.

mod canvas;
mod keyframes;
mod layer;
pub(crate) mod light;
mod times;

use canvas::Canvas;
pub use keyframes::color_at;
use layer::Layer;
use light::Gamma;

use crate::project::{Board, Pattern, Problem, Project, limits};

/// A duty for each channel of a board, in LED order, at each of a list of times. The last time is
/// the end of the pattern: its frame is what stays lit if the pattern ends there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Levels {
    times: Vec<u32>,
    width: usize,
    duties: Vec<u8>,
}

impl Levels {
    /// When each frame begins, in ms.
    pub fn times(&self) -> &[u32] {
        &self.times
    }

    /// The frame that shows at a time.
    pub fn at(&self, at_ms: u32) -> &[u8] {
        self.frame(self.times.partition_point(|&time| time <= at_ms) - 1)
    }

    pub(crate) fn frame(&self, index: usize) -> &[u8] {
        &self.duties[index * self.width..][..self.width]
    }
}

/// Renders the pattern at a place in a project.
pub fn render(project: &Project, pattern: usize) -> Result<Levels, Problem> {
    project.check()?;
    let cause = format!("there is no pattern {pattern}");
    let found = project.patterns.get(pattern).ok_or(Problem { place: "patterns".into(), cause })?;
    render_checked(&project.board, found, pattern)
}

/// Renders the pattern at `place` in a project that has no problems.
pub(crate) fn render_checked(
    board: &Board,
    pattern: &Pattern,
    place: usize,
) -> Result<Levels, Problem> {
    let mut canvas = Canvas::new(board);
    let width = canvas.width();
    let most = limits::FRAMES.min(limits::SAMPLES / width.max(1));
    let times = times::frame_times(pattern, most).ok_or_else(|| Problem {
        place: format!("patterns[{place}]"),
        cause: format!("it has more than {most} frames; shorten it, or raise frame_ms"),
    })?;

    let tracks: Vec<_> =
        pattern.playing_tracks().map(|(_, track)| (track, board.select(&track.leds))).collect();
    let layers: Vec<Layer> = tracks
        .iter()
        .flat_map(|(track, leds)| {
            track.clips.iter().map(|clip| Layer::new(clip, track.blend, leds))
        })
        .collect();

    let gamma = Gamma::new(board.gamma);
    let mut lights = vec![[0.0; 3]; board.leds.len()];
    let mut duties = Vec::with_capacity(times.len() * width);
    for &at_ms in &times {
        let end = at_ms == pattern.length_ms;
        for layer in &layers {
            if (layer.clip.start_ms..layer.clip.end_ms()).contains(&(at_ms - u32::from(end))) {
                let lights = &mut lights[..layer.leds.len()];
                layer.paint(at_ms, end, &gamma, lights);
                canvas.blend(layer, lights);
            }
        }
        canvas.finish(&mut duties);
    }
    Ok(Levels { times, width, duties })
}
