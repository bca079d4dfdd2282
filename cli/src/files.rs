//! Reading and writing files, with errors that name them.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use glowline_pattern::project::{Project, limits};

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
    Project::from_json(&read(path)?).with_context(|| path.display().to_string())
}

/// Replaces a file all at once, so that a failure leaves the old one whole.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, bytes).with_context(|| format!("cannot write {}", path.display()))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    // A device or a pipe, such as /dev/stdout, is written to and stays what it is.
    if existing.as_ref().is_some_and(|meta| !meta.is_file()) {
        return fs::write(path, bytes);
    }
    // Through a symbolic link, it is the link's target that is replaced.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?;
    if let Some(meta) = existing {
        file.as_file().set_permissions(meta.permissions())?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}

/// Keeps a command from replacing its own input with something of another kind.
pub fn ensure_distinct(input: &Path, output: &Path) -> Result<()> {
    let same = fs::canonicalize(output)
        .is_ok_and(|output| fs::canonicalize(input).is_ok_and(|input| input == output));
    ensure!(!same, "{} is the input; give -o another file", output.display());
    Ok(())
}

/// A file's name up to its first dot.
pub fn stem(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.split('.').find(|part| !part.is_empty()).unwrap_or("Untitled").to_owned()
}
