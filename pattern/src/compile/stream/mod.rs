//! A plan goes in; out come the registers that the MCU has to write in each frame, what that costs
//! on the bus, and which frames the bus has no time for.

mod cost;
mod frames;
mod lossy;
mod runs;
mod schedule;
mod style;

pub use frames::ChipFrames;
pub use lossy::{HOLD_MS, Tolerance, overlap};
pub use runs::plan_runs;
pub use schedule::{Overload, ShownFrame, schedule};

use super::plan::{ChipLayout, Plan};
use crate::project::Project;
use crate::render::Levels;

/// The duties that are streamed, within the project's tolerance of the design.
pub fn duties(
    tolerance: Option<&Tolerance>,
    layout: &ChipLayout,
    levels: &Levels,
    plan: &Plan,
) -> ChipFrames {
    let mut images = ChipFrames::exact(layout, levels, plan);
    if let Some(tolerance) = tolerance {
        plan.segments().for_each(|segment| {
            lossy::thin(&mut images, tolerance, layout, segment, levels.times())
        });
    }
    images
}

/// The cheapest images that show what the engines leave to be streamed.
pub fn cheapest(
    project: &Project,
    layout: &ChipLayout,
    levels: &Levels,
    plan: &Plan,
) -> ChipFrames {
    let tolerance = Tolerance::of(project, false);
    style::cheapest(duties(tolerance.as_ref(), layout, levels, plan), layout, plan)
}

/// Where a pattern asks for more than the bus is counted on to carry.
pub fn overloads(
    project: &Project,
    layouts: &[ChipLayout],
    levels: &Levels,
    plan: &Plan,
) -> Vec<Overload> {
    let chips: Vec<(&ChipLayout, ChipFrames)> =
        layouts.iter().map(|layout| (layout, cheapest(project, layout, levels, plan))).collect();
    let mut overloads = Vec::new();
    for section in &plan.sections {
        for segment in section.segments.iter().filter(|segment| !segment.alone) {
            schedule(
                &project.board,
                &chips,
                levels.times(),
                (segment, section.passes != 1),
                &mut overloads,
            );
        }
    }
    overloads
}
