//! The test suites.

use anyhow::Result;
use clap::ValueEnum;
use xshell::{Cmd, cmd};

use crate::toolchain::{self, THUMB, WASM};
use crate::{Workspace, editor, firmware, install};

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Suite {
    /// rustfmt, clippy on all three targets, ESLint, TypeScript's checker and ShellCheck
    Lint,
    /// The Rust tests
    Rust,
    /// The editor in Chromium
    Browser,
    /// The bridge's image in an RP2040 emulator
    Firmware,
}

const DEFAULT: [Suite; 4] = [Suite::Lint, Suite::Rust, Suite::Browser, Suite::Firmware];

pub fn run(workspace: &Workspace, named: &[Suite]) -> Result<()> {
    for suite in if named.is_empty() { &DEFAULT } else { named } {
        println!("\n=== {suite:?} ===");
        match suite {
            Suite::Lint => lint(workspace)?,
            Suite::Rust => cmd!(workspace.shell, "cargo test --workspace").run()?,
            Suite::Browser => {
                let site = editor::build(workspace)?;
                let chromium = install::chromium(&workspace.shell)?;
                e2e(workspace, "browser")?
                    .env("GLOWLINE_SITE", site)
                    .env("CHROMIUM", chromium)
                    .run()?;
            }
            Suite::Firmware => {
                let (uf2, rom) = (firmware::build(workspace)?, install::boot_rom(workspace)?);
                e2e(workspace, "firmware")?
                    .env("GLOWLINE_UF2", uf2)
                    .env("GLOWLINE_BOOTROM", rom)
                    .run()?;
            }
        }
    }
    Ok(())
}

fn lint(Workspace { shell, .. }: &Workspace) -> Result<()> {
    install::rust_components(shell)?;
    install::programs(shell, &[("shellcheck", "shellcheck")])?;
    install::node_packages(shell)?;
    let deny = ["--", "--deny", "warnings"];
    cmd!(shell, "cargo fmt --all --check").run()?;
    cmd!(shell, "cargo clippy --workspace --all-targets {deny...}").run()?;
    let editor = ["clippy", "--package", "glowline-web", "--target", WASM];
    toolchain::cargo_for(shell, WASM)?.args(editor).args(deny).run()?;
    let image = ["clippy", "--package", "glowline-bridge", "--features", "pico", "--target", THUMB];
    toolchain::cargo_for(shell, THUMB)?.args(image).args(deny).run()?;
    let driver = ["clippy", "--package", "glowline-driver", "--all-features", "--target", THUMB];
    toolchain::cargo_for(shell, THUMB)?.args(driver).args(deny).run()?;
    cmd!(shell, "shellcheck .ci/run xtask/debian-targets.sh").run()?;
    Ok(cmd!(shell, "npm run --silent --prefix e2e lint").run()?)
}

/// An npm script of `e2e`, with the native programs that its tests call.
fn e2e<'a>(Workspace { shell, target }: &'a Workspace, script: &str) -> Result<Cmd<'a>> {
    install::node_packages(shell)?;
    cmd!(shell, "cargo build --package glowline --package glowline-sim --bins --examples").run()?;
    Ok(cmd!(shell, "npm run --silent --prefix e2e {script}")
        .env("GLOWLINE_BIN", target.join("debug")))
}
