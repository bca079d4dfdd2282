//! Rewrites HJSON as JSON, line for line, so that `serde_json` reads it and names the right line.
//!
//! QMK reads its `.json` files as HJSON, so they may have comments, bare words, and commas too few
//! or one too many. `deser-hjson` would do, but it has no limit on nesting and panics on some cuts.

/// Faults are passed on, for the JSON parser to report.
pub(super) fn to_json(text: &str) -> String {
    let (mut json, mut rest) = (String::with_capacity(text.len()), text);
    let mut open_brackets = Vec::new();
    let (mut after_value, mut after_colon, mut after_comma) = (false, false, false);
    loop {
        let gap = gap_len(rest);
        json.extend(rest[..gap].matches('\n'));
        rest = &rest[gap..];
        let Some(sign) = rest.chars().next() else { return json };
        let mut length = 1;
        match sign {
            ',' if after_value && !after_comma => after_comma = true,
            ',' | ':' => {
                json.extend(after_comma.then_some(',').into_iter().chain([sign]));
                (after_value, after_colon, after_comma) = (false, sign == ':', false);
            }
            '}' | ']' => {
                json.push(sign);
                open_brackets.pop();
                (after_value, after_colon, after_comma) = (true, false, false);
            }
            _ => {
                json.extend(after_value.then_some(','));
                after_value = !matches!(sign, '{' | '[');
                if after_value {
                    let is_key = open_brackets.last() == Some(&'{') && !after_colon;
                    length = copy_scalar(rest, is_key, &mut json);
                } else {
                    json.push(sign);
                    open_brackets.push(sign);
                }
                (after_colon, after_comma) = (false, false);
            }
        }
        rest = &rest[length..];
    }
}

/// The bytes of spaces and comments that a text begins with.
pub(super) fn gap_len(text: &str) -> usize {
    let mut rest = text.trim_start();
    loop {
        let end = match rest.as_bytes() {
            [b'#', ..] | [b'/', b'/', ..] => rest.find(['\n', '\r']),
            [b'/', b'*', ..] => rest[2..].find("*/").map(|at| at + 4),
            _ => return text.len() - rest.len(),
        };
        rest = rest[end.unwrap_or(rest.len())..].trim_start();
    }
}

/// Copies the key, number or string that `text` begins with. Returns its length there.
fn copy_scalar(text: &str, is_key: bool, json: &mut String) -> usize {
    let until = |ends: &[char]| &text[..text.find(ends).unwrap_or(text.len())];
    let quoted = |word: &str| serde_json::Value::from(word.trim()).to_string();
    if let Some(rest) = text.strip_prefix("'''") {
        let (lines, after) = rest.split_once("'''").unwrap_or((rest, ""));
        *json += &quoted(lines);
        json.extend(lines.matches('\n'));
        return text.len() - after.len();
    } else if text.starts_with(['"', '\'']) {
        let mut is_escaped = false;
        let closes = |byte: u8| {
            let closes = byte == text.as_bytes()[0] && !is_escaped;
            is_escaped = byte == b'\\' && !is_escaped;
            closes
        };
        let length = text[1..].bytes().position(closes).map_or(text.len(), |at| at + 2);
        match text[..length].strip_prefix('\'') {
            Some(inner) => *json += &quoted(inner.trim_end_matches('\'')),
            None => *json += &text[..length],
        }
        return length;
    }
    let word = until(&[',', ']', '}', '#', '/', ' ', '\t', '\n', '\r']);
    let is_number = word.parse::<serde_json::Number>().is_ok();
    if !is_key && (is_number || matches!(word, "true" | "false" | "null")) {
        // Scripts write whole numbers as 1.0.
        *json += word.strip_suffix(".0").unwrap_or(word);
        return word.len();
    }
    // A bare string runs to the end of its line.
    let word = if is_key { until(&[':', '\n', '\r']) } else { until(&['\n', '\r']) };
    *json += &quoted(word);
    word.len()
}
