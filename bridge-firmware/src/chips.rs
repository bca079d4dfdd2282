//! The chips of the current program, kept true to what it has written whatever the bus does.

use embedded_hal::i2c::{Error, ErrorKind};
use glowline_driver::asynch::Port;
use glowline_driver::is31fl3723::SyncMode;
use glowline_protocol::Program;
use glowline_protocol::program::MAX_CHIPS;

use crate::Hardware;
use crate::mirror::Mirror;

/// How often a chip that failed is tried again.
const RETRY_US: u64 = 100_000;
/// How long a chip may go without a transfer before it is asked whether it is still there.
const HEARTBEAT_US: u64 = 500_000;

pub(crate) struct Attached {
    pub port: Port,
    pub mirror: Mirror,
    /// Whether its registers may differ from the mirror. It then gets no frames.
    stale: bool,
    /// When it is next probed.
    check_us: u64,
}

#[derive(Default)]
pub(crate) struct Chips {
    pub list: heapless::Vec<Attached, MAX_CHIPS>,
    /// The transfers that failed.
    pub errors: u32,
}

impl Chips {
    pub fn declare(&mut self, program: Option<Program>) {
        self.list.clear();
        for entry in program.iter().flat_map(Program::chips) {
            let Ok(port) = Port::new(entry.chip, entry.address, entry.longest) else { continue };
            // A checked program has possible addresses only, and so no more than fit.
            let _ = self.list.push(Attached {
                port,
                mirror: Mirror::new(entry.chip),
                stale: false,
                check_us: u64::MAX,
            });
        }
    }

    pub fn find(&self, address: u8) -> Option<usize> {
        self.list.iter().position(|chip| chip.port.address() == address)
    }

    /// The address of a chip that does not answer.
    pub fn missing(&self) -> Option<u8> {
        self.list.iter().find(|chip| chip.stale).map(|chip| chip.port.address())
    }

    /// Lets writes reach only the mirrors, until [`tend`](Self::tend) brings the chips up to them.
    pub fn detach(&mut self) {
        self.list.iter_mut().for_each(|chip| (chip.stale, chip.check_us) = (true, 0));
    }

    pub async fn write<H: Hardware>(
        &mut self,
        bus: &mut H,
        index: usize,
        page: u8,
        first: u8,
        values: &[u8],
    ) {
        let Some(chip) = self.list.get_mut(index) else { return };
        chip.mirror.note(page, first, values);
        if !chip.stale {
            let outcome = chip.port.write(bus, page, first, values).await;
            self.settle(bus, index, outcome).await;
        }
    }

    pub async fn latch<H: Hardware>(&mut self, bus: &mut H, index: usize) {
        if let Some(register) = self.list.get(index).and_then(|chip| chip.mirror.chip.latch()) {
            self.write(bus, index, 0, register, &[0]).await;
        }
    }

    pub async fn reset<H: Hardware>(&mut self, bus: &mut H, index: usize) {
        let Some(chip) = self.list.get_mut(index) else { return };
        chip.mirror = Mirror::new(chip.mirror.chip);
        if !chip.stale {
            let outcome = chip.port.reset(bus).await;
            self.settle(bus, index, outcome).await;
        }
    }

    /// Takes note of how a transfer to a chip went. Returns whether it went well.
    pub async fn settle<H: Hardware>(
        &mut self,
        bus: &mut H,
        index: usize,
        outcome: Result<(), H::Error>,
    ) -> bool {
        let (chip, now) = (&mut self.list[index], bus.micros());
        let Err(error) = outcome else {
            chip.check_us = now + HEARTBEAT_US;
            return true;
        };
        // A first failure may be a glitch, so it is tried again at once.
        chip.check_us = if chip.stale { now + RETRY_US } else { now };
        chip.stale = true;
        self.fail(bus, &error).await;
        false
    }

    /// Counts a failure, and frees the bus unless a chip merely did not acknowledge.
    pub async fn fail<H: Hardware>(&mut self, bus: &mut H, error: &H::Error) {
        self.errors = self.errors.saturating_add(1);
        if !matches!(error.kind(), ErrorKind::NoAcknowledge(_)) {
            bus.recover().await;
            self.list.iter_mut().for_each(|chip| chip.port.forget());
        }
    }

    /// Probes the chips whose turn it is, and sets up those that are back. In a `hurry` it leaves
    /// out the heartbeats. With `realign`, a chip's return restarts every engine, to keep them in step.
    pub async fn tend<H: Hardware>(&mut self, bus: &mut H, hurry: bool, realign: bool) {
        let (now, mut back) = (bus.micros(), 0_u32);
        for index in 0..self.list.len() {
            let chip = &self.list[index];
            if chip.check_us <= now && (chip.stale || !hurry) {
                let outcome = bus.write(chip.port.address(), &[0]).await;
                back |= u32::from(self.settle(bus, index, outcome).await && self.list[index].stale)
                    << index;
            }
        }
        let engines = self.those(|chip| chip.mirror.runs_engine());
        if realign && back & engines != 0 {
            back |= engines & self.those(|chip| !chip.stale);
        }
        if back != 0 {
            self.restore(bus, back).await;
        }
    }

    /// Sets up the chips that have a bit in `chosen`. A slave may join the SYNC line only while no
    /// master drives it, so the master steps aside and comes last.
    async fn restore<H: Hardware>(&mut self, bus: &mut H, chosen: u32) {
        let masters = self.those(|chip| chip.mirror.has_role(SyncMode::Master));
        let joining = chosen & self.those(|chip| chip.mirror.has_role(SyncMode::Slave)) != 0;
        let aside = if joining { masters & (chosen | self.those(|chip| !chip.stale)) } else { 0 };
        let stages = [
            (aside, Some(false)),
            (chosen & !masters, None),
            (chosen & masters, None),
            (aside & !chosen, Some(true)),
        ];
        for (set, sync) in stages {
            for index in (0..self.list.len()).filter(|index| set >> index & 1 == 1) {
                let Attached { port, mirror, .. } = &mut self.list[index];
                let outcome = match sync {
                    Some(on) => mirror.set_sync(on, port, bus).await,
                    None => mirror.restore(port, bus).await,
                };
                if self.settle(bus, index, outcome).await && sync.is_none() {
                    self.list[index].stale = false;
                }
            }
        }
    }

    /// A bit for each chip that passes a test.
    fn those(&self, test: impl Fn(&Attached) -> bool) -> u32 {
        self.list.iter().rev().fold(0, |bits, chip| bits << 1 | u32::from(test(chip)))
    }
}
