//! Plays a program on the bus.

use glowline_driver::asynch::Port;
use glowline_driver::raw::MAX_BURST;
use glowline_protocol::link::{State, Status};
use glowline_protocol::program::MAX_CHIPS;
use glowline_protocol::{Cursor, Program, Step, Wake};

use crate::Hardware;

#[derive(Default)]
pub(crate) struct Show {
    ports: heapless::Vec<Port, MAX_CHIPS>,
    cursor: Cursor,
    /// Whether the program's set-up has run.
    ready: bool,
    started_ms: u64,
    endless: bool,
    status: Status,
}

impl Show {
    pub fn new(program: &Program) -> Self {
        let port = |entry: glowline_protocol::program::ChipEntry| {
            Port::new(entry.chip, entry.address, entry.longest).ok()
        };
        let ports = program.chips().filter_map(port).take(MAX_CHIPS).collect();
        Self {
            ports,
            status: Status { state: State::Stopped, ..Status::default() },
            ..Self::default()
        }
    }

    pub fn status(&self, now_ms: u64) -> Status {
        Status { position_ms: now_ms - self.started_ms, ..self.status }
    }

    /// Starts a pattern, or the stop.
    pub fn start(&mut self, program: &Program, pattern: Option<u16>, now_ms: u64) {
        let found = pattern.and_then(|index| program.patterns().nth(index.into()));
        let cursor = Cursor::new(program, found.map_or(program.stop(), |found| found.ops), now_ms);
        self.cursor = if self.ready { cursor } else { cursor.after_setup(program) };
        (self.ready, self.started_ms) = (true, now_ms);
        self.endless = found.is_some_and(|found| found.endless);
        let state = if found.is_some() { State::Playing } else { State::Stopped };
        self.status = Status { state, pattern: pattern.unwrap_or(0), ..Status::default() };
    }

    /// Makes the transfers of one frame, if one is due.
    pub async fn run<H: Hardware>(&mut self, program: &Program<'_>, hardware: &mut H) -> Wake {
        let now_ms = hardware.micros() / 1000;
        loop {
            match self.cursor.step(program.bytes(), now_ms, true) {
                Step::Sleep(wake) => {
                    if wake == Wake::Never && self.status.state == State::Playing && !self.endless {
                        self.status.state = State::Finished;
                    }
                    return wake;
                }
                step => {
                    if let Err(address) = self.send(step, hardware).await {
                        self.status.bus_errors += 1;
                        (self.status.missing, self.ready) = (Some(address), false);
                    }
                }
            }
        }
    }

    /// Fails with the address of the chip.
    async fn send<H: Hardware>(&mut self, step: Step<'_>, bus: &mut H) -> Result<(), u8> {
        match step {
            Step::Write { target, mut runs, latch } => {
                let port = &mut self.ports[usize::from(target.chip())];
                let (address, mut buffer) = (port.address(), [0; MAX_BURST]);
                while let Some((first, values)) = runs.next(&mut buffer) {
                    port.write(bus, target.page(), first, values).await.map_err(|_| address)?;
                }
                if latch {
                    port.latch(bus).await.map_err(|_| address)?;
                }
                Ok(())
            }
            Step::Reset(chip) => {
                let port = &mut self.ports[usize::from(chip)];
                port.reset(bus).await.map_err(|_| port.address())
            }
            _ => Ok(()),
        }
    }
}
