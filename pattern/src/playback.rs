//! A compiled program on simulated chips. The preview and the exports all look through this.

use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use glowline_protocol::blocking::Player;
use glowline_protocol::{LayerState, Program, ProgramError, Wake, input};
use glowline_sim::{Bus, BusError, Pin};

use crate::Meter;
use crate::project::Board;
use crate::scenario::Scenario;

/// What the audio inputs hear unless they are given something else: full scale at any gain.
const LOUD_VOLTS: f32 = 4.0;

/// Longer than the fastest rise and fall of an IS31FL3196A take together.
const JUMP: Duration = Duration::from_micros(250);

/// The most that a reading allows for a late start: what one chip's set-up takes at 400 kHz.
const LAG: Duration = Duration::from_millis(10);

/// How far the bus may fall behind before frames are left out. It lets a set-up or a start pass.
const BACKLOG: Duration = Duration::from_millis(40);

/// The least level that counts as lit: a duty of 1 at the least of a matrix's 255 global currents.
const DIMMEST: f32 = 1.0 / 256.0;

/// Why a program could not be simulated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum PlaybackError {
    #[error(transparent)]
    Program(#[from] ProgramError),
    #[error("the program has no pattern {0}")]
    NoPattern(usize),
    #[error("the program has no input {input} that takes {value}")]
    NoInput { input: usize, value: i32 },
    #[error("the program was compiled for another board")]
    OtherBoard,
    #[error("a simulated transfer failed: {0}")]
    Bus(#[from] BusError),
}

self_cell::self_cell! {
    struct Loaded {
        owner: Rc<[u8]>,
        #[covariant]
        dependent: Player,
    }
}

/// A program playing on a simulated board, from time zero.
pub struct Playback {
    loaded: Loaded,
    bus: Bus,
    meter: Meter,
    wake: Wake,
    position_ms: u64,
    /// The longest that a frame's writes have taken, which is how late an engine can start.
    lag: Duration,
    skips_frames: bool,
    /// The settings of a scenario that are still to come: when, which input, and its value.
    steps: VecDeque<(u64, usize, i32)>,
}

impl Playback {
    /// Powers the board up and starts the pattern at a place in the program.
    pub fn new(board: &Board, program: Vec<u8>, pattern: usize) -> Result<Self, PlaybackError> {
        Self::idle(board, program)?.playing(pattern)
    }

    /// Powers the board up and starts no pattern, so that only the program's layers show.
    pub fn idle(board: &Board, program: Vec<u8>) -> Result<Self, PlaybackError> {
        let loaded =
            Loaded::try_new(program.into(), |bytes| Program::parse(bytes).map(Player::new))?;
        Self::power_up(board, loaded)
    }

    /// The same program from time zero on a fresh board, without checking it again.
    pub fn again(&self, board: &Board, pattern: usize) -> Result<Self, PlaybackError> {
        self.again_idle(board)?.playing(pattern)
    }

    /// The same with no pattern started.
    pub fn again_idle(&self, board: &Board) -> Result<Self, PlaybackError> {
        let loaded = Loaded::try_new(self.loaded.borrow_owner().clone(), |bytes| {
            Program::reopen(bytes).map(Player::new).ok_or(ProgramError::NotAProgram)
        })?;
        Self::power_up(board, loaded)
    }

    fn playing(mut self, pattern: usize) -> Result<Self, PlaybackError> {
        self.start(pattern).map(|()| self)
    }

    fn power_up(board: &Board, loaded: Loaded) -> Result<Self, PlaybackError> {
        let bus = Bus::new(board.bus_khz.into());
        for chip in &board.chips {
            bus.attach(chip.part.simulated(), chip.address.0)
                .map_err(|_| PlaybackError::OtherBoard)?;
        }
        let meter = Meter::new(board, &bus);
        let skips_frames =
            Program::reopen(loaded.borrow_owner()).is_some_and(|program| program.version() > 1);
        let playback = Self {
            loaded,
            bus,
            meter,
            wake: Wake::At(0),
            position_ms: 0,
            lag: Duration::ZERO,
            skips_frames,
            steps: VecDeque::new(),
        };
        playback.set_audio(|_| LOUD_VOLTS);
        Ok(playback)
    }

    /// Switches to a pattern now. Time goes on from where it is.
    pub fn start(&mut self, pattern: usize) -> Result<(), PlaybackError> {
        let now = self.position_ms;
        if !self.loaded.with_dependent_mut(|_, player| player.start(pattern, now)) {
            return Err(PlaybackError::NoPattern(pattern));
        }
        (self.wake, self.lag) = (Wake::At(now), Duration::ZERO);
        Ok(())
    }

    /// Sets an input now, by its place in [`Project::all_inputs`](crate::project::Project::all_inputs).
    /// It shows from the next [`seek`](Self::seek), which may be to the same time.
    pub fn set(&mut self, input: usize, value: i32) -> Result<(), PlaybackError> {
        let now = self.position_ms;
        if !self.loaded.with_dependent_mut(|_, player| player.set(input, value, now)) {
            return Err(PlaybackError::NoInput { input, value });
        }
        self.wake = Wake::At(now);
        Ok(())
    }

    /// Has [`seek`](Self::seek) set inputs as a scenario says, whose time begins now. It replaces
    /// any earlier scenario.
    pub fn follow(&mut self, scenario: &Scenario) {
        let (now, steps) = (self.position_ms, scenario.steps().iter());
        self.steps =
            steps.map(|step| (now + u64::from(step.at_ms), step.input, step.value)).collect();
    }

    /// An input's value.
    pub fn value(&self, input: usize) -> Option<i32> {
        self.loaded.borrow_dependent().value(input)
    }

    /// What each layer is doing, as of the latest frame.
    pub fn layers(&self) -> Vec<LayerState> {
        (0..).map_while(|place| self.loaded.borrow_dependent().layer(place)).collect()
    }

    /// Feeds every audio input: the signal's peak-to-peak volts at any time.
    pub fn set_audio(&self, envelope: impl Fn(Duration) -> f32 + Clone + 'static) {
        self.bus.chips().iter().for_each(|chip| chip.set_audio(envelope.clone()));
    }

    /// Leaves an endless loop at the end of its pass.
    pub fn finish(&mut self) {
        self.loaded.with_dependent_mut(|_, player| player.finish());
        // A player that sleeps beside an engine has to find out when the pass ends.
        if self.wake == Wake::Never {
            self.wake = Wake::At(self.position_ms);
        }
    }

    /// Plays on to a time, and through the frame that is due then. Time never goes back.
    pub fn seek(&mut self, to_ms: u64) -> Result<(), PlaybackError> {
        while let Some(due) = self.next_due().filter(|&due| due <= to_ms) {
            self.bus.wait_until(Duration::from_millis(due));
            self.position_ms = self.position_ms.max(due);
            while let Some(&(_, input, value)) = self.steps.front().filter(|step| step.0 <= due) {
                self.steps.pop_front();
                self.set(input, value)?;
            }
            let bus = &mut self.bus;
            self.wake = self.loaded.with_dependent_mut(|_, player| {
                player.set_mark(bus.is_high(Pin::Mark));
                player.poll(bus, due)
            })?;
            self.lag = self.lag.max(self.bus.now().saturating_sub(Duration::from_millis(due)));
        }
        self.position_ms = self.position_ms.max(to_ms);
        self.bus.wait_until(Duration::from_millis(to_ms));
        Ok(())
    }

    /// When the player next runs.
    pub fn next_due(&self) -> Option<u64> {
        self.next_wake().into_iter().chain(self.steps.front().map(|step| step.0)).min()
    }

    fn next_wake(&self) -> Option<u64> {
        match self.wake {
            // A player of format 2 that the bus keeps waiting leaves frames out.
            Wake::At(due) if self.skips_frames => {
                Some(due.max(self.bus.now().saturating_sub(BACKLOG).as_millis() as u64))
            }
            Wake::At(due) => Some(due),
            // The writes before the wait may have moved the pin.
            Wake::Mark { high, .. } if high == self.bus.is_high(Pin::Mark) => {
                Some(self.position_ms)
            }
            Wake::Mark { until, .. } => {
                let edges = self.bus.chips().into_iter().filter_map(|chip| chip.next_mark());
                edges.map(|at| at.as_millis() as u64 + 1).chain([until]).min()
            }
            Wake::Never => None,
        }
    }

    /// How far it has played.
    pub fn position_ms(&self) -> u64 {
        self.position_ms
    }

    /// What each channel shows, in LED order: the duty, 0 to 255, that would give its current.
    ///
    /// A frame is read once its writes are done, and so is an engine: its time counts from there.
    pub fn levels(&self) -> Vec<f32> {
        self.meter.levels_at(Duration::from_millis(self.position_ms) + self.lag.min(LAG) + JUMP)
    }

    /// [`levels`](Self::levels), rounded. What `brightness` has dimmed to under half a step is 1.
    pub fn duties(&self) -> Vec<u8> {
        let is_dimmed = self.value(input::BRIGHTNESS).is_some_and(|percent| percent < 100);
        let rounded =
            |level: f32| ((level + 0.5) as u8).max((is_dimmed && level >= DIMMEST).into());
        self.levels().into_iter().map(rounded).collect()
    }

    /// The simulated bus, for its log and its violations.
    pub fn bus(&self) -> &Bus {
        &self.bus
    }
}
