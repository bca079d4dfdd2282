//! The `glowline` command.

mod args;
mod bridge;
mod design;
mod files;
mod usb;

use std::process::ExitCode;

use args::{Cli, Command};
use clap::Parser;
use glowline_protocol::client::LinkError;

/// `println!` that does not panic when the reader has gone, as in `glowline ... | head`.
macro_rules! say {
    ($($text:tt)*) => {{
        use std::io::Write;
        let _ = writeln!(std::io::stdout(), $($text)*);
    }};
}
pub(crate) use say;

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::New(args) => design::new(&args),
        Command::Import(args) => design::import(&args),
        Command::Compile(args) => design::compile(&args),
        Command::Export(args) => design::export(&args),
        Command::Play(args) => bridge::play(&args),
        Command::Disasm(args) => design::disasm(&args),
        Command::Devices => bridge::devices(),
        Command::Scan(args) => bridge::scan(&args),
        Command::Diagnose(args) => bridge::diagnose(&args),
        Command::Save(args) => bridge::save(&args),
        Command::Pull(args) => bridge::pull(&args),
        Command::Stop(args) => bridge::stop(&args),
        Command::BootLoader(args) => bridge::boot_loader(&args),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    eprintln!("error: {error:#}");
    if let Some(link) = error.downcast_ref::<LinkError>() {
        eprintln!("{}", link.remedy());
    }
    ExitCode::FAILURE
}
