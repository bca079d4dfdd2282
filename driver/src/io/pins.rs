//! SDB and IICRST. One line often serves several chips, so these belong to no driver.

use embedded_hal::digital::OutputPin;

use super::{DelayNs, flavour};

/// The silence that an IS31FL3196A needs on either side of a rising SDB.
const QUIET_US: u32 = 10;

/// Leaves hardware shutdown, with the bus quiet around the edge.
///
/// At power-up, hold SDB low, call each chip's `init` or `shut_down`, and then this: a chip that
/// kept its registers through a short power cut then cannot flash. Hardware shutdown itself is
/// just SDB low. It keeps the registers and stops the engines, so call `wake` after this.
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
