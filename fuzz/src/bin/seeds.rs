//! Writes each target's seeds to a folder of its name, within the folder that is given.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let root = PathBuf::from(env::args_os().nth(1).unwrap_or_default());
    for target in glowline_fuzz::TARGETS {
        fs::create_dir_all(root.join(target.name))?;
        for (number, seed) in (target.seeds)().iter().enumerate() {
            fs::write(root.join(target.name).join(format!("seed-{number}")), seed)?;
        }
    }
    Ok(())
}
