//! The files of the C player that go beside an exported header. It is given what the folder holds,
//! and says what to write, so that an upgrade replaces the player but never a user's changes.

pub(super) const SOURCES: [(&str, &str); 2] = [
    ("glowline.h", include_str!("../../player/glowline.h")),
    ("glowline.c", include_str!("../../player/glowline.c")),
];

/// The length and CRC-32 of each source of each earlier release.
const RELEASED: [[(usize, u32); 2]; 1] = [[(2565, 0xdce76ad7), (10937, 0x9a99b795)]];

/// What to do beside a C export.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlayerFiles {
    /// The files to write, each with its name.
    pub write: Vec<(&'static str, String)>,
    /// What to tell the user, if a file that they changed is kept.
    pub note: Option<String>,
}

/// Whether this is the name of one of the player's files, which an export must not take.
pub fn is_player_file(name: &str) -> bool {
    SOURCES.iter().any(|(source, _)| source.eq_ignore_ascii_case(name))
}

/// The player for an exported C `header`. `folder` has the name and bytes of each other header in
/// the same folder, and of `glowline.c`.
pub fn player_files(_header: &[u8], folder: &[(String, Vec<u8>)]) -> PlayerFiles {
    let mut files = PlayerFiles::default();
    let mut changed = Vec::new();
    for (place, (name, source)) in SOURCES.into_iter().enumerate() {
        match text_of(folder, name) {
            Some(text) if text == source => {}
            Some(text) if !is_released(place, &text) => changed.push(name),
            _ => files.write.push((name, source.into())),
        }
    }
    if !changed.is_empty() {
        // The two sources only work as a pair.
        files.write.retain(|(name, _)| text_of(folder, name).is_none());
        files.note = Some(format!(
            "the player is kept, since there are changes in {}. For this release's player, move \
             glowline.h and glowline.c away and export again.",
            changed.join(" and ")
        ));
    }
    files
}

/// Git may have given a file the line ends of Windows, which is no change.
fn text_of(folder: &[(String, Vec<u8>)], name: &str) -> Option<String> {
    let (_, bytes) = folder.iter().find(|(other, _)| other == name)?;
    Some(String::from_utf8_lossy(bytes).replace("\r\n", "\n"))
}

fn is_released(source: usize, text: &str) -> bool {
    let found = (text.len(), checksum(text.as_bytes()));
    RELEASED.iter().any(|release| release[source] == found)
}

pub(super) fn checksum(bytes: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum()
}
