//! The files of the C player that go beside an exported header. It is given what the folder holds,
//! and says what to write, so that an upgrade replaces the player but never a user's changes.

use super::c_config::{self, Needs};
use super::zip::{self, checksum};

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
    let mut names = SOURCES.iter().map(|(source, _)| *source).chain([c_config::NAME]);
    names.any(|other| other.eq_ignore_ascii_case(name))
}

/// The player for an exported C `header`. `folder` has the name and bytes of each other header in
/// the same folder, and of `glowline.c`.
pub fn player_files(header: &[u8], folder: &[(String, Vec<u8>)]) -> PlayerFiles {
    let is_changed = |&(place, (name, source)): &(usize, (&str, &str))| {
        text_of(folder, name).is_some_and(|text| text != source && !is_released(place, &text))
    };
    let changed = SOURCES.into_iter().enumerate().filter(is_changed);
    let changed: Vec<&str> = changed.map(|(_, (name, _))| name).collect();
    let mut notes = Vec::new();
    if !changed.is_empty() {
        notes.push(format!(
            "the player is kept, since there are changes in {}. For this release's player, move \
             glowline.h and glowline.c away and export again.",
            changed.join(" and ")
        ));
    }

    let others = folder.iter().filter(|(name, _)| !is_player_file(name));
    let config = Needs::stated_in(others.map(|(_, bytes)| &bytes[..]).chain([header])).config();
    let mut write = Vec::new();
    match text_of(folder, c_config::NAME) {
        Some(old) if old == config => {}
        Some(old) if !old.starts_with(c_config::OPENING) => {
            notes.push(format!("{} is your own, and is kept.", c_config::NAME));
        }
        _ => write.push((c_config::NAME, config)),
    }

    // A new config changes the player's size, and a Makefile may watch only the sources.
    let must_rebuild = !write.is_empty();
    let is_due = |&(name, source): &(&str, &str)| match text_of(folder, name) {
        // The two sources only work as a pair.
        Some(text) => changed.is_empty() && (must_rebuild || text != source),
        None => true,
    };
    write.splice(..0, SOURCES.into_iter().filter(is_due).map(|(name, text)| (name, text.into())));
    PlayerFiles { write, note: (!notes.is_empty()).then(|| notes.join(" ")) }
}

/// An exported C `header` under a name, and its player, as one zip.
pub fn zip_with_player(name: &str, header: &[u8]) -> Vec<u8> {
    let name = if is_player_file(name) { "lights.h" } else { name };
    let player = player_files(header, &[]).write.into_iter();
    let player = player.map(|(name, text)| (name.into(), text.into_bytes()));
    zip::pack(&player.chain([(name.into(), header.into())]).collect::<Vec<_>>())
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
