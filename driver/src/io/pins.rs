//! SDB and IICRST. One line often serves several chips, so these belong to no driver.

use embedded_hal::digital::OutputPin;

use super::{DelayNs, flavour};

/// The silence that an IS31FL3196A needs on either side of a rising SDB.
const QUIET_US: u32 = 10;

/// Leaves hardware shutdown, with the bus quiet around the edge.
///
/// At power-up, hold SDB low and call each chip's `shut_down`, then this, then each chip's `init`.
/// A chip that kept its registers through a short power cut then cannot flash. `init` must come
/// last: while SDB is low, a matrix is only promised to take writes to its function page.
///
/// Hardware shutdown itself is just SDB low. It keeps the registers and stops the engines, so
/// after a later one call this and then `wake`.
#[flavour]
pub async fn raise_sdb<P: OutputPin>(
    sdb: &mut P,
    delay: &mut impl DelayNs,
) -> Result<(), P::Error> {
    delay.delay_us(QUIET_US).await;
    sdb.set_high()?;
    delay.delay_us(QUIET_US).await;
    Ok(())
}

/// Resets the bus interface of an IS31FL3723, which frees a stuck bus. Its registers stay.
#[flavour]
pub async fn pulse_iicrst<P: OutputPin>(
    iicrst: &mut P,
    delay: &mut impl DelayNs,
) -> Result<(), P::Error> {
    iicrst.set_high()?;
    delay.delay_us(QUIET_US).await;
    iicrst.set_low()
}
