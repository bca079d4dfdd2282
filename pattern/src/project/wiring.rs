//! Adding LEDs to a board, and taking them off.

use std::collections::HashSet;

use super::{Board, Chip, Content, Led, Leds, Pixels, Project};

/// The usual channels of a chip's `n`-th RGB LED. In a matrix it takes one CS line and three SW lines.
pub(super) fn rgb_channels(chip: Chip, n: u8) -> Vec<u8> {
    let channel = |color: u8| match chip {
        Chip::Is31fl3723 => 16 * (n / 16 * 3 + color) + n % 16,
        _ => 3 * n + color,
    };
    (0..3).map(channel).collect()
}

impl Board {
    /// The channels of each further LED that the chip at a place has room for.
    pub fn free_channels(&self, chip: usize, rgb: bool) -> Vec<Vec<u8>> {
        let Some(kind) = self.chips.get(chip).map(|chip| chip.part.chip()) else {
            return Vec::new();
        };
        let on_chip = self.leds.iter().filter(|led| led.chip == chip);
        let taken: HashSet<&u8> = on_chip.flat_map(|led| &led.channels).collect();
        let count = kind.channels() as u8 / if rgb { 3 } else { 1 };
        let all = (0..count).map(|n| if rgb { rgb_channels(kind, n) } else { vec![n] });
        all.filter(|channels| channels.iter().all(|channel| !taken.contains(channel))).collect()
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
