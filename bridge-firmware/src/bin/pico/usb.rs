//! The USB descriptors.

use embassy_rp::Peri;
use embassy_rp::peripherals::USB;
use embassy_rp::usb::{Driver, Endpoint, In, Out};
use embassy_usb::descriptor::capability_type::PLATFORM;
use embassy_usb::{Builder, Config, UsbDevice};
use glowline_protocol::link::usb::{INTERFACE_CLASS, PACKET, PRODUCT_ID, VENDOR_ID};
use static_cell::ConstStaticCell;

use crate::Irqs;

/// WebUSB's platform capability: a reserved byte, its UUID, version 1.0, the vendor request, and
/// no landing page. Written out because `WebUsb::configure` adds an empty interface.
const WEBUSB: [u8; 21] = [
    0x00, 0x38, 0xB6, 0x08, 0x34, 0xA9, 0x09, 0xA0, 0x47, 0x8B, 0xFD, 0xA0, 0x76, 0x88, 0x15, 0xB6,
    0x65, 0x00, 0x01, 0x01, 0x00,
];

type Device = UsbDevice<'static, Driver<'static, USB>>;

pub fn build(
    usb: Peri<'static, USB>,
) -> (Device, Endpoint<'static, USB, Out>, Endpoint<'static, USB, In>) {
    static BUFFERS: ConstStaticCell<[[u8; 256]; 4]> = ConstStaticCell::new([[0; 256]; 4]);
    let [configuration, bos, msos, control] = BUFFERS.take();
    let mut config = Config::new(VENDOR_ID, PRODUCT_ID);
    config.manufacturer = Some("Glowline");
    config.product = Some("Glowline bridge");
    let mut builder =
        Builder::new(Driver::new(usb, Irqs), config, configuration, bos, msos, control);

    let mut function = builder.function(INTERFACE_CLASS, 0, 0);
    let mut interface = function.interface();
    let mut setting = interface.alt_setting(INTERFACE_CLASS, 0, 0, None);
    setting.bos_capability(PLATFORM, &WEBUSB);
    let from_host = setting.endpoint_bulk_out(None, PACKET as u16);
    let to_host = setting.endpoint_bulk_in(None, PACKET as u16);
    drop(function);
    (builder.build(), from_host, to_host)
}
