//! The one place where a file's bytes become text. It needs no tables, which would add a tenth to
//! the editor's download.

use std::borrow::Cow;

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark. On anything else it gives the
/// number of the first line that it cannot read.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, usize> {
    match bytes {
        [0xFF, 0xFE, rest @ ..] | rest @ [1..=255, 0, ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] | rest @ [0, 1..=255, ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => {
            str::from_utf8(rest).map(Cow::from).map_err(|error| {
                rest[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count() + 1
            })
        }
    }
}

/// The same, with any other bytes taken as Latin-1. That suits files whose meaning is in ASCII: the
/// legacy code pages agree on that. The ``` lines around text that was copied from Markdown are left empty.
pub(crate) fn decode_any(bytes: &[u8]) -> Cow<'_, str> {
    let text = decode(bytes).unwrap_or_else(|_| bytes.iter().copied().map(char::from).collect());
    if !text.contains("```") {
        return text;
    }
    let lines = text.split_inclusive('\n');
    lines.map(|line| if line.starts_with("```") { "\n" } else { line }).collect()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Cow<'static, str>, usize> {
    let (pairs, odd) = bytes.as_chunks();
    let letters = char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok);
    let mut text = String::new();
    for letter in letters.chain(odd.iter().map(|_| None)) {
        text.push(letter.ok_or_else(|| text.matches('\n').count() + 1)?);
    }
    Ok(text.into())
}
