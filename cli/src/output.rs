//! Writes what a command makes, to a file or to standard output, and says so. A failure leaves the
//! old file whole, and a project that is replaced is kept beside it.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use glowline_pattern::project::{Project, limits};

/// `println!` that does not panic when the reader has gone, as in `glowline ... | head`.
macro_rules! say {
    ($($text:tt)*) => {{
        use std::io::Write;
        let _ = writeln!(std::io::stdout(), $($text)*);
    }};
}

/// The same for standard error.
macro_rules! tell {
    ($($text:tt)*) => {{
        use std::io::Write;
        let _ = writeln!(std::io::stderr(), $($text)*);
    }};
}
pub(crate) use {say, tell};

/// The path that means standard output.
const STDOUT: &str = "-";

/// Writes a file, or standard output for `-`.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    write_keeping(path, bytes, |old| could_be_project(path, old))
}

/// Writes a project. What it replaces is most likely one too, however damaged, and is kept.
pub fn write_project(path: &Path, project: &Project) -> Result<()> {
    write_keeping(path, project.to_json().as_bytes(), |old| !old.is_empty())
}

/// Writes to standard output, and fails unless all arrived or the reader wanted no more.
pub fn print(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout();
    let is_legible = !stdout.is_terminal() || str::from_utf8(bytes).is_ok();
    ensure!(is_legible, "this is not text, and would garble the terminal; give -o a file");
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// Whether a path is standard output or some other device or pipe, which takes one file alone.
pub fn is_stream(path: &Path) -> bool {
    let is_device = fs::metadata(path).is_ok_and(|meta| !meta.is_file() && !meta.is_dir());
    is_stdout(path) || is_device
}

/// Prints a message for the user, and keeps it out of what is being written to `path`.
pub fn say_beside(path: &Path, message: impl Display) {
    if is_stdout(path) {
        tell!("{message}");
    } else {
        say!("{message}");
    }
}

/// Says what was written, unless the user has it on standard output.
pub fn say_wrote(path: &Path, what: impl Display) {
    if !is_stdout(path) {
        say!("Wrote {}{what}.", path.display());
    }
}

/// Keeps a command from replacing its own input with something of another kind.
pub fn ensure_distinct(input: &Path, output: &Path) -> Result<()> {
    let same = fs::canonicalize(output)
        .is_ok_and(|output| fs::canonicalize(input).is_ok_and(|input| input == output));
    ensure!(!same || is_stream(output), "{} is the input; give -o another file", output.display());
    Ok(())
}

/// The name for a project that is written to `path`: the file's, up to its first dot.
pub fn project_name(path: &Path) -> String {
    let name = path.file_name().filter(|_| !is_stream(path)).unwrap_or_default().to_string_lossy();
    name.split('.').find(|part| !part.is_empty()).unwrap_or("Untitled").to_owned()
}

fn is_stdout(path: &Path) -> bool {
    [STDOUT, "/dev/stdout", "/dev/fd/1"].iter().any(|name| path.as_os_str() == *name)
}

fn write_keeping(
    path: &Path,
    bytes: &[u8],
    is_worth_keeping: impl Fn(&[u8]) -> bool,
) -> Result<()> {
    let cannot_write = || format!("cannot write {}", path.display());
    if is_stdout(path) {
        return print(bytes);
    } else if is_stream(path) {
        return fs::write(path, bytes).with_context(cannot_write);
    }
    let could_open = |meta: fs::Metadata| meta.is_file() && meta.len() <= limits::FILE_BYTES as u64;
    if fs::metadata(path).is_ok_and(could_open) {
        let old = fs::read(path).with_context(cannot_write)?;
        if old != bytes && is_worth_keeping(&old) {
            back_up(path, &old)
                .with_context(|| format!("cannot keep the old {}", path.display()))?;
        }
    }
    replace(path, bytes, path).with_context(cannot_write)
}

/// Nothing else that a command writes is JSON, so even a damaged project is easy to tell.
fn could_be_project(path: &Path, bytes: &[u8]) -> bool {
    let first_sign = bytes.iter().take(1000).find(|byte| byte.is_ascii_graphic());
    let is_named_json = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("json"));
    first_sign == Some(&b'{') || (is_named_json && first_sign.is_some())
}

/// Keeps the `old` content of `path` as NAME.bak. An earlier backup moves on to NAME.1.bak, or to
/// the next number that is free.
fn back_up(path: &Path, old: &[u8]) -> io::Result<()> {
    let with_ending = |ending: &str| {
        let mut name = path.as_os_str().to_owned();
        name.push(ending);
        PathBuf::from(name)
    };
    let is_taken = |path: &PathBuf| fs::symlink_metadata(path).is_ok();
    let backup = with_ending(".bak");
    if is_taken(&backup) && !fs::read(&backup).is_ok_and(|earlier| earlier == old) {
        let mut names = (1_u32..).map(|number| with_ending(&format!(".{number}.bak")));
        let free = names.find(|name| !is_taken(name)).unwrap_or_default();
        fs::rename(&backup, &free)?;
        tell!("note: the earlier backup is now {}.", free.display());
    }
    replace(&backup, old, path)?;
    tell!("note: the old {} is kept as {}.", path.display(), backup.display());
    Ok(())
}

/// Replaces a file all at once, with the permissions that `like` has if it exists.
fn replace(path: &Path, bytes: &[u8], like: &Path) -> io::Result<()> {
    // Through a symbolic link, it is the link's target that is replaced.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?;
    if let Some(meta) = fs::metadata(like).ok().filter(fs::Metadata::is_file) {
        file.as_file().set_permissions(meta.permissions())?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}
