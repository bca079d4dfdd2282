//! The link over nusb.

use std::time::Duration;

use glowline_protocol::client::{LinkError, Transport};
use glowline_protocol::link::usb::{INTERFACE_CLASS, PACKET, PRODUCT_ID, VENDOR_ID};
use nusb::descriptors::TransferType;
use nusb::transfer::{Buffer, Bulk, Direction, In, Out, TransferError};
use nusb::{DeviceInfo, Endpoint, ErrorKind, MaybeFuture};

/// How long a bridge may refuse data.
const SEND_TIMEOUT: Duration = Duration::from_secs(5);

/// The devices with a bridge's ids.
pub fn list() -> Result<Vec<DeviceInfo>, LinkError> {
    // A machine with no USB stack at all has no bridge either.
    if cfg!(target_os = "linux") && !std::path::Path::new("/sys/bus/usb/devices").exists() {
        return Ok(Vec::new());
    }
    let devices = nusb::list_devices().wait().map_err(link_error)?;
    Ok(devices
        .filter(|info| (info.vendor_id(), info.product_id()) == (VENDOR_ID, PRODUCT_ID))
        .collect())
}

pub struct Usb {
    to_bridge: Endpoint<Bulk, Out>,
    from_bridge: Endpoint<Bulk, In>,
}

impl Usb {
    pub fn open(info: &DeviceInfo) -> Result<Self, LinkError> {
        let device = info.open().wait().map_err(link_error)?;
        // macOS can leave a vendor device unconfigured.
        if device.active_configuration().is_err() {
            device.set_configuration(1).wait().map_err(link_error)?;
        }
        let configuration = device.active_configuration().map_err(|_| LinkError::NotABridge)?;
        let vendor =
            configuration.interface_alt_settings().filter(|one| one.class() == INTERFACE_CLASS);
        let mut pairs = vendor.filter_map(|setting| {
            let bulk = |direction: Direction| {
                let mut endpoints =
                    setting.endpoints().filter(|one| one.transfer_type() == TransferType::Bulk);
                endpoints.find(|one| one.direction() == direction).map(|one| one.address())
            };
            Some((setting.interface_number(), bulk(Direction::Out)?, bulk(Direction::In)?))
        });
        let (number, out, into) = pairs.next().ok_or(LinkError::NotABridge)?;
        let interface = device.claim_interface(number).wait().map_err(link_error)?;
        // This resets the data toggles at both ends, which clearing a halt does not on an RP2040.
        interface.set_alt_setting(0).wait().map_err(link_error)?;
        Ok(Self {
            to_bridge: interface.endpoint(out).map_err(link_error)?,
            from_bridge: interface.endpoint(into).map_err(link_error)?,
        })
    }
}

impl Transport for Usb {
    async fn send(&mut self, bytes: &[u8]) -> Result<(), LinkError> {
        self.to_bridge.transfer_blocking(bytes.into(), SEND_TIMEOUT).status.map_err(transfer_error)
    }

    async fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, LinkError> {
        // A read that timed out stays pending, so its bytes are not lost.
        if self.from_bridge.pending() == 0 {
            self.from_bridge.submit(Buffer::new(16 * PACKET));
        }
        let done = self.from_bridge.wait_next_complete(timeout).ok_or(LinkError::Timeout)?;
        done.status.map_err(transfer_error)?;
        Ok(done.buffer.to_vec())
    }
}

fn link_error(error: nusb::Error) -> LinkError {
    let windows_code = error.os_error().filter(|_| cfg!(windows));
    known_error(error.kind(), windows_code).unwrap_or_else(|| LinkError::Other(error.to_string()))
}

fn known_error(kind: ErrorKind, windows_code: Option<u32>) -> Option<LinkError> {
    const ERROR_ACCESS_DENIED: u32 = 5;
    const ERROR_SHARING_VIOLATION: u32 = 32;
    match (kind, windows_code) {
        // WinUSB lets one program open a device, and needs no permission. nusb calls this `Other`.
        (_, Some(ERROR_ACCESS_DENIED | ERROR_SHARING_VIOLATION)) => Some(LinkError::Busy),
        (ErrorKind::PermissionDenied, _) => Some(LinkError::NoPermission),
        (ErrorKind::Busy, _) => Some(LinkError::Busy),
        (ErrorKind::Disconnected, _) => Some(LinkError::Unplugged),
        _ => None,
    }
}

fn transfer_error(error: TransferError) -> LinkError {
    match error {
        TransferError::Disconnected => LinkError::Unplugged,
        TransferError::Cancelled => LinkError::Timeout,
        other => LinkError::Other(other.to_string()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn access_denied_on_windows_means_that_another_program_has_the_bridge() {
        assert_eq!(known_error(ErrorKind::Other, Some(5)), Some(LinkError::Busy));
        assert_eq!(known_error(ErrorKind::Other, Some(31)), None);
        assert_eq!(known_error(ErrorKind::PermissionDenied, None), Some(LinkError::NoPermission));
    }
}
