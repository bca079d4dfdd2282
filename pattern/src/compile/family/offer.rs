//! What a chip answers when it is asked to play an excerpt.

use crate::compile::plan::{ChipEngines, ChipLayout, Miss};

/// What a chip's engines make of an excerpt.
#[derive(Default)]
pub struct Offer {
    pub assigned: Option<ChipEngines>,
    /// The channels that move and are not taken, and why.
    pub misses: Vec<(Vec<usize>, Miss)>,
}

impl Offer {
    /// Nothing is taken of a chip.
    pub fn refusal(layout: &ChipLayout, miss: Miss) -> Self {
        Self { assigned: None, misses: vec![((0..layout.outputs.len()).collect(), miss)] }
    }
}
