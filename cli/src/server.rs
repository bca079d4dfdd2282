//! Serves the editor on loopback. It holds the site in memory, so no request can reach a file.

use std::io::IsTerminal;

use anyhow::{Result, anyhow};
use tiny_http::{Header, Response, Server};

/// `files` are names with their bytes. At a terminal it also opens a browser.
pub fn serve(files: &[(impl AsRef<str>, impl AsRef<[u8]>)], port: u16) -> Result<()> {
    let server = Server::http(("127.0.0.1", port))
        .map_err(|error| anyhow!("cannot listen on port {port}: {error}; try --port"))?;
    let url = format!("http://{}/", server.server_addr());
    println!("The editor is at {url}");
    if std::io::stdout().is_terminal() {
        // With no browser here, the address is enough.
        drop(open::that_detached(url));
    }
    for request in server.incoming_requests() {
        let path = request.url().split('?').next().unwrap_or_default().trim_start_matches('/');
        let name = if path.is_empty() { "index.html" } else { path };
        let kind = match name.rsplit('.').next() {
            Some("html") => "text/html; charset=utf-8",
            Some("js") => "text/javascript",
            Some("css") => "text/css",
            Some("svg") => "image/svg+xml",
            Some("json") => "application/json",
            Some("wasm") => "application/wasm",
            _ => "application/octet-stream",
        };
        let file = files.iter().find(|file| file.0.as_ref() == name);
        let response = match (file, Header::from_bytes("Content-Type", kind)) {
            (Some((_, bytes)), Ok(header)) => {
                Response::from_data(bytes.as_ref()).with_header(header)
            }
            _ => Response::from_string("Not found").with_status_code(404),
        };
        // A browser may hang up at any time, or be slow to read.
        std::thread::spawn(|| request.respond(response));
    }
    Ok(())
}
