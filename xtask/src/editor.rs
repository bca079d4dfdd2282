//! Builds the editor into a static site, and serves it.

#[path = "../../cli/src/server.rs"]
mod server;

use std::fs;
use std::path::PathBuf;

use anyhow::Result;
use wasm_bindgen_cli_support::Bindgen;

use crate::Workspace;
use crate::toolchain::{self, WASM};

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
    shell.copy_file("index.html", &site)?;
    let is_served = |file: &PathBuf| file.extension().is_some_and(|extension| extension != "ts");
    let is_project = |file: &PathBuf| file.extension().is_some_and(|extension| extension == "json");
    let mut files = vec![crate::firmware::build(workspace)?, "docs/glow.schema.json".into()];
    files.extend(shell.read_dir("web/static")?.into_iter().filter(is_served));
    files.extend(shell.read_dir("examples")?.into_iter().filter(is_project));
    for file in files {
        shell.copy_file(file, &site)?;
    }
    // What offline.js keeps in the browser.
    let files = shell.read_dir(&site)?;
    let names: Vec<&str> = files.iter().filter_map(|file| file.file_name()?.to_str()).collect();
    shell.write_file(site.join("files.json"), serde_json::to_string(&names)?)?;
    Ok(site)
}

pub fn serve(workspace: &Workspace, port: u16) -> Result<()> {
    let mut files = Vec::new();
    for file in fs::read_dir(build(workspace)?)? {
        let file = file?;
        files.push((file.file_name().to_string_lossy().into_owned(), fs::read(file.path())?));
    }
    server::serve(&files, port)
}
