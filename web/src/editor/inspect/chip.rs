//! The form of a chip.

use glowline_pattern::project::{BoardChip, Chip, Part, Resistor, SyncRole};

use super::{Problems, leds};
use crate::editor::{Draft, Tools};
use crate::form::Form;

const STRAPS: [(usize, &str); 4] = [(0, "GND"), (1, "SCL"), (2, "SDA"), (3, "VCC")];
const CLOCKS: [(bool, &str); 2] = [(false, "Its own"), (true, "From a master")];
const ROLES: [(SyncRole, &str); 3] =
    [(SyncRole::Off, "Not connected"), (SyncRole::Master, "Master"), (SyncRole::Slave, "Slave")];
const RESISTORS: [(Resistor, &str); 7] = [
    (Resistor::None, "None"),
    (Resistor::Ohms500, "0.5 kΩ"),
    (Resistor::Ohms3k, "3 kΩ"),
    (Resistor::Ohms4k, "4 kΩ"),
    (Resistor::Ohms8k, "8 kΩ"),
    (Resistor::Ohms16k, "16 kΩ"),
    (Resistor::Ohms32k, "32 kΩ"),
];

pub(super) fn chip(
    form: &mut Form,
    draft: &mut Draft,
    place: usize,
    tools: &mut Tools,
    problems: &Problems,
) -> Option<()> {
    let chip = draft.project.board.chips.get_mut(place)?;
    let path = format!("board.chips[{place}]");
    form.section(chip.part.model().name());
    straps(form, chip);
    form.flag(problems.at(&path, "address"));
    let steps = |step: u8, unit: &'static str| {
        (1..=8).map(move |n| (n * step, format!("{} {unit}", n * step)))
    };
    match &mut chip.part {
        Part::Is31fl3196a(part) => {
            form.choice("Current", &mut part.current_ma, steps(5, "mA"));
            form.choice("Clock", &mut part.slave, CLOCKS);
            form.toggle("V_BM wired", &mut part.mark_wired);
            form.flag(problems.at(&path, "mark_wired"));
            form.toggle("Burst writes", &mut part.bursts);
        }
        Part::Is31fl3216(part) => {
            form.number("R_EXT", "Ω", &mut part.r_ext_ohms, Part::OHMS);
            form.choice("Current", &mut part.scale_percent, steps(25, "%"));
            form.choice("Clock", &mut part.slave, CLOCKS);
        }
        Part::Is31fl3723(part) => {
            form.number("R_ISET", "Ω", &mut part.r_iset_ohms, Part::OHMS);
            form.number("Current", "/256", &mut part.global_current, 1..=255);
            if let rates @ [_, _, ..] = part.frequencies() {
                let rates = rates.iter().map(|&hz| (hz, format!("{} kHz", f64::from(hz) / 1000.0)));
                form.choice("PWM rate", &mut part.pwm_hz, rates);
            }
            form.choice("SYNC", &mut part.sync, ROLES);
            form.flag(problems.at(&path, "sync"));
            form.choice("SW pull-up", &mut part.pull_up, RESISTORS);
            form.choice("CS pull-down", &mut part.pull_down, RESISTORS);
        }
    }
    form.note(format!(
        "Address {}. A fully lit channel takes {:.2} mA on average.",
        chip.address,
        chip.part.milliamps(255)
    ));
    problems.note_warnings(form, &path);
    if form.button("Delete chip and its LEDs") {
        return draft.delete(tools);
    }
    leds::add(form, draft, place, &mut tools.placing);
    Some(())
}

/// Each address pin gives two bits of the address's place among those that the model can have.
fn straps(form: &mut Form, chip: &mut BoardChip) {
    let model = chip.part.model();
    let pins: &[(&str, u8)] = match (model.address_pins(), model.family()) {
        (2, _) => &[("ADDR1", 0), ("ADDR2", 2)],
        (_, Chip::Is31fl3723) => &[("ADDR", 0)],
        _ => &[("AD", 0)],
    };
    for &(pin, shift) in pins {
        let bits = model.addresses().position(|one| one == chip.address.0).unwrap_or(0);
        let mut strap = bits >> shift & 3;
        if form.choice(&format!("{pin} tied to"), &mut strap, STRAPS)
            && let Some(address) = model.addresses().nth(bits & !(3 << shift) | strap << shift)
        {
            chip.address.0 = address;
        }
    }
}
