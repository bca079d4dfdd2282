//! How a bridge appears on USB.

/// The vendor id of pid.codes.
///
/// **1209:0001 is for private testing only.** A product that is sold or handed out needs ids of
/// its own. Other test devices share these, so a host trusts only the hello.
pub const VENDOR_ID: u16 = 0x1209;
/// See the warning on [`VENDOR_ID`].
pub const PRODUCT_ID: u16 = 0x0001;
/// The class of the interface whose two bulk endpoints carry the link.
pub const INTERFACE_CLASS: u8 = 0xFF;
/// The size of a bulk packet.
pub const PACKET: usize = 64;
