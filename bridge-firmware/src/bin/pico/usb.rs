//! The USB descriptors.

use embassy_executor::Spawner;
use embassy_rp::Peri;
use embassy_rp::peripherals::USB;
use embassy_rp::usb::Driver;
use embassy_usb::class::cdc_acm::{CdcAcmClass, State};
use embassy_usb::descriptor::capability_type::PLATFORM;
use embassy_usb::{Builder, Config, UsbDevice, msos};
use glowline_protocol::link::usb::{INTERFACE_CLASS, PACKET, PRODUCT_ID, VENDOR_ID};
use static_cell::{ConstStaticCell, StaticCell};

use crate::Irqs;
use crate::port::{Port, Sink, Source, pump};

/// WebUSB's platform capability: a reserved byte, its UUID, version 1.0, the vendor request, and
/// no landing page. Written out because `WebUsb::configure` adds an empty interface.
const WEBUSB: [u8; 21] = [
    0x00, 0x38, 0xB6, 0x08, 0x34, 0xA9, 0x09, 0xA0, 0x47, 0x8B, 0xFD, 0xA0, 0x76, 0x88, 0x15, 0xB6,
    0x65, 0x00, 0x01, 0x01, 0x00,
];

/// The vendor request by which Windows asks for the MS OS 2.0 descriptors.
const MS_OS_REQUEST: u8 = 2;
/// Made for this interface. With it and the WINUSB id, Windows needs no driver.
const INTERFACE_GUID: &[&str] = &["{6C1D5E0A-93B7-4F42-A8D1-47E2B90C35F6}"];

/// Offers the link on a vendor interface and on a serial port, each with its own queues.
pub fn start(
    spawner: Spawner,
    usb: Peri<'static, USB>,
    serial_number: &'static str,
    ports: &'static [Port; 2],
) {
    static BUFFERS: ConstStaticCell<[[u8; 256]; 4]> = ConstStaticCell::new([[0; 256]; 4]);
    static SERIAL: StaticCell<State> = StaticCell::new();
    let [configuration, bos, msos, control] = BUFFERS.take();
    let mut config = Config::new(VENDOR_ID, PRODUCT_ID);
    config.manufacturer = Some("Glowline");
    config.product = Some("Glowline bridge");
    config.serial_number = Some(serial_number);
    config.max_power = 500;
    let mut builder =
        Builder::new(Driver::new(usb, Irqs), config, configuration, bos, msos, control);
    builder.msos_descriptor(msos::windows_version::WIN8_1, MS_OS_REQUEST);

    let mut function = builder.function(INTERFACE_CLASS, 0, 0);
    function.msos_feature(msos::CompatibleIdFeatureDescriptor::new("WINUSB", ""));
    let guid = msos::PropertyData::RegMultiSz(INTERFACE_GUID);
    function
        .msos_feature(msos::RegistryPropertyFeatureDescriptor::new("DeviceInterfaceGUIDs", guid));
    let mut interface = function.interface();
    let mut setting = interface.alt_setting(INTERFACE_CLASS, 0, 0, None);
    setting.bos_capability(PLATFORM, &WEBUSB);
    let from_host = setting.endpoint_bulk_out(None, PACKET as u16);
    let to_host = setting.endpoint_bulk_in(None, PACKET as u16);
    drop(function);
    let (sender, receiver) =
        CdcAcmClass::new(&mut builder, SERIAL.init_with(State::new), PACKET as u16).split();

    // Each task has its own room, and is started once.
    let _ = pump(&ports[0], Source::Vendor(from_host), Sink::Vendor(to_host))
        .map(|task| spawner.spawn(task));
    let _ = pump(&ports[1], Source::Serial(receiver), Sink::Serial(sender))
        .map(|task| spawner.spawn(task));
    let _ = control_requests(builder.build()).map(|task| spawner.spawn(task));
}

#[embassy_executor::task]
async fn control_requests(mut device: UsbDevice<'static, Driver<'static, USB>>) {
    device.run().await
}
