//! Reads the files that a command is given, with errors that name them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use glowline_pattern::project::{Project, limits};
use glowline_protocol::program::MAGIC;

pub fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let most = limits::FILE_BYTES as u64;
    let file = File::open(path).with_context(|| format!("cannot open {}", path.display()))?;
    let too_large = || format!("{} is larger than {} MiB", path.display(), most >> 20);
    ensure!(file.metadata().map_or(0, |meta| meta.len()) <= most, too_large());
    let length = file.take(most + 1).read_to_end(&mut bytes);
    let length = length.with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(length as u64 <= most, too_large());
    Ok(bytes)
}

pub fn read_project(path: &Path) -> Result<Project> {
    let bytes = read(path)?;
    ensure!(
        !bytes.starts_with(&MAGIC),
        "{} is a compiled program, and this needs its project; play, save and disasm take a program",
        path.display()
    );
    Project::from_json(&bytes).with_context(|| path.display().to_string())
}
