//! Programs and transfers in words, with the datasheets' register names.

mod names;

use glowline_driver::Chip;
use glowline_driver::is31fl3723::register::COMMAND;
use glowline_driver::raw::MAX_BURST;
use glowline_protocol::Program;
use glowline_protocol::program::{ChipEntry, Op, Ops, Runs, Target};
use glowline_sim::Transfer;

/// A program as text, one transfer or operation to a line.
pub fn disassemble(program: &Program) -> String {
    let chips: Vec<ChipEntry> = program.chips().collect();
    let mut text =
        format!("{} bytes, for a bus at {} kHz\n", program.bytes().len(), program.bus_khz());
    for ChipEntry { chip, address, longest } in &chips {
        text += &format!(
            "0x{address:02X} is an {}; transfers carry up to {longest} registers\n",
            chip.name()
        );
    }
    let patterns = program.patterns().map(|pattern| {
        let endless = if pattern.endless { ", endless" } else { "" };
        (format!("pattern {:?}, {} ms{endless}", pattern.name, pattern.length_ms), pattern.ops)
    });
    for (title, ops) in [("set-up".into(), program.setup()), ("stop".into(), program.stop())]
        .into_iter()
        .chain(patterns)
    {
        text += &format!("\n{title}:\n");
        let (mut depth, mut palette) = (1_usize, &[][..]);
        for op in Ops::new(ops) {
            depth = depth.saturating_sub(usize::from(op == Op::Next));
            if let Op::Palette(values) = op {
                palette = values;
            }
            for line in lines(&chips, palette, op).unwrap_or_default() {
                text += &format!("{}{line}\n", "  ".repeat(depth));
            }
            depth += usize::from(matches!(op, Op::Repeat { .. }));
        }
    }
    text
}

fn lines(chips: &[ChipEntry], palette: &[u8], op: Op) -> Option<Vec<String>> {
    let chip = |place: u8| chips.get(usize::from(place));
    let block = |verb: &str, target: Target, first: u8, count: usize| {
        let entry = chip(target.chip())?;
        let names = registers(entry.chip, target.page(), first, count);
        Some(format!("{verb} 0x{:02X} {first:02X}h {names}", entry.address))
    };
    Some(vec![match op {
        Op::Write { target, runs } | Op::Indexed { target, runs } => {
            let palette = if matches!(op, Op::Write { .. }) { &[] } else { palette };
            let (mut runs, mut buffer, mut lines) =
                (Runs::indexed(runs, palette), [0; MAX_BURST], Vec::new());
            while let Some((first, values)) = runs.next(&mut buffer) {
                lines.push(format!(
                    "{} = {}",
                    block("write", target, first, values.len())?,
                    hex(values)
                ));
            }
            return Some(lines);
        }
        Op::Fade(fade) => {
            let block = block("fade", fade.target, fade.first, fade.count.into())?;
            format!("{block}, by {} bytes of curves", fade.curves.len())
        }
        Op::Latch(place) => format!("latch 0x{:02X}", chip(place)?.address),
        Op::Reset(place) => format!("reset 0x{:02X}", chip(place)?.address),
        Op::Wait(ms) => format!("wait {ms} ms"),
        Op::WaitMark { high, timeout_ms } => {
            format!(
                "wait until V_BM is {}, at most {timeout_ms} ms",
                if high { "high" } else { "low" }
            )
        }
        Op::Repeat { times, skip } => {
            let times = if times == 0 { "until finished".into() } else { format!("{times} times") };
            let skip = if skip == 0 {
                String::new()
            } else {
                format!(", at first without {skip} operations")
            };
            format!("repeat {times}{skip}")
        }
        Op::Palette(values) => format!("palette {}", hex(values)),
        Op::Next => "next".into(),
        Op::End => "end".into(),
        other => format!("{other:?}"),
    }])
}

/// The names of consecutive registers, such as "PWM OUT1..OUT6".
pub(crate) fn registers(chip: Chip, page: u8, first: u8, count: usize) -> String {
    let each: Vec<(&str, String)> =
        (first..=u8::MAX).take(count).map(|at| names::register(chip, page, at)).collect();
    let block = |block: &[(&str, String)]| match (&block[0], &block[block.len() - 1].1) {
        ((name, first), last) if first != last => format!("{name} {first}..{last}"),
        ((name, first), _) => format!("{name} {first}").trim_end().into(),
    };
    each.chunk_by(|a, b| a.0 == b.0).map(block).collect::<Vec<String>>().join(", ")
}

/// Bytes as pairs of hex digits, with spaces.
pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<String>>().join(" ")
}

/// Names the transfers of a bus. It has to see them all, to follow the page selects.
#[derive(Clone, Debug, Default)]
pub struct Decoder {
    pages: std::collections::HashMap<u8, u8>,
}

impl Decoder {
    /// Takes note of a transfer. Returns the page that it was on.
    pub fn follow(&mut self, transfer: &Transfer) -> u8 {
        let page = self.pages.entry(transfer.address).or_default();
        match transfer.data[..] {
            [COMMAND, selected] if !transfer.read => std::mem::replace(page, selected),
            _ => *page,
        }
    }

    /// Takes note of a transfer. Returns the names of its registers, and their values.
    pub fn describe(&mut self, transfer: &Transfer) -> [String; 2] {
        let page = self.follow(transfer);
        match (Chip::at(transfer.address), &transfer.data[..]) {
            (Some(chip), [first, values @ ..]) if !transfer.read => {
                [registers(chip, page, *first, values.len().max(1)), hex(values)]
            }
            (_, data) => ["Read".into(), hex(data)],
        }
    }
}
