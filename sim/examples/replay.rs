//! Plays a script of bus traffic from standard input on simulated chips. The emulator tests use it
//! to see what the bridge's image would light. Numbers are decimal.
//!
//! ```text
//! chip 100
//! write 100 7 128
//! write 100 16 0
//! write 100 0 1
//! at 1000000
//! currents 100
//! ```

use std::error::Error;
use std::time::Duration;

use embedded_hal::i2c::I2c;
use glowline_sim::{Bus, LedFault, Part};

fn main() -> Result<(), Box<dyn Error>> {
    let mut bus = Bus::new(400);
    for line in std::io::stdin().lines() {
        let line = line?;
        let mut words = line.split_whitespace();
        let Some(command) = words.next() else { continue };
        let numbers = words.map(str::parse).collect::<Result<Vec<u64>, _>>()?;
        let (&first, rest) = numbers.split_first().ok_or(format!("no number in {line:?}"))?;
        let address = first as u8;
        let chip = bus.chip(address).ok_or(format!("no chip for {line:?}"));
        match (command, rest) {
            ("chip", []) => drop(bus.attach(Part::at(address).ok_or("no such part")?, address)?),
            ("at", []) => bus.wait_until(Duration::from_nanos(first)),
            ("khz", []) => bus.set_khz(first as u32),
            ("write", _) => {
                bus.write(address, &rest.iter().map(|&byte| byte as u8).collect::<Vec<u8>>())?
            }
            ("read", &[count]) => {
                let mut bytes = vec![0; count as usize];
                bus.read(address, &mut bytes)?;
                print_row("read", &bytes);
            }
            ("open", &[dot]) => chip?.set_fault(dot as usize, Some(LedFault::Open)),
            ("short", &[dot]) => chip?.set_fault(dot as usize, Some(LedFault::Short)),
            ("currents", []) => print_row("currents", &chip?.currents()),
            _ => return Err(format!("cannot read {line:?}").into()),
        }
    }
    for violation in bus.violations() {
        println!("violation {violation}");
    }
    Ok(())
}

fn print_row(name: &str, values: &[impl ToString]) {
    let values: Vec<String> = values.iter().map(ToString::to_string).collect();
    println!("{name} {}", values.join(" "));
}
