//! Builds what the scripts in `e2e` need, and runs them.

use std::path::PathBuf;

use anyhow::Result;
use xshell::cmd;

use crate::{Workspace, editor, firmware, install};

pub enum Need {
    Editor,
    Image,
}

/// Builds the native programs and what else is needed. Returns the environment that says where.
pub fn settings(workspace: &Workspace, needs: &[Need]) -> Result<Vec<(&'static str, PathBuf)>> {
    let Workspace { shell, target } = workspace;
    install::node_packages(shell)?;
    cmd!(shell, "cargo build --package glowline --package glowline-sim --bins --examples").run()?;
    let mut settings = vec![("GLOWLINE_BIN", target.join("debug"))];
    for need in needs {
        settings.extend(match need {
            Need::Editor => [
                ("GLOWLINE_SITE", editor::build(workspace)?),
                ("CHROMIUM", install::chromium(shell)?),
            ],
            Need::Image => [
                ("GLOWLINE_UF2", firmware::build(workspace)?),
                ("GLOWLINE_BOOTROM", install::boot_rom(workspace)?),
            ],
        });
    }
    Ok(settings)
}

pub fn npm(
    Workspace { shell, .. }: &Workspace,
    script: &str,
    settings: &[(&str, PathBuf)],
) -> Result<()> {
    Ok(cmd!(shell, "npm run --silent --prefix e2e {script}")
        .envs(settings.iter().cloned())
        .quiet()
        .run()?)
}
