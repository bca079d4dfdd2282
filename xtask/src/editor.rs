//! Builds the editor into a static site, and serves it.

#[path = "../../cli/src/server.rs"]
mod server;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result, ensure};
use sha2::{Digest, Sha256};
use wasm_bindgen_cli_support::Bindgen;

use crate::Workspace;
use crate::toolchain::{self, WASM};

const PAGE: &str = "index.html";
/// What people link to or download, and the service worker, which a browser knows by its address.
const PLAIN_NAMES: [&str; 4] = [PAGE, "offline.js", "glow.schema.json", "glowline-bridge.uf2"];

/// Returns the folder of the site, which has no subfolders.
pub fn build(workspace: &Workspace) -> Result<PathBuf> {
    let Workspace { shell, target } = workspace;
    let build = ["build", "--package", "glowline-web", "--profile", "editor", "--target", WASM];
    toolchain::cargo_for(shell, WASM)?.args(build).run()?;
    let site = target.join("site");
    shell.remove_path(&site)?;
    Bindgen::new()
        .input_path(target.join(WASM).join("editor/glowline-web.wasm"))
        .out_name("editor")
        .web(true)?
        .omit_default_module_path(false)
        .typescript(false)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(&site)?;
    let mut styles = String::new();
    for sheet in shell.read_dir("web/style")? {
        styles += &shell.read_file(sheet)?;
    }
    shell.write_file(site.join("editor.css"), styles)?;
    shell.copy_file(PAGE, &site)?;
    let is_served = |file: &PathBuf| file.extension().is_some_and(|extension| extension != "ts");
    let is_project = |file: &PathBuf| file.extension().is_some_and(|extension| extension == "json");
    let mut files = vec![crate::firmware::build(workspace)?, "docs/glow.schema.json".into()];
    files.extend(shell.read_dir("web/static")?.into_iter().filter(is_served));
    files.extend(shell.read_dir("examples")?.into_iter().filter(is_project));
    for file in files {
        shell.copy_file(file, &site)?;
    }
    name_by_content(&site)?;
    Ok(site)
}

/// Puts a digest into the names of the site's files, and those names into the files that mention
/// them. The page gets the whole list, for the editor's own requests and for `offline.js`.
fn name_by_content(site: &Path) -> Result<()> {
    let mut files = read_site(site)?;
    // A file comes after all that it mentions.
    files.sort_by_key(|(name, _)| {
        (name == PAGE, name.ends_with(".js"), name != "editor.js", name.clone())
    });
    let mut names = BTreeMap::<String, String>::new();
    for (name, mut bytes) in files {
        if name == PAGE || name.ends_with(".js") {
            let mut text = String::from_utf8(bytes)?;
            for (old, new) in &names {
                for before in ["'", "'./", "\""] {
                    let after = &before[..1];
                    text = text.replace(
                        &format!("{before}{old}{after}"),
                        &format!("{before}{new}{after}"),
                    );
                }
            }
            let list = format!("id=\"files\">{}", serde_json::to_string(&names)?);
            bytes = text.replace("id=\"files\">{}", &list).into_bytes();
        }
        let digest = &format!("{:x}", Sha256::digest(&bytes))[..server::DIGEST_DIGITS];
        let is_plain = PLAIN_NAMES.contains(&name.as_str());
        let new =
            if is_plain { name.clone() } else { name.replacen('.', &format!(".{digest}."), 1) };
        fs::remove_file(site.join(&name))?;
        fs::write(site.join(&new), bytes)?;
        names.insert(name, new);
    }
    Ok(())
}

pub fn serve(site: &Path, port: u16, path: &str) -> Result<()> {
    ensure!(path.starts_with('/') && path.ends_with('/'), "--path begins and ends with a slash");
    server::serve(read_site(site)?, port, path)
}

/// Each file's name and bytes.
fn read_site(site: &Path) -> Result<Vec<(String, Vec<u8>)>> {
    let read = |file: io::Result<fs::DirEntry>| {
        let file = file?;
        Ok((file.file_name().to_string_lossy().into_owned(), fs::read(file.path())?))
    };
    let files: io::Result<_> = fs::read_dir(site).and_then(|files| files.map(read).collect());
    files.with_context(|| format!("cannot read the site in {}", site.display()))
}
