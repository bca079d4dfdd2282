//! Finds a compiler for the two cross targets.

use std::path::Path;

use anyhow::{Context, Result};
use xshell::{Cmd, Shell, cmd};

pub const WASM: &str = "wasm32-unknown-unknown";
pub const THUMB: &str = "thumbv6m-none-eabi";

/// The toolchain that `debian-targets.sh` registers.
const FALLBACK: &str = "debian";

/// `cargo` for a cross target, which is installed if it is missing.
pub fn cargo_for<'a>(shell: &'a Shell, target: &str) -> Result<Cmd<'a>> {
    if has_target(cmd!(shell, "rustc"), target) {
        return Ok(cmd!(shell, "cargo"));
    }
    if !has_target(cmd!(shell, "rustup run {FALLBACK} rustc"), target) {
        println!("Installing the Rust target {target} with rustup.");
        if cmd!(shell, "rustup target add {target}").quiet().ignore_stderr().run().is_ok() {
            return Ok(cmd!(shell, "cargo"));
        }
        println!("rustup cannot fetch it. Building both targets from Debian's packages instead.");
        crate::install::as_root(shell, "bash").arg("xtask/debian-targets.sh").run().context(
            "neither rustup nor Debian's packages gave the targets; \
             run `rustup target add wasm32-unknown-unknown thumbv6m-none-eabi` to see why",
        )?;
        cmd!(shell, "rustup toolchain link {FALLBACK} /usr").run()?;
    }
    Ok(cmd!(shell, "rustup run {FALLBACK} cargo"))
}

fn has_target(rustc: Cmd, target: &str) -> bool {
    let folder =
        rustc.args(["--print", "target-libdir", "--target", target]).ignore_stderr().read();
    folder.is_ok_and(|folder| Path::new(&folder).is_dir())
}
