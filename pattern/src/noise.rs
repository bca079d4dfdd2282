//! Seeded randomness. It is spelt out here because a saved project must look the same in every
//! release, which no generator crate promises.

use std::cell::Cell;

/// A number from 0 to 1 that depends on nothing but its arguments (the SplitMix64 finaliser).
pub(crate) fn random(seed: u32, x: i64, y: i64) -> f32 {
    let spread = |part: i64, odd: u64| (part as u64).wrapping_mul(odd);
    let mut bits = spread(seed.into(), 0x9E37_79B9_7F4A_7C15)
        ^ spread(x, 0xD1B5_4A32_D192_ED03)
        ^ spread(y, 0xAEF1_7502_108E_F2D9);
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    (bits >> 40) as i32 as f32 / (1 << 24) as f32
}

/// A line through a smooth landscape, which has random heights at the whole coordinates. Walking
/// along it, it keeps the heights at the two whole coordinates on either side.
pub(crate) struct Line {
    seed: u32,
    column: i64,
    across: f32,
    nearest: Cell<Option<(i64, [f32; 2])>>,
}

impl Line {
    pub fn new(seed: u32, x: f64) -> Self {
        let (column, across) = split(x);
        Self { seed, column, across, nearest: Cell::new(None) }
    }

    pub fn at(&self, y: f64) -> f32 {
        let (row, down) = split(y);
        let [before, after] = match self.nearest.get() {
            Some((known, heights)) if known == row => heights,
            _ => {
                let heights = [row, row + 1].map(|row| {
                    let [left, right] =
                        [0, 1].map(|step| random(self.seed, self.column + step, row));
                    left * (1.0 - self.across) + right * self.across
                });
                self.nearest.set(Some((row, heights)));
                heights
            }
        };
        before * (1.0 - down) + after * down
    }
}

/// The whole coordinate before a point, and how far it has eased toward the next.
fn split(at: f64) -> (i64, f32) {
    let whole = at as i64 - i64::from(at < 0.0);
    let share = (at - whole as f64) as f32;
    (whole, share * share * (3.0 - 2.0 * share))
}

/// A number from 0 to 1 for a point with whole coordinates.
pub(crate) fn lattice([x, y, z]: [i64; 3]) -> f64 {
    // At the origin with a seed of 0, the finaliser would give just 0.
    random((z as u32).wrapping_add(0x5EED), x, y).into()
}

/// A smooth landscape in three dimensions, which repeats along the first.
pub(crate) fn solid(at: [f64; 3], period: i64) -> f64 {
    let corner = at.map(libm::floor);
    let [across, down, deep] = [0, 1, 2].map(|axis| {
        let share = at[axis] - corner[axis];
        share * share * (3.0 - 2.0 * share)
    });
    let [x, y, z] = corner.map(|whole| whole as i64);
    // A formula often leaves an axis out, and then half of the corners have no weight.
    let mix = |from: i64, share: f64, value: &dyn Fn(i64) -> f64| {
        let near = value(from);
        if share == 0.0 { near } else { near + (value(from.wrapping_add(1)) - near) * share }
    };
    mix(z, deep, &|z| mix(y, down, &|y| mix(x, across, &|x| lattice([x.rem_euclid(period), y, z]))))
}
