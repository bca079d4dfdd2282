//! Imported pictures use few levels, so a value can often be stored in less than a byte.

use glowline_driver::raw::MAX_BURST;
use glowline_protocol::program::{Op, Ops, Runs, encode_indexed, encode_ops};

/// A pattern's operations with a palette of its commonest values, if that makes them shorter.
pub fn with_palette(plain: Vec<u8>) -> Vec<u8> {
    let writes = || {
        Ops::new(&plain)
            .filter_map(|op| if let Op::Write { runs, .. } = op { Some(runs) } else { None })
    };
    // For each value: the writes that have it, since one rare value keeps a whole write plain.
    let mut uses = [0_usize; 256];
    for packed in writes() {
        let mut seen = [false; 256];
        for_each_run(packed, |_, values| {
            values.iter().for_each(|&value| seen[usize::from(value)] = true)
        });
        uses.iter_mut().zip(seen).for_each(|(uses, seen)| *uses += usize::from(seen));
    }
    let mut palette: Vec<u8> = (0..=255).filter(|&value| uses[usize::from(value)] > 0).collect();
    palette.sort_by_key(|&value| std::cmp::Reverse(uses[usize::from(value)]));
    let mut places = [0; 256];
    palette.iter().zip(0..=255).for_each(|(&value, place)| places[usize::from(value)] = place);
    let rarest = |packed: &[u8]| {
        let mut rarest = 0;
        for_each_run(packed, |_, values| {
            values.iter().for_each(|&value| rarest = places[usize::from(value)].max(rarest))
        });
        usize::from(rarest)
    };

    let needs: Vec<(usize, usize)> =
        writes().map(|packed| (rarest(packed), packed.len())).collect();
    let saved_bits = |width: &usize| -> usize {
        let bytes: usize =
            needs.iter().filter(|(rarest, _)| *rarest < 1 << width).map(|(_, bytes)| bytes).sum();
        (bytes * (8 - width)).saturating_sub(8 * palette.len().min(1 << width))
    };
    let Some(width) = (1..8).max_by_key(saved_bits).filter(|width| saved_bits(width) > 0) else {
        return plain;
    };
    palette.truncate(1 << width);

    let mut bytes = Vec::new();
    encode_ops(&mut bytes, &[Op::Palette(&palette)]);
    for op in Ops::new(&plain) {
        match op {
            Op::Write { target, runs } if rarest(runs) < palette.len() => {
                let mut indexed: Vec<(u8, Vec<u8>)> = Vec::new();
                for_each_run(runs, |first, values| {
                    indexed.push((
                        first,
                        values.iter().map(|&value| places[usize::from(value)]).collect(),
                    ))
                });
                let runs = encode_indexed(
                    indexed.iter().map(|(first, values)| (*first, &values[..])),
                    palette.len(),
                );
                encode_ops(&mut bytes, &[Op::Indexed { target, runs: &runs }]);
            }
            _ => encode_ops(&mut bytes, &[op]),
        }
    }
    if bytes.len() < plain.len() { bytes } else { plain }
}

fn for_each_run(packed: &[u8], mut each: impl FnMut(u8, &[u8])) {
    let (mut runs, mut buffer) = (Runs::packed(packed), [0; MAX_BURST]);
    while let Some((first, values)) = runs.next(&mut buffer) {
        each(first, values);
    }
}
