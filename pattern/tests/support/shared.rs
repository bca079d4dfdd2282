use std::io::Write;
use std::path::{Path, PathBuf};

/// The files of a folder of other people's data. None, with a word on it, if that is absent.
pub fn shared(folder: &str, extension: &str) -> Vec<PathBuf> {
    let path = Path::new(&std::env::var("CARGO_MANIFEST_DIR").unwrap()).join("../../shared/data");
    let Ok(entries) = path.join(folder).read_dir() else {
        // Past the test harness, which would hide it.
        let _ = writeln!(std::io::stderr(), "SKIPPED: ../shared/data/{folder} is absent");
        return Vec::new();
    };
    let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|found| found == extension));
    files.sort();
    assert!(!files.is_empty());
    files
}
