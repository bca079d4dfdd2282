//! `--i2c` on paths that are no bus. `e2e/usb/i2c.test.js` has the tests with one.
#![cfg(target_os = "linux")]

mod support;

use support::Folder;

#[test]
fn a_path_that_is_no_bus_gets_its_remedy_and_is_left_as_it_was() {
    let folder = Folder::new();
    let missing = folder.error("scan --i2c i2c-9");
    assert!(missing.contains("there is no bus i2c-9\n") && missing.contains("modprobe i2c-dev"));

    folder.write("notes.txt", "keep this");
    folder.ok("new 3196a-rgb -o lamp.json");
    for command in ["scan", "play lamp.json", "diagnose --address 0x50"] {
        let error = folder.error(&format!("{command} --i2c notes.txt"));
        assert!(error.contains("notes.txt is not an I2C bus"), "{error}");
    }
    assert_eq!(std::fs::read(folder.path("notes.txt")).unwrap(), b"keep this");
    assert!(folder.error("diagnose --i2c notes.txt").contains("--address"));
}
