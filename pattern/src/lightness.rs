//! CIE L*, in which equal differences look equal.

use std::sync::LazyLock;

/// The L* of each whole duty.
static TABLE: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|duty| lightness(duty as f32)));

/// The L*, from 0 to 100, of a duty from 0 to 255.
pub(crate) fn lightness(duty: f32) -> f32 {
    match duty / 255.0 {
        share if share > 216.0 / 24389.0 => 116.0 * libm::cbrtf(share) - 16.0,
        share => share * (24389.0 / 27.0),
    }
}

/// How far a level is from a duty. The design is itself rounded, so half a step is no error.
pub(crate) fn distance(level: f32, duty: u8) -> f32 {
    let wanted = f32::from(duty);
    if (level - wanted).abs() <= 0.501 {
        return 0.0;
    }
    (lightness(level + 0.5_f32.copysign(wanted - level)) - TABLE[usize::from(duty)]).abs()
}

/// For each duty: the lowest and highest within `tolerance` of it. Off and on never swap.
pub(crate) fn bands(tolerance: f32) -> [[u8; 2]; 256] {
    std::array::from_fn(|duty| {
        let is_near = |other: &u8| (TABLE[usize::from(*other)] - TABLE[duty]).abs() <= tolerance;
        let ends = [(1..=255).find(is_near), (1..=255).rfind(is_near)];
        ends.map(|end| end.filter(|_| duty > 0).unwrap_or(0))
    })
}
