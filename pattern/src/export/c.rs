//! A C header: the program, and plain tables for the patterns that the chips play alone.

use glowline_sim::Transfer;

use super::c_player::checksum;
use super::names::{array, identifier, literals, of_patterns};
use super::{ExportError, Span, Take};
use crate::Compiled;
use crate::disasm::Decoder;
use crate::project::{Plays, Project};

pub(super) fn write(project: &Project, compiled: &Compiled) -> Result<Vec<u8>, ExportError> {
    let (lower, patterns) = (identifier(&project.name, "lights"), of_patterns(project));
    let (upper, khz) = (lower.to_uppercase(), project.board.bus_khz);
    let chips: String = project.board.chips.iter().map(|chip| format!(" *   {chip}\n")).collect();
    let constants: String = patterns
        .iter()
        .map(|name| format!("    {upper}_PATTERN_{},\n", name.to_uppercase()))
        .collect();
    let names: String = project
        .patterns
        .iter()
        .map(|pattern| format!("    {},\n", string(&pattern.name)))
        .collect();
    let (program, mut tables) = (array(&compiled.program), String::new());
    for (place, name) in patterns.iter().enumerate() {
        if let Some(transfers) = silent_start(project, compiled, place)? {
            tables += &format!(
                "\nstatic const uint8_t {lower}_writes_{name}[] GLOWLINE_DATA = {{\n{}    0\n}};\n",
                table(&transfers)
            );
        }
    }
    if !tables.is_empty() {
        tables.insert_str(0, TABLES);
    }
    // The guard is this export's own, so that another of the same name is not skipped in silence.
    let guard = format!("{upper}_{:08X}_H", checksum(&compiled.program));
    let text = format!(
        "/* Exported by Glowline, for a bus at {khz} kHz with:
{chips} * Give {lower}_program to glow_init, which is in glowline.h. */
#ifndef {guard}
#define {guard}

#ifdef {upper}_EXPORTED_H
#error \"Two exports have the same project name. Rename one project, and export it again.\"
#endif
#define {upper}_EXPORTED_H

#include <stdint.h>

#ifndef GLOWLINE_DATA
#ifdef __GNUC__
#define GLOWLINE_DATA __attribute__((unused))
#else
#define GLOWLINE_DATA
#endif
#endif

enum {lower}_pattern {{
{constants}    {upper}_PATTERNS
}};

static const char *const {lower}_names[] GLOWLINE_DATA = {{
{names}}};

static const uint8_t {lower}_program[] GLOWLINE_DATA = {{
{program}}};
{tables}
#endif
"
    );
    Ok(text.into_bytes())
}

const TABLES: &str = "
/* These patterns run wholly in the chips, and need no player. Each table sets the chips up from any
 * state. A row is an address, a count of bytes to write, a count to read and discard, and the bytes:
 *
 *     for (const uint8_t *row = table; row[0]; row += 3 + row[1])
 *         i2c_transfer(row[0], row + 3, row[1], row[2]);
 */";

/// The transfers that start a pattern, if it never needs another.
fn silent_start(
    project: &Project,
    compiled: &Compiled,
    pattern: usize,
) -> Result<Option<Vec<Transfer>>, ExportError> {
    let design = &project.patterns[pattern];
    if matches!(design.plays, Plays::Loop { end_ms, .. } if end_ms < design.length_ms) {
        return Ok(None);
    }
    let Take { mut playback, duration_ms, .. } =
        Take::new(project, compiled, Span { pattern, duration_ms: Some(design.total_ms()) })?;
    playback.bus().record();
    playback.seek(0)?;
    let start = playback.bus().take_transfers();
    while let Some(due) = playback.next_due().filter(|&due| due <= 2 * duration_ms) {
        playback.seek(due)?;
        if !playback.bus().take_transfers().is_empty() {
            return Ok(None);
        }
    }
    Ok(Some(start))
}

fn table(transfers: &[Transfer]) -> String {
    let (mut decoder, mut text) = (Decoder::default(), String::new());
    for (place, transfer) in transfers.iter().enumerate().filter(|(_, transfer)| !transfer.read) {
        let reads =
            transfers.get(place + 1).filter(|next| next.read).map_or(0, |next| next.data.len());
        let ([names, _], count) = (decoder.describe(transfer), transfer.data.len());
        let head = format!("0x{:02X}, {count}, {reads},", transfer.address);
        text += &match count {
            ..=8 => format!("    {head} {} /* {names} */\n", literals(&transfer.data)),
            _ => format!("    {head} /* {names} */\n{}", array(&transfer.data)),
        };
    }
    text
}

/// Octal escapes end after three digits, whatever follows. `?` could begin a trigraph.
fn string(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b' '..=b'~' if !b"\"\\?".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.bytes().map(escape).collect::<String>())
}
