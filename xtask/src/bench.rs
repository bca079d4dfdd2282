//! The benchmarks. Each prints Markdown tables.

use anyhow::Result;
use clap::ValueEnum;
use xshell::cmd;

use crate::e2e::{Need, npm, settings};
use crate::{Workspace, firmware, install};

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Bench {
    /// Bus clocks against the is31fl3733 crate, program sizes, and the time to compile
    Compiler,
    /// The time and memory of imports, and the size of the C player
    Files,
    /// The size of the bridge's image, and its timing in the emulator
    Firmware,
    /// The editor's speed, size and memory in Chromium. It takes twelve minutes
    Editor,
}

pub fn run(workspace: &Workspace, named: &[Bench]) -> Result<()> {
    for bench in if named.is_empty() { Bench::value_variants() } else { named } {
        println!("\n=== {bench:?} ===");
        match bench {
            Bench::Compiler => native(workspace, "compiler")?,
            Bench::Files => {
                let tools = [("zstd", "zstd"), ("arm-none-eabi-gcc", "gcc-arm-none-eabi")];
                install::programs(&workspace.shell, &tools)?;
                native(workspace, "files")?;
                c_player(workspace)?;
            }
            Bench::Editor => {
                npm(workspace, "bench-editor", &settings(workspace, &[Need::Editor])?)?
            }
            Bench::Firmware => {
                let settings = settings(workspace, &[Need::Image])?;
                println!("| Emulated bridge | Figure |\n|---|---|");
                firmware::print_sizes(workspace)?;
                npm(workspace, "bench-firmware", &settings)?;
            }
        }
    }
    Ok(())
}

fn native(Workspace { shell, .. }: &Workspace, name: &str) -> Result<()> {
    Ok(cmd!(shell, "cargo bench --quiet --package glowline-pattern --bench {name}").run()?)
}

fn c_player(Workspace { shell, target }: &Workspace) -> Result<()> {
    let (object, flags) = (
        target.join("glowline-player.o"),
        ["-mcpu=cortex-m0", "-Os", "-ffreestanding", "-std=c99"],
    );
    cmd!(shell, "arm-none-eabi-gcc {flags...} -c pattern/player/glowline.c -o {object}")
        .quiet()
        .run()?;
    let sizes = cmd!(shell, "arm-none-eabi-size {object}").read()?;
    let text = sizes.lines().last().and_then(|line| line.split_whitespace().next()).unwrap_or("?");
    println!(
        "| The C player for a Cortex-M0, by GCC at -Os, without libgcc's division and multiplication | {text} bytes |"
    );
    Ok(())
}
