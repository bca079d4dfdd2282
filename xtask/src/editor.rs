//! Builds the editor into a static site, and serves it.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use tiny_http::{Header, Response, Server};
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
    let mut files = vec![crate::firmware::build(workspace)?];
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

pub fn serve(site: &Path, port: u16) -> Result<()> {
    let server = Server::http(("127.0.0.1", port))
        .map_err(|error| anyhow!("cannot listen on port {port}: {error}; try --port"))?;
    println!("The editor is at http://{}/", server.server_addr());
    for request in server.incoming_requests() {
        let path = request.url().split('?').next().unwrap_or_default().trim_start_matches('/');
        let name = if path.is_empty() { "index.html" } else { path };
        let file = fs::read_dir(site)?.flatten().find(|entry| entry.file_name() == name);
        let kind = match name.rsplit('.').next() {
            Some("html") => "text/html; charset=utf-8",
            Some("js") => "text/javascript",
            Some("css") => "text/css",
            Some("svg") => "image/svg+xml",
            Some("wasm") => "application/wasm",
            _ => "application/octet-stream",
        };
        let response = match (file, Header::from_bytes("Content-Type", kind)) {
            (Some(file), Ok(header)) => {
                Response::from_data(fs::read(file.path())?).with_header(header)
            }
            _ => Response::from_string("Not found").with_status_code(404),
        };
        // A browser may hang up at any time.
        let _ = request.respond(response);
    }
    Ok(())
}
