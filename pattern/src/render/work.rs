//! Counts what rendering a pattern would take before it begins, so that the absurd is refused at
//! once and not after an hour.

use super::layer::Layer;
use crate::project::limits;

/// Says what is too much, if painting these clips at these frame times is past a limit.
pub(super) fn check(layers: &[Layer], times: &[u32]) -> Result<(), String> {
    let frames_before = |at_ms: u32| times.partition_point(|&time| time < at_ms) as u64;
    let total = |in_a_frame: fn(&Layer) -> u64| {
        let each = layers.iter().map(|layer| {
            let frames = frames_before(layer.clip.end_ms()) - frames_before(layer.clip.start_ms);
            in_a_frame(layer).saturating_mul(frames)
        });
        each.fold(0, u64::saturating_add)
    };
    let painted = total(|layer| layer.leds.len() as u64);
    if painted > limits::PAINTED {
        Err(format!(
            "the pattern's tracks times their LEDs times their frames come to {} million, and the \
             limit is {} million",
            painted.div_ceil(1_000_000),
            limits::PAINTED / 1_000_000
        ))
    } else if total(|layer| layer.formula_steps()) > limits::FORMULA_STEPS {
        let millions = limits::FORMULA_STEPS / 1_000_000;
        Err(format!("the pattern's formulas take more than {millions} million operations"))
    } else {
        Ok(())
    }
}
