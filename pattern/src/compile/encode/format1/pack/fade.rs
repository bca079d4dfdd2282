//! Evenly spaced frames as curves.

use glowline_protocol::program::{Fade, MAX_CURVE_BYTES, MAX_CURVES, Op};

use super::polynomial::Fitter;
use crate::compile::encode::format1::script::Script;
use crate::compile::plan::{Block, ChipLayout};
use crate::compile::stream::{ChipFrames, ShownFrame};

/// The registers of one chip that move, grouped by their values.
pub(super) struct Curves<'a> {
    block: &'a Block,
    /// Where they begin in the image.
    start: usize,
    /// The curve of each register from the first that moves to the last.
    map: Vec<u8>,
    values: Vec<Vec<u8>>,
}

impl<'a> Curves<'a> {
    /// The curves of every chip that changes. `None` if a chip has too many, or if the order of
    /// its writes matters.
    pub fn of(
        chips: &[(&'a ChipLayout, ChipFrames)],
        shown_frames: &[ShownFrame],
    ) -> Option<Vec<Self>> {
        let mut all = Vec::new();
        for (layout, images) in chips {
            let each = || shown_frames.iter().map(|shown| images.image(shown.frame));
            let first = images.image(shown_frames[0].frame);
            let moves = |at: &usize| each().any(|image| image[*at] != first[*at]);
            let Some(start) = (0..first.len()).find(moves) else { continue };
            let last = (start..first.len()).rfind(moves)?;
            let holds_all =
                |block: &&Block| block.bytes.contains(&start) && block.bytes.contains(&last);
            let block = layout.blocks.iter().find(holds_all)?;
            let (mut map, mut values) = (Vec::new(), Vec::<Vec<u8>>::new());
            for at in start..=last {
                let curve: Vec<u8> = each().map(|image| image[at]).collect();
                let known = values.iter().position(|known| *known == curve);
                map.push(known.unwrap_or(values.len()) as u8);
                values.extend(known.is_none().then_some(curve));
                if values.len() > MAX_CURVES {
                    return None;
                }
            }
            all.push(Self { block, start, map, values });
        }
        Some(all)
    }

    /// Appends the operation that moves them one step, unless the curves take too many bytes.
    pub fn push(&self, script: &mut Script, fitter: &mut Fitter) -> Option<()> {
        let mut curves = Vec::new();
        for values in &self.values {
            fitter.curve(&mut curves, values).filter(|()| curves.len() <= MAX_CURVE_BYTES)?;
        }
        let repeats =
            |&period: &usize| self.map.iter().zip(&self.map[period..]).all(|(a, b)| a == b);
        let period = (1..=self.map.len()).find(repeats)?;
        script.push(Op::Fade(Fade {
            target: self.block.target,
            first: self.block.first + (self.start - self.block.bytes.start) as u8,
            count: self.map.len() as u8,
            map: &self.map[..period],
            curves: &curves,
        }));
        Some(())
    }
}
