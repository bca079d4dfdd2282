//! Rendered frames go in. Out come the channels that move alike, the rises and falls of each, and
//! whether an engine's curve is near enough to them. It knows no chip's registers.

mod engine_curve;
mod excerpt;
mod outline;

pub use engine_curve::{EngineCurve, TimeMap, breath_outline};
pub use excerpt::{ChannelGroup, Ending, EngineClocks, Excerpt, Histories};
pub use outline::{Outline, Trace};
