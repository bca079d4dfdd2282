//! A project in the fragment of a link: its JSON, through zlib, in URL-safe Base64. A browser sends
//! no fragment to the server, so the project goes only to those who get the link.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD as BASE64;
use glowline_pattern::project::Project;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

/// How such a fragment begins.
pub const PREFIX: &str = "#project=";
/// Firefox refuses an address of more than 1 MiB.
const MOST_CHARACTERS: usize = 1_000_000;
/// The page unpacks and reads this much without a noticeable pause.
const MOST_JSON_BYTES: usize = 4 << 20;

const DAMAGED: &str = "This link is damaged, or was cut short on its way. Ask for it again, or for the project's file.";
const TOO_LARGE: &str = "This project is too large for a link. Send its file instead.";

/// The error is for the user.
pub fn fragment(project: &Project) -> Result<String, String> {
    project.check().map_err(|problem| problem.to_string())?;
    let json = serde_json::to_vec(project).map_err(|error| error.to_string())?;
    let packed =
        (json.len() <= MOST_JSON_BYTES).then(|| BASE64.encode(compress_to_vec_zlib(&json, 9)));
    let packed = packed.filter(|text| text.len() <= MOST_CHARACTERS).ok_or(TOO_LARGE)?;
    Ok(format!("{PREFIX}{packed}"))
}

/// The error is for the user.
pub fn read(fragment: &str) -> Result<Project, String> {
    // A mail program may take the end of a sentence into the link.
    let packed =
        fragment.strip_prefix(PREFIX).ok_or(DAMAGED)?.trim_end_matches(['.', ',', ')', '=']);
    if packed.len() > MOST_CHARACTERS {
        return Err(TOO_LARGE.into());
    }
    let json = decompress_to_vec_zlib_with_limit(
        &BASE64.decode(packed).or(Err(DAMAGED))?,
        MOST_JSON_BYTES,
    );
    let json =
        json.map_err(
            |error| if error.status == TINFLStatus::HasMoreOutput { TOO_LARGE } else { DAMAGED },
        )?;
    Project::from_json(&json)
        .map_err(|error| format!("The project in this link cannot be opened: {error}."))
}
