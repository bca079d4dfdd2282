//! Runs the fuzz targets under libFuzzer, on the stable toolchain.

use anyhow::Result;
use xshell::cmd;

use crate::Workspace;

/// The coverage that libFuzzer is guided by. An overflow counts as a crash.
const FLAGS: &str = "-Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4 \
    -Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table \
    -Cllvm-args=-sanitizer-coverage-trace-compares -Cdebug-assertions --cfg=fuzzing";

pub fn run(Workspace { shell, target }: &Workspace, seconds: u32, named: &[String]) -> Result<()> {
    // With a target given, build scripts do not get the flags.
    let (host, folder) = (cmd!(shell, "rustc --print host-tuple").read()?, target.join("fuzz"));
    cmd!(shell, "cargo run --quiet --package glowline-fuzz --bin seeds -- {folder}").run()?;
    let build = cmd!(
        shell,
        "cargo build --release --package glowline-fuzz --bin fuzzer --features libfuzzer --target {host}"
    );
    build.env("RUSTFLAGS", FLAGS).run()?;
    let (fuzzer, seconds) = (target.join(host).join("release/fuzzer"), seconds.to_string());
    for corpus in shell.read_dir(&folder)?.into_iter().filter(|path| path.is_dir()) {
        let name = corpus.file_name().unwrap_or_default().to_string_lossy().into_owned();
        if named.is_empty() || named.contains(&name) {
            let run = cmd!(
                shell,
                "{fuzzer} -max_total_time={seconds} -timeout=20 -verbosity=0 -print_final_stats=1 -artifact_prefix={corpus}- {corpus}"
            );
            run.env("GLOWLINE_FUZZ", name).run()?;
        }
    }
    Ok(())
}
