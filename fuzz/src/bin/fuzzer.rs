//! Runs the target that `GLOWLINE_FUZZ` names.
#![no_main]

use std::sync::LazyLock;

use glowline_fuzz::{TARGETS, Target};

static TARGET: LazyLock<Target> = LazyLock::new(|| {
    let name = std::env::var("GLOWLINE_FUZZ").unwrap_or_default();
    TARGETS.into_iter().find(|target| target.name == name).expect("GLOWLINE_FUZZ names a target")
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    (TARGET.run)(bytes);
});
