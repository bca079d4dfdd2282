//! One run of a compiled project on the simulated board. The exports that show what the chips do,
//! on the bus or as light, are all made from this.

use glowline_sim::Transfer;

use super::ExportError;
use crate::project::{Plays, Project};
use crate::scenario::Scenario;
use crate::{Compiled, Playback, PlaybackError};

pub(super) struct Take<'a> {
    pub project: &'a Project,
    compiled: &'a Compiled,
    /// The place of the pattern that it starts with.
    pattern: Option<usize>,
    scenario: Option<&'a Scenario>,
    pub playback: Playback,
    pub duration_ms: u64,
    /// Whether a lone pattern plays through to its end, past any loop.
    pub is_finishing: bool,
}

impl<'a> Take<'a> {
    pub fn new(
        project: &'a Project,
        compiled: &'a Compiled,
        pattern: Option<usize>,
        scenario: Option<&'a Scenario>,
        duration_ms: Option<u32>,
    ) -> Result<Self, PlaybackError> {
        let (board, program) = (&project.board, compiled.program.clone());
        let playback = match pattern {
            Some(place) if place >= project.patterns.len() => Err(PlaybackError::NoPattern(place)),
            Some(place) => Playback::new(board, program, place),
            None => Playback::idle(board, program),
        }?;
        let all_of_it = || scenario.unwrap_or(&Scenario::default()).duration_ms(project, pattern);
        let length = duration_ms.unwrap_or_else(all_of_it).into();
        let mut take = Self {
            project,
            compiled,
            pattern,
            scenario,
            playback,
            duration_ms: length,
            is_finishing: false,
        };
        let has_end = |place: usize| project.patterns[place].plays != Plays::Forever;
        take.is_finishing = duration_ms.is_none() && take.lone_pattern().is_some_and(has_end);
        if take.is_finishing {
            take.playback.finish();
        }
        if let Some(scenario) = scenario {
            take.playback.follow(scenario);
        }
        Ok(take)
    }

    /// The same run from its start, on a fresh board.
    pub fn again(&self) -> Result<Playback, PlaybackError> {
        let duration_ms = (!self.is_finishing).then_some(self.duration_ms as u32);
        let take = Self::new(self.project, self.compiled, self.pattern, self.scenario, duration_ms);
        Ok(take?.playback)
    }

    /// The place of the pattern, if it is all that plays.
    pub fn lone_pattern(&self) -> Option<usize> {
        self.pattern.filter(|_| self.scenario.is_none() && self.project.layers.is_empty())
    }

    /// Whether the light may change while the bus is silent.
    pub fn has_engines(&self) -> bool {
        let mut decisions = self.compiled.decisions.iter().enumerate();
        decisions.any(|(place, verdicts)| {
            self.lone_pattern().is_none_or(|lone| lone == place) && !verdicts.engines.is_empty()
        })
    }

    /// Plays it through, and gives the transfers of each frame.
    pub fn each_frame(
        &mut self,
        mut take: impl FnMut(&[Transfer]) -> Result<(), ExportError>,
    ) -> Result<(), ExportError> {
        // The frame that stays lit counts, and the start of a next pass does not.
        let last_ms = self.duration_ms.saturating_sub(u64::from(!self.is_finishing));
        self.playback.bus().record();
        while let Some(due) = self.playback.next_due().filter(|&due| due <= last_ms) {
            self.playback.seek(due)?;
            take(&self.playback.bus().take_transfers())?;
        }
        Ok(())
    }
}
