//! Chips and groups.

use glowline_pattern::project::{
    Address, Board, BoardChip, Chip, Group, Leds, Part, Pin, Project, unique_name,
};

use super::empty_pattern;
use crate::editor::{Draft, Selection, Tools};

/// A project whose board is still to be described.
pub fn blank_project() -> Project {
    Project::new("Untitled", Board::default(), vec![empty_pattern()])
}

impl Draft {
    /// Adds a chip at its first free address, and slows the bus if the chip needs that.
    pub(crate) fn add_chip(&mut self, kind: Chip, tools: &mut Tools) -> Option<()> {
        let board = &mut self.project.board;
        let Some(address) =
            kind.addresses().find(|&free| board.chips.iter().all(|chip| chip.address.0 != free))
        else {
            tools.remark = Some(format!("Every address of an {} is taken.", kind.name()));
            return None;
        };
        let old = board.bus_khz;
        board.bus_khz =
            if board.chips.is_empty() { kind.max_khz() } else { old.min(kind.max_khz()) };
        if board.bus_khz != old {
            tools.remark = Some(format!(
                "The bus now runs at {} kHz instead of {old}, the most that an {} takes. Settings has its speed.",
                board.bus_khz,
                kind.name()
            ));
        }
        board.chips.push(BoardChip { address: Address(address), part: Part::new(kind) });
        (self.selection, self.leds) = (Selection::Chip(board.chips.len() - 1), Vec::new());
        Some(())
    }

    /// Its LEDs go with it, and inputs lose its pins.
    pub(super) fn delete_chip(&mut self, chip: usize, tools: &mut Tools) -> Option<()> {
        let board = &self.project.board;
        board.chips.get(chip)?;
        let leds: Vec<usize> =
            (0..board.leds.len()).filter(|&led| board.leds[led].chip == chip).collect();
        self.project.remove_leds(&leds);
        self.leds.clear();
        let board = &mut self.project.board;
        board.chips.remove(chip);
        board.leds.iter_mut().for_each(|led| led.chip -= usize::from(led.chip > chip));
        for input in &mut self.project.inputs {
            match &mut input.pin {
                Some(Pin::Gpio { chip: own, .. }) if *own == chip => {
                    tools.remark =
                        Some(format!("The input “{}” has lost its pin with the chip.", input.name));
                    input.pin = None;
                }
                Some(Pin::Gpio { chip: own, .. }) => *own -= usize::from(*own > chip),
                _ => {}
            }
        }
        Some(())
    }

    pub(crate) fn add_group(&mut self) {
        let groups = &mut self.project.board.groups;
        let name = unique_name("Group", groups.iter().map(|group| &group.name));
        groups.push(Group { name, leds: self.leds.clone() });
        self.selection = Selection::Group(groups.len() - 1);
    }

    /// Tracks on it keep its LEDs.
    pub(super) fn delete_group(&mut self, place: usize) -> Option<()> {
        self.project.board.groups.get(place)?;
        let Group { name, leds } = self.project.board.groups.remove(place);
        self.retarget(name, &Leds::List(leds));
        Some(())
    }

    /// Gives every track that is on a group other LEDs.
    pub(crate) fn retarget(&mut self, group: String, leds: &Leds) {
        let old = Leds::Group(group);
        let tracks = self.project.patterns.iter_mut().flat_map(|pattern| &mut pattern.tracks);
        tracks.filter(|track| track.leds == old).for_each(|track| track.leds = leds.clone());
    }
}
