//! The report as text.

use std::fmt;

use super::{PatternReport, Player, Report};

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Program: {} bytes. The figures are from simulated chips.", self.program_bytes)?;
        for pattern in &self.patterns {
            write!(f, "\n\n{:?}: {} bytes", pattern.name, pattern.program_bytes)?;
            for (label, line) in lines(pattern, &self.chips) {
                write!(f, "\n  {label:9}{line}")?;
            }
        }
        Ok(())
    }
}

fn lines(report: &PatternReport, chips: &[String]) -> Vec<(&'static str, String)> {
    let chip = |place: usize| chips.get(place).map_or("", String::as_str);
    let mut lines = Vec::new();
    for used in &report.engines {
        let (name, channels) = (chip(used.chip), used.channels.len());
        let keeper = if used.alone { "on its own" } else { "timed by the player" };
        let (engine, start, end) = (used.engine, used.start_ms, used.end_ms);
        lines.push((
            "Engine",
            format!("{name}: {engine}, {channels} channels, {start} to {end} ms, {keeper}"),
        ));
    }
    for clip in &report.clips {
        let Some(reason) = &clip.reason else { continue };
        let label = if clip.player == Player::Streamed { "Streamed" } else { "Restarts" };
        lines.push((label, format!("track {}, clip {}: {reason}", clip.track + 1, clip.clip + 1)));
        lines.extend(
            clip.fit.iter().map(|fit| ("", format!("it would fit with {}", fit.description))),
        );
    }
    let PatternReport { traffic, accuracy, power, .. } = report;
    lines.extend([
        (
            "Bus",
            format!(
                "{} bytes to start, then {:.0} bytes and {:.1} wake-ups a second",
                traffic.start_bytes, traffic.bytes_per_second, traffic.wakeups_per_second
            ),
        ),
        (
            "",
            format!(
                "load {:.1} % mean, {:.1} % peak; longest transfer {:.0} us",
                traffic.mean_load_percent, traffic.peak_load_percent, traffic.longest_transfer_us
            ),
        ),
        (
            "Error",
            format!(
                "{:.1} L* and {:.1} ms at worst",
                accuracy.level_error, accuracy.timing_error_ms
            ),
        ),
        ("Current", format!("{:.1} mA peak, {:.1} mA mean", power.peak_ma, power.mean_ma)),
    ]);
    for (place, heat) in power.chips.iter().enumerate() {
        let limit =
            heat.limit_watts.map_or(String::new(), |limit| format!(", of {limit:.2} W allowed"));
        let watts = format!("{:.2} W peak, {:.2} W mean", heat.peak_watts, heat.mean_watts);
        lines.push((
            if place == 0 { "Heat" } else { "" },
            format!("{}: {watts}{limit}", chip(place)),
        ));
    }
    lines.extend(report.warnings.iter().map(|warning| ("Warning", warning.clone())));
    lines
}
