//! The two wires of the bus, as a logic analyser would record them.

use glowline_sim::Transfer;

use super::{ExportError, Take, within_limit};

/// The time scale. A viewer makes a sample of each tick, so it is no finer than 1 MHz needs.
const TICK_NS: u64 = 100;
const HEADER: &str = "$timescale 100 ns $end
$scope module glowline $end
$var wire 1 c SCL $end
$var wire 1 d SDA $end
$upscope $end
$enddefinitions $end
#0
1c
1d
";
const SCL: usize = 0;
const SDA: usize = 1;

struct Wires {
    text: String,
    levels: [bool; 2],
    clock_ns: u64,
    /// When the current clock began.
    at_ns: u64,
}

pub(super) fn write(mut take: Take) -> Result<Vec<u8>, ExportError> {
    let clock_ns = 1_000_000 / u64::from(take.project.board.bus_khz.max(1));
    let mut wires = Wires { text: HEADER.into(), levels: [true; 2], clock_ns, at_ns: 0 };
    take.each_frame(|transfers| {
        for (place, transfer) in transfers.iter().enumerate() {
            wires.transfer(transfer, transfers.get(place + 1).is_some_and(|next| next.read));
        }
        within_limit(wires.text.len())
    })?;
    let end = (wires.at_ns + 10 * clock_ns).max(take.duration_ms * 1_000_000) / TICK_NS;
    Ok(format!("{}#{end}\n", wires.text).into_bytes())
}

impl Wires {
    /// Before a read there is a repeated START, and no STOP.
    fn transfer(&mut self, transfer: &Transfer, read_follows: bool) {
        self.at_ns = self.at_ns.max(transfer.at.as_nanos() as u64);
        self.clock([(SDA, true), (SCL, true), (SDA, false)]);
        let address = transfer.address << 1 | u8::from(transfer.read);
        for (place, &byte) in [address].iter().chain(&transfer.data).enumerate() {
            let is_refused = transfer.read && place == transfer.data.len();
            for bit in (0..8).rev().map(|shift| byte >> shift & 1 == 1).chain([is_refused]) {
                self.clock([(SCL, false), (SDA, bit), (SCL, true)]);
            }
        }
        self.clock([(SCL, false), (SDA, read_follows), (SCL, true)]);
        self.set(self.at_ns - self.clock_ns / 5, SDA, true);
    }

    /// Makes three changes in one clock: at its start, after a fifth, and in its middle.
    fn clock(&mut self, changes: [(usize, bool); 3]) {
        for (tenths, (wire, level)) in [0, 2, 5].into_iter().zip(changes) {
            self.set(self.at_ns + self.clock_ns * tenths / 10, wire, level);
        }
        self.at_ns += self.clock_ns;
    }

    fn set(&mut self, at_ns: u64, wire: usize, level: bool) {
        if std::mem::replace(&mut self.levels[wire], level) != level {
            self.text +=
                &format!("#{}\n{}{}\n", at_ns / TICK_NS, u8::from(level), ["c", "d"][wire]);
        }
    }
}
