//! What a bridge has saved must play under every later firmware.

use std::time::Duration;

use glowline_bridge::VirtualBridge;

#[test]
fn flash_of_version_1_plays_its_pattern_at_power_up() {
    let (bridge, image) = (
        VirtualBridge::new([0x50, 0x64, 0x74]),
        include_bytes!("../../pattern/tests/frozen/v1-flash.bin"),
    );
    bridge.with_flash(|flash| flash[..image.len()].copy_from_slice(image));
    bridge.power_cycle();
    // Its last pattern gives OUT1 the values 1 and 200. At a gamma of 2.4 and 90 %, those are 0 and 128.
    let mut duties = Vec::new();
    for _ in 0..20 {
        bridge.run_until(bridge.bus().now() + Duration::from_millis(5));
        duties.push(bridge.bus().chip(0x64).unwrap().register(0, 0x07).unwrap());
    }
    duties.dedup();
    assert_eq!(duties[..4], [0, 128, 0, 128]);
}
