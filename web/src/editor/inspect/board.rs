//! The form of the board as a whole.

use glowline_pattern::project::{Board, Project, Supply};

use super::Problems;
use crate::form::Form;

pub(super) fn board(
    form: &mut Form,
    Project { board, tuning, .. }: &mut Project,
    problems: &Problems,
) {
    form.section("Light");
    form.share("Brightness", &mut board.brightness);
    form.number("Gamma", "", &mut board.gamma, 1.0..=4.0);
    if board.leds.iter().any(|led| led.is_rgb()) {
        for (label, factor) in ["Red", "Green", "Blue"].into_iter().zip(&mut board.white_balance) {
            form.share(&format!("{label} balance"), factor);
        }
    }
    let mut mono = board.mono_color.unwrap_or(Board::WARM_WHITE);
    if board.leds.iter().any(|led| !led.is_rgb()) && form.color("Mono LEDs", &mut mono) {
        board.mono_color = Some(mono).filter(|&color| color != Board::WARM_WHITE);
    }
    form.optional("Current limit", "mA", &mut board.current_limit_ma, 0.0..=1e6);

    form.section("Bus");
    form.choice("Speed", &mut board.bus_khz, [(100, "100 kHz"), (400, "400 kHz"), (1000, "1 MHz")]);
    form.flag(problems.at("board.bus_khz", ""));
    form.optional("Transfer limit", "µs", &mut board.longest_transfer_us, 1..=1_000_000);
    form.flag(problems.at("board.longest_transfer_us", ""));
    problems.note_warnings(form, "board.bus_khz");

    form.section("Supply");
    let supply = &mut board.supply;
    form.number("Voltage", "V", &mut supply.volts, Supply::VOLTS);
    form.number("LED drop", "V", &mut supply.forward_volts, Supply::VOLTS);
    form.number("Ambient", "°C", &mut supply.ambient_celsius, Supply::CELSIUS);
    form.optional("Budget", "mA", &mut supply.budget_ma, 0.0..=1e6);
    problems.note_warnings(form, "board.supply");

    form.section("Compiler");
    form.toggle("Use engines", &mut tuning.offload);
    if tuning.offload {
        form.number("Level slack", "L*", &mut tuning.engine_level, 0.0..=50.0);
        form.number("Time slack", "%", &mut tuning.engine_time_percent, 0.0..=50.0);
    }
    form.number("Tolerance", "L*", &mut tuning.tolerance, 0.0..=100.0);
    form.note("Slack is how far an engine may be from the design. Tolerance is the same for streamed levels; 0 is exact.");
}
