//! The record around curves or a recording: where it lies on the timeline, and how it repeats.

use std::ops::Range;

use glowline_protocol::format2::{Blend, Part};

use super::write::Writer;

/// `glowline_protocol::format2::Part` explains the fields.
#[derive(Clone)]
pub(super) struct PartRecord {
    pub span: Range<u32>,
    pub blend: Option<Blend>,
    pub offset: u32,
    pub unit: u32,
    pub period: u32,
    pub body: Vec<u8>,
}

/// Parts, one after another.
pub(super) fn encode(parts: &[PartRecord]) -> Vec<u8> {
    let mut bytes = Writer::default();
    for PartRecord { span, blend, offset, unit, period, body } in parts {
        let kind = blend.map_or(Part::RECORDING, |blend| blend as u32);
        bytes
            .numbers([span.start, span.end - span.start, kind, *offset, *unit, *period])
            .block(body);
    }
    bytes.0
}

/// About the bytes that parts take. A recording counts for more, since it also takes RAM for its
/// image and flash for its decoder.
pub(super) fn cost(parts: &[PartRecord]) -> usize {
    const RECORD: usize = 10;
    let of = |part: &PartRecord| {
        RECORD + part.body.len() + if part.blend.is_none() { part.body.len() / 16 + 16 } else { 0 }
    };
    parts.iter().map(of).sum()
}
