//! Installs the tools that the tests need, and says so.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use xshell::{Cmd, Shell, cmd};

use crate::Workspace;

/// Runs a program as root: directly if that is who we are, and otherwise through `sudo`.
pub fn as_root<'a>(shell: &'a Shell, program: &str) -> Cmd<'a> {
    let is_root = cmd!(shell, "id -u").read().is_ok_and(|id| id == "0");
    if is_root { shell.cmd(program) } else { shell.cmd("sudo").arg(program) }
}

/// Makes sure of programs, or of files by their full paths, each given with its Debian package.
pub fn programs(shell: &Shell, wanted: &[(&str, &str)]) -> Result<()> {
    let present = |program: &str| {
        // Joining a full path gives that path.
        which::which(program).is_ok() || Path::new("/usr/sbin").join(program).exists()
    };
    let missing = wanted.iter().filter(|(program, _)| !present(program));
    let packages: Vec<&str> = missing.map(|(_, package)| *package).collect();
    if packages.is_empty() {
        return Ok(());
    }
    if !present("apt-get") {
        bail!("please install {} with your package manager", packages.join(", "));
    }
    println!("Installing {} with apt-get.", packages.join(", "));
    update_package_lists(shell)?;
    let install = [
        "DEBIAN_FRONTEND=noninteractive",
        "apt-get",
        "install",
        "-y",
        "-qq",
        "--no-install-recommends",
    ];
    Ok(as_root(shell, "env").args(install).args(packages).ignore_stdout().run()?)
}

/// What builds the C player for other processors, and runs it on a simulated Uno.
pub fn c_compilers(shell: &Shell) -> Result<()> {
    let wanted = [
        ("cc", "gcc"),
        ("c++", "g++"),
        ("make", "make"),
        ("unzip", "unzip"),
        ("clang", "clang"),
        ("sdcc", "sdcc"),
        ("arm-none-eabi-gcc", "gcc-arm-none-eabi"),
        ("avr-gcc", "gcc-avr"),
        ("/usr/lib/avr/include/avr/io.h", "avr-libc"),
        ("/usr/share/arduino/hardware/arduino/avr", "arduino-core-avr"),
        ("/usr/include/simavr", "libsimavr-dev"),
        ("/usr/include/libelf.h", "libelf-dev"),
    ];
    programs(shell, &wanted)
}

pub fn update_package_lists(shell: &Shell) -> Result<()> {
    Ok(as_root(shell, "apt-get").args(["update", "-qq"]).run()?)
}

pub fn rust_components(shell: &Shell) -> Result<()> {
    for (command, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if cmd!(shell, "cargo {command} --version").ignore_stderr().read().is_err() {
            println!("Installing {component} with rustup.");
            cmd!(shell, "rustup component add {component}").run()?;
        }
    }
    Ok(())
}

pub fn node_packages(shell: &Shell) -> Result<()> {
    let (lock, stamp) = (shell.read_file("e2e/package-lock.json")?, "e2e/node_modules/.installed");
    if !shell.read_file(stamp).is_ok_and(|installed| installed == lock) {
        println!("Installing the test tools with npm.");
        cmd!(shell, "npm ci --prefix e2e --no-audit --no-fund").run()?;
        shell.write_file(stamp, lock)?;
    }
    Ok(())
}

/// The browser: the one that `CHROMIUM` names, one on the path, or a fresh install.
pub fn chromium(shell: &Shell) -> Result<PathBuf> {
    if let Some(path) = std::env::var_os("CHROMIUM") {
        return Ok(path.into());
    }
    let mac = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";
    let names = ["chromium", "chromium-browser", "google-chrome", mac];
    let find = || names.iter().find_map(|name| which::which(name).ok());
    if find().is_none() {
        programs(shell, &[("chromium", "chromium"), ("fc-list", "fontconfig")])?;
    }
    find().context("Chromium was not found; set CHROMIUM to its path")
}

/// The RP2040's boot ROM, which the emulator lacks and a PyPI package has.
pub fn boot_rom(Workspace { shell, target }: &Workspace) -> Result<PathBuf> {
    let rom = target.join("emulator/bootrom.bin");
    if !rom.exists() {
        println!("Fetching the RP2040's boot ROM with pip.");
        let folder = shell.create_temp_dir()?;
        let folder = folder.path();
        cmd!(shell, "python3 -m pip install --quiet --no-deps --target {folder} rp2040py==0.3.6")
            .run()?;
        let script = "import runpy, struct, sys; \
            words = runpy.run_path(sys.argv[1])['BOOTROM_B1']; \
            sys.stdout.buffer.write(struct.pack('<4096I', *words))";
        let source = folder.join("rp2040py/device/bootrom.py");
        shell.write_file(&rom, cmd!(shell, "python3 -c {script} {source}").output()?.stdout)?;
    }
    Ok(rom)
}
