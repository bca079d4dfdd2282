//! Adding LEDs to a board, taking them off, and moving them to another model of chip.

use std::collections::HashSet;

use super::{Address, Board, BoardChip, Content, Led, Leds, Model, Part, Pixels, Problem, Project};

/// The usual channels of each LED that a model has room for. In a matrix the LEDs run along CS,
/// and an RGB LED takes one CS line and three SW lines.
pub(super) fn usual_channels(model: Model, rgb: bool) -> Vec<Vec<u8>> {
    let channels: Vec<u8> = model.channels().map(|channel| channel as u8).collect();
    if !rgb {
        return channels.iter().map(|&channel| vec![channel]).collect();
    }
    // How far apart the colours of one LED are among the channels.
    let stride = if model.rows() > 1 { model.columns() } else { 1 };
    let leds = |band: &[u8]| -> Vec<Vec<u8>> {
        (0..stride).map(|first| band[first..].iter().step_by(stride).copied().collect()).collect()
    };
    channels.chunks_exact(3 * stride).flat_map(leds).collect()
}

impl Board {
    /// The channels of each further LED that the chip at a place has room for.
    pub fn free_channels(&self, chip: usize, rgb: bool) -> Vec<Vec<u8>> {
        let Some(part) = self.chips.get(chip).map(|chip| chip.part) else {
            return Vec::new();
        };
        let on_chip = self.leds.iter().filter(|led| led.chip == chip);
        let taken: HashSet<&u8> = on_chip.flat_map(|led| &led.channels).collect();
        let all = usual_channels(part.model(), rgb).into_iter();
        let is_free = |channel: &u8| !taken.contains(channel) && !part.is_gpio((*channel).into());
        all.filter(|channels| channels.iter().all(is_free)).collect()
    }

    /// Makes the chip at a place another model of its family. Its LEDs keep their outputs, or their
    /// SW and CS lines, and its settings become the nearest that the model has. It changes nothing
    /// if an LED would lose its channel, or if the model has no free address.
    pub fn set_model(&mut self, place: usize, model: Model) -> Result<(), Problem> {
        let refusal = |cause: String| Problem { place: format!("board.chips[{place}]"), cause };
        let old = self.chips.get(place).filter(|chip| chip.part.chip() == model.family());
        let old = old.ok_or_else(|| refusal(format!("this is no chip of the {model}'s family")))?;
        let is_free = |address: &u8| self.chips.iter().all(|chip| chip.address.0 != *address);
        let address = (model.addresses().find(|address| *address == old.address.0))
            .or_else(|| model.addresses().find(is_free))
            .ok_or_else(|| refusal(format!("every address of an {model} is taken")))?;
        let mut leds = self.leds.clone();
        for Led { name, channels, .. } in leds.iter_mut().filter(|led| led.chip == place) {
            for channel in channels {
                let position = old.part.model().position((*channel).into());
                let moved = position.and_then(|(row, column)| model.channel_at(row, column));
                *channel = moved.map(|moved| moved as u8).ok_or_else(|| {
                    let lost = old.part.channel_name((*channel).into());
                    refusal(format!(
                        "an {model} has no {lost}; move or delete the LED {name:?} first"
                    ))
                })?;
            }
        }
        let mut part = old.part;
        *part.model_mut() = model;
        if let Part::Is31fl3723(settings) = &mut part {
            settings.fit_to_model();
        }
        (self.chips[place], self.leds) = (BoardChip { address: Address(address), part }, leds);
        Ok(())
    }

    /// Adds up to `count` LEDs on a chip's free channels, all at the origin.
    pub fn add_leds(&mut self, chip: usize, rgb: bool, count: usize) {
        for channels in self.free_channels(chip, rgb).into_iter().take(count) {
            let name = format!("led{}", self.leds.len() + 1);
            self.leds.push(Led { name, x: 0.0, y: 0.0, chip, channels });
        }
    }
}

impl Project {
    /// Takes LEDs off the board. Groups, tracks and painted frames stay on the LEDs that remain.
    pub fn remove_leds(&mut self, gone: &[usize]) {
        let gone: HashSet<usize> = gone.iter().copied().collect();
        let kept: Vec<usize> =
            (0..self.board.leds.len()).filter(|led| !gone.contains(led)).collect();
        let renumber = |list: &mut Vec<usize>| {
            *list = list.iter().filter_map(|led| kept.binary_search(led).ok()).collect();
        };
        for track in self.patterns.iter_mut().flat_map(|pattern| &mut pattern.tracks) {
            let leds = self.board.select(&track.leds);
            for clip in &mut track.clips {
                let Content::Frames(frames) = &mut clip.content else { continue };
                for frame in &mut frames.frames {
                    let pixels = frame.pixels.0.chunks(if frames.rgb { 3 } else { 1 }).zip(&leds);
                    let pixels = pixels.filter(|(_, led)| !gone.contains(led));
                    frame.pixels = Pixels(pixels.flat_map(|(pixel, _)| pixel).copied().collect());
                }
            }
            if let Leds::List(list) = &mut track.leds {
                renumber(list);
            }
        }
        self.board.groups.iter_mut().for_each(|group| renumber(&mut group.leds));
        self.board.leds = kept.iter().map(|&led| self.board.leds[led].clone()).collect();
    }
}
