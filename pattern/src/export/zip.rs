//! Packs a few small files as an uncompressed zip. The layout is that of PKWARE's APPNOTE, 4.3.

/// Version 2.0 of the format, which has folders.
const VERSION: u16 = 20;
/// The flag for names in UTF-8.
const UTF_8: u16 = 1 << 11;
/// The first of January 1980, so that an export is the same each time.
const DATE: u16 = 1 << 5 | 1;

/// Each file is given with its path, in which `/` separates folders.
pub(super) fn pack(files: &[(String, Vec<u8>)]) -> Vec<u8> {
    let (mut zip, mut directory) = (Vec::new(), Vec::new());
    for (path, bytes) in files {
        let (offset, description) = (zip.len() as u32, describe(path, bytes));
        zip.extend([b"PK\x03\x04", &description[..], path.as_bytes(), bytes].concat());

        directory.extend(b"PK\x01\x02");
        directory.extend(VERSION.to_le_bytes());
        directory.extend(description);
        directory.extend([0; 10]); // No comment, the first disk, and no attributes.
        directory.extend(offset.to_le_bytes());
        directory.extend(path.as_bytes());
    }
    let (count, length, offset) = (files.len() as u16, directory.len() as u32, zip.len() as u32);
    zip.extend(directory);
    zip.extend(b"PK\x05\x06");
    zip.extend([0, 0, count, count].map(u16::to_le_bytes).concat()); // All is on the first disk.
    zip.extend([length, offset].map(u32::to_le_bytes).concat());
    zip.extend([0; 2]); // No comment.
    zip
}

/// The fields that a file's own header and its entry in the directory share.
fn describe(path: &str, bytes: &[u8]) -> Vec<u8> {
    let (stored, midnight, no_extra_field, length) = (0, 0, 0, bytes.len() as u32);
    [
        [VERSION, UTF_8, stored, midnight, DATE].map(u16::to_le_bytes).concat(),
        [checksum(bytes), length, length].map(u32::to_le_bytes).concat(),
        [path.len() as u16, no_extra_field].map(u16::to_le_bytes).concat(),
    ]
    .concat()
}

/// The CRC-32 of a zip.
pub(super) fn checksum(bytes: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum()
}
