//! A folder in which exported C is built.

use std::path::Path;
use std::process::Command;

use glowline_pattern::export::{Format, player_files};
use glowline_pattern::project::Project;
use tempfile::TempDir;

/// The warnings that the player and the exports must not cause.
pub const STRICT: &str = "-Wall -Wextra -Wconversion -Wpedantic -Werror";

pub struct Folder(TempDir);

impl Folder {
    pub fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With a project's export as `lights.h`, and the player as the export configures it.
    pub fn of(project: &Project) -> Self {
        Self::with_header(&super::exported(project, Format::C))
    }

    pub fn with_header(header: &[u8]) -> Self {
        let folder = Self::empty();
        folder.write("lights.h", header);
        player_files(header, &[]).write.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), bytes).unwrap();
    }

    /// Brings in a file, given by its path from the crate.
    pub fn copy(&self, path: &str) {
        std::fs::copy(path, self.0.path().join(Path::new(path).file_name().unwrap())).unwrap();
    }

    /// What a shell script prints, or its errors. `$CC` compiles strictly and with the sanitizers,
    /// and `$TESTS` is the folder of the tests.
    pub fn try_run(&self, script: &str) -> Result<String, String> {
        let sanitizers = "-fsanitize=address,undefined -fno-sanitize-recover=all";
        let output = Command::new("sh")
            .args(["-ec", script])
            .env("CC", format!("cc -std=c99 -I. {STRICT} {sanitizers}"))
            .env("TESTS", Path::new("tests").canonicalize().unwrap())
            .env("ASAN_OPTIONS", "detect_leaks=0")
            .current_dir(&self.0)
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        if output.status.success() { Ok(text(&output.stdout)) } else { Err(text(&output.stderr)) }
    }

    pub fn run(&self, script: &str) -> String {
        self.try_run(script).unwrap_or_else(|errors| panic!("{script}\n{errors}"))
    }
}
