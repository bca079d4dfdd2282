//! A bridge that follows the editor.

use std::sync::Arc;

use glowline_pattern::project::Board;
use glowline_protocol::Program;
use glowline_protocol::client::{Client, LinkError, Transport};

use crate::viewer::Clock;

/// What the preview shows, given its program.
#[derive(Clone, Debug, PartialEq)]
pub enum Scene {
    Playing(Clock),
    /// Each chip's address and duties.
    Still(Vec<(u8, Vec<u8>)>),
}

impl Scene {
    /// Levels in LED order, sorted onto the chips.
    pub fn still(board: &Board, levels: &[f32]) -> Self {
        let dark = board
            .chips
            .iter()
            .map(|chip| (chip.address.0, vec![0; chip.part.model().pwm_registers()]));
        let mut chips: Vec<(u8, Vec<u8>)> = dark.collect();
        for (output, level) in board.outputs().iter().zip(levels) {
            if let Some(duty) =
                chips.get_mut(output.chip).and_then(|chip| chip.1.get_mut(output.channel))
            {
                *duty = level.round() as u8;
            }
        }
        Self::Still(chips)
    }
}

pub struct Remote<T> {
    pub client: Client<T>,
    /// The program that the bridge has from here.
    loaded: Option<Arc<[u8]>>,
}

impl<T: Transport> Remote<T> {
    pub fn new(client: Client<T>) -> Self {
        Self { client, loaded: None }
    }

    /// Uploads a program, unless the bridge has it. `progress` hears the share that has arrived.
    pub async fn load(
        &mut self,
        program: &Arc<[u8]>,
        progress: impl Fn(f64),
    ) -> Result<(), LinkError> {
        if self.loaded.as_ref() != Some(program) {
            self.loaded = None;
            self.client
                .upload(program, |sent| progress(sent as f64 / program.len() as f64))
                .await?;
            self.loaded = Some(program.clone());
        }
        Ok(())
    }

    pub async fn show(&mut self, program: &Arc<[u8]>, scene: &Scene) -> Result<(), LinkError> {
        match scene {
            Scene::Playing(clock) => {
                self.load(program, |_| {}).await?;
                self.client.play(0).await?;
                if clock.outro {
                    self.client.finish().await?;
                }
                // A seek restarts the chips' engines, which is not worth the first few frames.
                if clock.elapsed_ms() > 100 {
                    self.client.seek(clock.elapsed_ms() as u32).await?;
                }
            }
            Scene::Still(chips) => {
                // Any program that sets the chips up alike will do, so painting uploads nothing.
                if self.loaded.as_ref().is_none_or(|loaded| !is_set_up_alike(loaded, program)) {
                    self.load(program, |_| {}).await?;
                }
                for (address, duties) in chips {
                    self.client.live(*address, duties).await?;
                }
            }
        }
        Ok(())
    }
}

fn is_set_up_alike(one: &[u8], other: &[u8]) -> bool {
    Program::reopen(one).zip(Program::reopen(other)).is_some_and(|(one, other)| {
        one.setup() == other.setup()
            && one.bus_khz() == other.bus_khz()
            && one.chips().eq(other.chips())
    })
}
