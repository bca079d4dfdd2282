//! The bus and all that is on it: starting patterns, live frames, and looking at chips.

use glowline_driver::Chip;
use glowline_driver::asynch::Port;
use glowline_driver::is31fl3216::register as gpio;
use glowline_driver::is31fl3723::{DETECTION, Faults};
use glowline_driver::raw::{MAX_BURST, next_run};
use glowline_protocol::Program;
use glowline_protocol::link::{Pins, Refusal, State};
use glowline_protocol::program::MAX_CHIPS;

use crate::Hardware;
use crate::chips::Chips;
use crate::mirror::Mirror;
use crate::show::Show;

/// A clock that suits every chip, and long leads.
const SAFE_KHZ: u16 = 100;
/// The silence that an IS31FL3196A needs on either side of a rising SDB.
const QUIET_US: u32 = 10;
/// With less time than this until a frame, nothing else is begun.
const HURRY_US: u64 = 1500;

pub(crate) type Addresses = heapless::Vec<u8, MAX_CHIPS>;

pub(crate) struct Stage<H> {
    pub hardware: H,
    pub chips: Chips,
    pub show: Show,
    /// The bus clock, once the program's set-up has run.
    ready_khz: Option<u16>,
}

impl<H: Hardware> Stage<H> {
    pub fn new(hardware: H) -> Self {
        Self { hardware, chips: Chips::default(), show: Show::idle(State::Empty), ready_khz: None }
    }

    /// Takes a new program, and writes nothing yet.
    pub fn load(&mut self, program: Option<Program>) {
        self.show = Show::idle(if program.is_some() { State::Stopped } else { State::Empty });
        self.chips.declare(program);
        self.ready_khz = None;
        self.hardware.set_bus_khz(SAFE_KHZ);
    }

    /// Plays a frame if one is due, and then looks after the chips.
    pub async fn run(&mut self, program: &Program<'_>) {
        self.show.run(program.bytes(), &mut self.chips, &mut self.hardware).await;
        if !self.show.is_seeking() {
            let hurry = self.show.due().is_some_and(|due| due < self.hardware.micros() + HURRY_US);
            self.chips.tend(&mut self.hardware, hurry, self.show.is_over()).await;
        }
    }

    /// Switches to a show, and puts its first frame out. It goes on even if a chip is missing.
    pub async fn start(&mut self, program: &Program<'_>, show: Show) -> Result<(), Refusal> {
        if self.ready_khz.is_none() {
            // A slower chip that the program does not use still sees the clock.
            let slower = self.scan(|chip| chip.max_khz() < program.bus_khz()).await;
            let limits = slower.into_iter().filter_map(Chip::at).map(Chip::max_khz);
            let khz = limits.fold(program.bus_khz(), u16::min);
            self.hardware.set_bus_khz(khz);
            self.ready_khz = Some(khz);
            self.show = Show::new(program, program.setup(), State::Stopped);
            self.run(program).await;
            self.enable().await;
        }
        (self.show, self.chips.errors) = (show, 0);
        self.run(program).await;
        self.all_there()
    }

    pub async fn live(
        &mut self,
        program: &Program<'_>,
        address: u8,
        duties: &[u8],
    ) -> Result<(), Refusal> {
        let fits = |index: &usize| self.chips.list[*index].mirror.chip.channels() == duties.len();
        let index = self.chips.find(address).filter(fits).ok_or(Refusal::WrongChip(address))?;
        if self.show.state(0) != State::Live {
            // A missing chip is reported below, after the others have had their frame.
            let _ = self.start(program, Show::new(program, program.stop(), State::Live)).await;
        }
        let chip = self.chips.list[index].mirror.chip;
        let ((page, first), mut block, mut done) = (chip.pwm_block(), [0; MAX_BURST], 0);
        duties
            .iter()
            .enumerate()
            .for_each(|(channel, &duty)| block[chip.pwm_offset(channel)] = duty);
        loop {
            let shown = self.chips.list[index].mirror.from(page, first);
            let Some(run) = next_run(done..duties.len(), MAX_BURST, |at| shown[at] != block[at])
            else {
                break;
            };
            done = run.end;
            self.chips
                .write(&mut self.hardware, index, page, first + run.start as u8, &block[run])
                .await;
        }
        if done > 0 {
            self.chips.latch(&mut self.hardware, index).await;
        }
        self.all_there()
    }

