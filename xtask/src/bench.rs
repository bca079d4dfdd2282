//! The benchmarks. Each prints Markdown tables.

use anyhow::Result;
use clap::ValueEnum;
use xshell::cmd;

use crate::Workspace;

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Bench {
    /// Bus clocks against the is31fl3733 crate, program sizes, and the time to compile
    Compiler,
}

pub fn run(workspace: &Workspace, named: &[Bench]) -> Result<()> {
    for bench in if named.is_empty() { Bench::value_variants() } else { named } {
        println!("\n=== {bench:?} ===");
        match bench {
            Bench::Compiler => native(workspace, "compiler")?,
        }
    }
    Ok(())
}

fn native(Workspace { shell, .. }: &Workspace, name: &str) -> Result<()> {
    Ok(cmd!(shell, "cargo bench --quiet --package glowline-pattern --bench {name}").run()?)
}
