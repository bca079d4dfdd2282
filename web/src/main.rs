//! The Glowline editor's page.

#[cfg(target_arch = "wasm32")]
mod page;

fn main() {
    #[cfg(target_arch = "wasm32")]
    page::mount();
    #[cfg(not(target_arch = "wasm32"))]
    eprintln!("The editor runs in a browser. Start it with `cargo xtask serve`.");
}
