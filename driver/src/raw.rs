//! What transfers cost, for code that plans its own register writes.

use core::ops::Range;

/// The most data bytes in one transfer: a whole PWM page of the IS31FL3723.
pub const MAX_BURST: usize = 192;

/// The bus clocks of a transfer that carries `bytes` after its address: nine a byte, the address
/// included, and two for START and STOP.
pub const fn clocks(bytes: usize) -> usize {
    9 * (bytes + 1) + 2
}

/// The most unchanged registers that are cheaper to write again than to skip. Two cost 18
/// clocks and three cost 27, against 20 for the address and register of a new transfer.
const BRIDGED_GAP: usize = 2;

/// The first transfer that is needed to bring the registers in `within` up to date, with at most
/// `longest` data bytes. It includes the gaps that are cheaper to bridge.
pub fn next_run(
    within: Range<usize>,
    longest: usize,
    changed: impl Fn(usize) -> bool,
) -> Option<Range<usize>> {
    let start = within.clone().find(|&index| changed(index))?;
    let mut end = start + 1;
    for index in start + 1..within.end.min(start.saturating_add(longest)) {
        if index - end > BRIDGED_GAP {
            break;
        }
        if changed(index) {
            end = index + 1;
        }
    }
    Some(start..end)
}
