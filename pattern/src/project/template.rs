//! Boards to start from.

use std::f64::consts::TAU;

use glowline_driver::Chip;

use super::wiring::rgb_channels;
use super::{
    Address, Board, BoardChip, Color, Content, Easing, Keyframe, Led, Part, Pattern, Project,
    SyncRole,
};

/// A ready-made board, with its first chip at the lowest address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "`description` says what each is")]
pub enum Template {
    Mono3196a,
    Rgb3196a,
    Mono3216,
    Rgb3216,
    Mono3723,
    Rgb3723,
    Wall3723,
}

impl Template {
    /// Every template.
    pub const ALL: &[Self] = &[
        Self::Mono3196a,
        Self::Rgb3196a,
        Self::Mono3216,
        Self::Rgb3216,
        Self::Mono3723,
        Self::Rgb3723,
        Self::Wall3723,
    ];

    /// The template with this name on the command line.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|template| template.name().eq_ignore_ascii_case(name))
    }

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        self.labels().0
    }

    /// What it holds.
    pub fn description(self) -> &'static str {
        self.labels().1
    }

    fn labels(self) -> (&'static str, &'static str) {
        match self {
            Self::Mono3196a => ("3196a-mono", "IS31FL3196A, a row of 6 LEDs"),
            Self::Rgb3196a => ("3196a-rgb", "IS31FL3196A, 2 RGB LEDs"),
            Self::Mono3216 => ("3216-mono", "IS31FL3216, a ring of 16 LEDs"),
            Self::Rgb3216 => ("3216-rgb", "IS31FL3216, a row of 5 RGB LEDs"),
            Self::Mono3723 => ("3723-mono", "IS31FL3723, 16 x 12 LEDs"),
            Self::Rgb3723 => ("3723-rgb", "IS31FL3723, 16 x 4 RGB LEDs"),
            Self::Wall3723 => ("3723-wall", "8 IS31FL3723 in sync, 64 x 24 LEDs"),
        }
    }

    /// The board.
    pub fn board(self) -> Board {
        let (kind, chips, leds) = match self {
            Self::Mono3196a => (Chip::Is31fl3196a, 1, 6),
            Self::Rgb3196a => (Chip::Is31fl3196a, 1, 2),
            Self::Mono3216 => (Chip::Is31fl3216, 1, 16),
            Self::Rgb3216 => (Chip::Is31fl3216, 1, 5),
            Self::Mono3723 => (Chip::Is31fl3723, 1, 192),
            Self::Rgb3723 => (Chip::Is31fl3723, 1, 64),
            Self::Wall3723 => (Chip::Is31fl3723, 8, 8 * 192),
        };
        let chip = |index: u8| {
            let mut part = Part::new(kind);
            if let (Part::Is31fl3723(settings), 2..) = (&mut part, chips) {
                settings.sync = if index == 0 { SyncRole::Master } else { SyncRole::Slave };
            }
            BoardChip { address: Address(kind.addresses().start() + index), part }
        };
        Board {
            bus_khz: kind.max_khz(),
            chips: (0..chips).map(chip).collect(),
            leds: (0..leds).map(|index| self.led(index)).collect(),
            ..Board::default()
        }
    }

    fn led(self, index: usize) -> Led {
        let (chip, n) = (index / 192, (index % 192) as u8);
        let (column, row) = (n % 16, n / 16);
        let channels = match self {
            Self::Rgb3196a | Self::Rgb3216 => rgb_channels(Chip::Is31fl3216, n),
            Self::Rgb3723 => rgb_channels(Chip::Is31fl3723, n),
            _ => vec![n],
        };
        let (x, y) = if self == Self::Mono3216 {
            let (sin, cos) = libm::sincos(TAU * f64::from(n) / 16.0);
            let hundredths = |value: f64| libm::round(value * 100.0) / 100.0;
            (hundredths(2.6 + 2.6 * sin), hundredths(2.6 - 2.6 * cos))
        } else {
            ((chip % 4 * 16) as f64 + f64::from(column), (chip / 4 * 12) as f64 + f64::from(row))
        };
        Led { name: format!("led{}", index + 1), x, y, chip, channels }
    }
}

impl Project {
    /// A new project: a board, and one pattern in which it breathes.
    pub fn starter(template: Template) -> Self {
        let board = template.board();
        Self::new("Untitled", board.clone(), vec![Pattern::starter(&board)])
    }
}

impl Pattern {
    /// A breath, at times that the engine of the board's first chip has.
    pub(crate) fn starter(board: &Board) -> Self {
        let peak =
            if board.leds.iter().any(Led::is_rgb) { Color([0, 255, 255]) } else { Color::WHITE };
        let key = |at_ms: u32, color: Color| Keyframe { at_ms, color, ease: Easing::Breath };
        let is_matrix =
            board.chips.first().is_some_and(|chip| chip.part.chip() == Chip::Is31fl3723);
        let ramp = if is_matrix { 840 } else { 1040 };
        let keys = vec![key(0, Color::BLACK), key(ramp, peak), key(2 * ramp, Color::BLACK)];
        Self::of("Breathe", 2 * ramp + ramp / 2, Content::Keyframes(keys))
    }
}