    /// The addresses that answer, among those of some kinds of chip.
    pub async fn scan(&mut self, wanted: impl Fn(Chip) -> bool) -> Addresses {
        let mut found = Addresses::new();
        self.hardware.set_bus_khz(SAFE_KHZ);
        for address in 0..0x80 {
            let Some(port) = Chip::at(address)
                .filter(|&chip| wanted(chip))
                .and_then(|chip| Port::new(chip, address, 1).ok())
            else {
                continue;
            };
            match port.probe(&mut self.hardware).await {
                Ok(present) => found.extend(present.then_some(address)),
                Err(error) => self.chips.fail(&mut self.hardware, &error).await,
            }
        }
        self.hardware.set_bus_khz(self.ready_khz.unwrap_or(SAFE_KHZ));
        found
    }

    pub async fn diagnose(&mut self, address: u8) -> Result<Faults, Refusal> {
        let mut port = port_of(Chip::Is31fl3723, address)?;
        let (known, unknown) = (self.in_use(address), Mirror::new(Chip::Is31fl3723));
        self.enable().await;
        let mirror = known.map_or(&unknown, |index| &self.chips.list[index].mirror);
        let detection = async {
            port.start_detection(&mut self.hardware, mirror.configuration()).await?;
            self.hardware.delay_ms(DETECTION.0).await;
            let faults = port.read_faults(&mut self.hardware).await?;
            mirror.undo_detection(&mut port, &mut self.hardware).await.map(|()| faults)
        };
        let outcome = detection.await;
        self.conclude(address, outcome).await
    }

    pub async fn gpio(&mut self, address: u8, set: Option<Pins>) -> Result<u8, Refusal> {
        let (mut port, known) = (port_of(Chip::Is31fl3216, address)?, self.in_use(address));
        self.enable().await;
        // Level and direction go first, so that a new GPIO does not glitch.
        let writes = set.map(|pins| {
            [
                (gpio::OUTPUT_PORT, pins.high),
                (gpio::GPIO_CONFIGURATION, pins.input),
                (gpio::CHANNEL_CONFIGURATION, pins.gpio),
            ]
        });
        let exchange = async {
            for (register, value) in writes.into_iter().flatten() {
                known
                    .into_iter()
                    .for_each(|index| self.chips.list[index].mirror.note(0, register, &[value]));
                port.write(&mut self.hardware, 0, register, &[value]).await?;
            }
            let mut levels = [0];
            port.read(&mut self.hardware, 0, gpio::STATE, &mut levels).await.map(|()| levels[0])
        };
        let outcome = exchange.await;
        self.conclude(address, outcome).await
    }

    /// The place of a chip that the program has set up.
    fn in_use(&self, address: u8) -> Option<usize> {
        self.ready_khz.and(self.chips.find(address))
    }

    /// Ends an exchange that went past the chip's own port.
    async fn conclude<T>(
        &mut self,
        address: u8,
        outcome: Result<T, H::Error>,
    ) -> Result<T, Refusal> {
        let known = self.in_use(address);
        known.into_iter().for_each(|index| self.chips.list[index].port.forget());
        match (outcome, known) {
            (Ok(answer), _) => return Ok(answer),
            (Err(error), Some(index)) => {
                _ = self.chips.settle(&mut self.hardware, index, Err(error)).await
            }
            (Err(error), None) => self.chips.fail(&mut self.hardware, &error).await,
        }
        Err(Refusal::NoChip(address))
    }

    fn all_there(&self) -> Result<(), Refusal> {
        self.chips.missing().map_or(Ok(()), |address| Err(Refusal::NoChip(address)))
    }

    async fn enable(&mut self) {
        self.hardware.delay_us(QUIET_US).await;
        self.hardware.enable_chips();
        self.hardware.delay_us(QUIET_US).await;
    }
}

fn port_of(chip: Chip, address: u8) -> Result<Port, Refusal> {
    Port::new(chip, address, u8::MAX).or(Err(Refusal::WrongChip(address)))
}
