//! A compiled program on simulated chips. The preview and the exports all look through this.

use std::time::Duration;

use glowline_protocol::blocking::Player;
use glowline_protocol::{Program, ProgramError, Wake};
use glowline_sim::{Bus, BusError, Part};

use crate::Meter;
use crate::project::Board;

/// Why a program could not be simulated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum PlaybackError {
    #[error(transparent)]
    Program(#[from] ProgramError),
    #[error("the program has no pattern {0}")]
    NoPattern(usize),
    #[error("the program was compiled for another board")]
    OtherBoard,
    #[error("a simulated transfer failed: {0}")]
    Bus(#[from] BusError),
}

self_cell::self_cell! {
    struct Loaded {
        owner: Vec<u8>,
        #[covariant]
        dependent: Player,
    }
}

/// One pattern playing on a simulated board, from time zero.
pub struct Playback {
    loaded: Loaded,
    bus: Bus,
    meter: Meter,
    wake: Wake,
    position_ms: u64,
}

impl Playback {
    /// Powers the board up and starts the pattern at a place in the program.
    pub fn new(board: &Board, program: Vec<u8>, pattern: usize) -> Result<Self, PlaybackError> {
        let loaded = Loaded::try_new(program, |bytes| Program::parse(bytes).map(Player::new))?;
        let bus = Bus::new(board.bus_khz.into());
        for chip in &board.chips {
            let part = Part::at(chip.address.0).ok_or(PlaybackError::OtherBoard)?;
            bus.attach(part, chip.address.0).map_err(|_| PlaybackError::OtherBoard)?;
        }
        let meter = Meter::new(board, &bus);
        let mut playback = Self { loaded, bus, meter, wake: Wake::Never, position_ms: 0 };
        playback.start(pattern)?;
        Ok(playback)
    }

    /// Switches to a pattern now. Time goes on from where it is.
    pub fn start(&mut self, pattern: usize) -> Result<(), PlaybackError> {
        let now = self.position_ms;
        if !self.loaded.with_dependent_mut(|_, player| player.start(pattern, now)) {
            return Err(PlaybackError::NoPattern(pattern));
        }
        self.wake = Wake::At(now);
        Ok(())
    }

    /// Leaves an endless loop at the end of its pass.
    pub fn finish(&mut self) {
        self.loaded.with_dependent_mut(|_, player| player.finish());
    }

    /// Plays on to a time, and through the frame that is due then. Time never goes back.
    pub fn seek(&mut self, to_ms: u64) -> Result<(), PlaybackError> {
        while let Some(due) = self.next_due().filter(|&due| due <= to_ms) {
            self.bus.wait_until(Duration::from_millis(due));
            let bus = &mut self.bus;
            self.wake = self.loaded.with_dependent_mut(|_, player| player.poll(bus, due))?;
        }
        self.position_ms = self.position_ms.max(to_ms);
        self.bus.wait_until(Duration::from_millis(to_ms));
        Ok(())
    }

    /// When the player next runs.
    pub fn next_due(&self) -> Option<u64> {
        match self.wake {
            Wake::At(due) | Wake::Mark { until: due, .. } => Some(due),
            Wake::Never => None,
        }
    }

    /// How far it has played.
    pub fn position_ms(&self) -> u64 {
        self.position_ms
    }

    /// What each channel shows, in LED order: the duty, 0 to 255, that would give its current.
    pub fn levels(&self) -> Vec<f32> {
        self.meter.levels()
    }

    /// [`levels`](Self::levels), rounded.
    pub fn duties(&self) -> Vec<u8> {
        self.levels().into_iter().map(|level| (level + 0.5) as u8).collect()
    }

    /// The simulated bus, for its log and its violations.
    pub fn bus(&self) -> &Bus {
        &self.bus
    }
}
