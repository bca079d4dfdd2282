//! Collects the frames that an importer finds, within the limits.

use std::ops::Range;

use super::{Gift, ImportError, Imported, Kind, Options, Setting};
use crate::project::{Board, Color, Content, Frame, Frames, Pattern, Pixels, Plays, limits};
use crate::render::light::{Gamma, luminance};

pub(super) struct Collector<'a> {
    pub name: &'a str,
    pub board: &'a Board,
    pub options: &'a Options,
    pub notes: Vec<String>,
    /// Turns the file's values into light. Raw values are light already.
    pub gamma: Gamma,
    pub plays: Plays,
    /// The options that have had a bearing.
    pub used: Vec<Setting>,
    clip: Frames,
    length_ms: u32,
    progress: &'a mut dyn FnMut(usize),
}

impl<'a> Collector<'a> {
    pub fn new(
        name: &'a str,
        board: &'a Board,
        options: &'a Options,
        progress: &'a mut dyn FnMut(usize),
    ) -> Result<Self, ImportError> {
        if board.leds.is_empty() {
            return Err(ImportError::NoLeds);
        }
        let rgb = board.leds.iter().any(|led| led.is_rgb());
        let clip = Frames { rgb, raw: options.raw, frames: Vec::new() };
        let gamma = Gamma::new(if options.raw { 1.0 } else { board.gamma });
        Ok(Self {
            name,
            board,
            options,
            notes: Vec::new(),
            gamma,
            plays: Plays::Forever,
            used: vec![Setting::Raw],
            clip,
            length_ms: 0,
            progress,
        })
    }

    /// For a file whose values are duties, whatever the options say.
    pub fn take_as_raw(&mut self) {
        self.clip.raw = true;
    }

    /// Refuses more frames than a pattern on this board can have.
    pub fn check_room(&self, frames: usize) -> Result<(), ImportError> {
        let channels = self.board.leds.len() * if self.clip.rgb { 3 } else { 1 };
        let most = limits::FRAMES.min(limits::SAMPLES / channels) - 1;
        if frames > most {
            Err(ImportError::too_large("frames for this board", most))
        } else {
            Ok(())
        }
    }

    /// Which of a file's channels go to the board. Notes any mismatch.
    pub fn choose_channels(&mut self, channels: usize) -> Result<Range<usize>, ImportError> {
        self.used.push(Setting::SkipChannels);
        let (skipped, wanted) = (self.options.skip_channels, self.board.outputs().len());
        if skipped >= channels {
            return Err(ImportError::FirstChannel { first: skipped.saturating_add(1), channels });
        }
        let end = channels.min(skipped + wanted);
        if end - skipped < wanted {
            let given = end - skipped;
            self.notes.push(format!(
                "The file gives {given} of the board's {wanted} channels; the rest stay dark."
            ));
        } else if end < channels {
            let first = skipped + 1;
            self.notes.push(format!(
                "The board takes channels {first} to {end} of the file's {channels}."
            ));
        }
        Ok(skipped..end)
    }

    /// Adds a frame that has a value for each channel, in LED order.
    pub fn push_channels(&mut self, ms: u32, values: &[u8]) -> Result<(), ImportError> {
        if !self.clip.rgb {
            return self.push(ms, values.into());
        }
        let mut values = values.iter().copied();
        let mut next = || values.next().unwrap_or(0);
        let pixel = |rgb: bool| if rgb { [next(), next(), next()] } else { [next(); 3] };
        let pixels = self.board.leds.iter().map(|led| led.is_rgb()).flat_map(pixel).collect();
        self.push(ms, pixels)
    }

    /// Adds a frame that has a light for each LED.
    pub fn push_lights(&mut self, ms: u32, lights: &[[f32; 3]]) -> Result<(), ImportError> {
        let mut pixels = Vec::new();
        for &light in lights {
            let Color(color) =
                self.gamma.color(if self.clip.rgb { light } else { [luminance(light); 3] });
            pixels.extend_from_slice(&color[..if self.clip.rgb { 3 } else { 1 }]);
        }
        self.push(ms, pixels)
    }

    fn push(&mut self, ms: u32, pixels: Vec<u8>) -> Result<(), ImportError> {
        self.check_room(self.clip.frames.len() + 1)?;
        self.length_ms = self.length_ms.saturating_add(ms);
        if self.length_ms > limits::LENGTH_MS {
            return Err(ImportError::too_large("seconds", limits::LENGTH_MS as usize / 1000));
        }
        self.clip.frames.push(Frame { ms, pixels: Pixels(pixels.into()) });
        (self.progress)(self.clip.frames.len());
        Ok(())
    }

    pub fn finish(mut self, kind: Kind) -> Result<Imported, ImportError> {
        if self.clip.frames.is_empty() {
            return Err(ImportError::Empty);
        }
        if self.clip.frames.iter().all(|frame| frame.pixels.0.iter().all(|&value| value == 0)) {
            self.notes.push("Every imported frame is dark.".into());
        }
        if matches!(self.plays, Plays::Times(times) if times > u32::MAX / self.length_ms.max(1)) {
            self.notes
                .push("The file's passes would take over 49 days, so it plays for ever.".into());
            self.plays = Plays::Forever;
        }
        let pattern = Pattern::of(self.name, self.length_ms, Content::Frames(self.clip));
        let gift = Gift::Pattern(Pattern { plays: self.plays, ..pattern });
        Ok(Imported::new(kind, self.notes, gift).using(self.used))
    }
}
