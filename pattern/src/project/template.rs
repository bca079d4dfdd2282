//! Boards to start from.

use std::f64::consts::TAU;

use glowline_driver::{Chip, Model};

use super::wiring::usual_channels;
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
    Mono3199,
    Rgb3199,
    Mono3216a,
    Rgb3216a,
    Mono3733,
    Rgb3733,
    Mono3736,
    Rgb3736,
    Mono3737,
    Rgb3737,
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
        Self::Mono3199,
        Self::Rgb3199,
        Self::Mono3216a,
        Self::Rgb3216a,
        Self::Mono3733,
        Self::Rgb3733,
        Self::Mono3736,
        Self::Rgb3736,
        Self::Mono3737,
        Self::Rgb3737,
    ];

    /// The template with this name on the command line.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|template| template.name().eq_ignore_ascii_case(name))
    }

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        self.row().0
    }

    /// What it holds.
    pub fn description(self) -> &'static str {
        self.row().1
    }

    #[rustfmt::skip]
    fn row(self) -> (&'static str, &'static str, Model, Style) {
        use Style::{Mono, Rgb, Ring, Wall};
        match self {
            Self::Mono3196a => ("3196a-mono", "IS31FL3196A, a row of 6 LEDs", Model::IS31FL3196A, Mono),
            Self::Rgb3196a => ("3196a-rgb", "IS31FL3196A, 2 RGB LEDs", Model::IS31FL3196A, Rgb),
            Self::Mono3216 => ("3216-mono", "IS31FL3216, a ring of 16 LEDs", Model::IS31FL3216, Ring),
            Self::Rgb3216 => ("3216-rgb", "IS31FL3216, a row of 5 RGB LEDs", Model::IS31FL3216, Rgb),
            Self::Mono3723 => ("3723-mono", "IS31FL3723, 16 x 12 LEDs", Model::IS31FL3723, Mono),
            Self::Rgb3723 => ("3723-rgb", "IS31FL3723, 16 x 4 RGB LEDs", Model::IS31FL3723, Rgb),
            Self::Wall3723 => ("3723-wall", "8 IS31FL3723 in sync, 64 x 24 LEDs", Model::IS31FL3723, Wall),
            Self::Mono3199 => ("3199-mono", "IS31FL3199, a row of 9 LEDs", Model::IS31FL3199, Mono),
            Self::Rgb3199 => ("3199-rgb", "IS31FL3199, 3 RGB LEDs", Model::IS31FL3199, Rgb),
            Self::Mono3216a => ("3216a-mono", "IS31FL3216A, a ring of 16 LEDs", Model::IS31FL3216A, Ring),
            Self::Rgb3216a => ("3216a-rgb", "IS31FL3216A, a row of 5 RGB LEDs", Model::IS31FL3216A, Rgb),
            Self::Mono3733 => ("3733-mono", "IS31FL3733, 16 x 12 LEDs", Model::IS31FL3733, Mono),
            Self::Rgb3733 => ("3733-rgb", "IS31FL3733, 16 x 4 RGB LEDs", Model::IS31FL3733, Rgb),
            Self::Mono3736 => ("3736-mono", "IS31FL3736, 8 x 12 LEDs", Model::IS31FL3736, Mono),
            Self::Rgb3736 => ("3736-rgb", "IS31FL3736, 8 x 4 RGB LEDs", Model::IS31FL3736, Rgb),
            Self::Mono3737 => ("3737-mono", "IS31FL3737, 12 x 12 LEDs", Model::IS31FL3737, Mono),
            Self::Rgb3737 => ("3737-rgb", "IS31FL3737, 12 x 4 RGB LEDs", Model::IS31FL3737, Rgb),
        }
    }

    /// The board.
    pub fn board(self) -> Board {
        let (_, _, model, style) = self.row();
        let mut board = Board { bus_khz: model.max_khz(), ..Board::default() };
        let chips = if style == Style::Wall { 8 } else { 1 };
        for (chip, address) in model.addresses().take(chips).enumerate() {
            let mut part = Part::of(model);
            if let (Part::Is31fl3723(settings), Style::Wall) = (&mut part, style) {
                settings.sync = if chip == 0 { SyncRole::Master } else { SyncRole::Slave };
            }
            board.chips.push(BoardChip { address: Address(address), part });
            for (n, channels) in usual_channels(model, style == Style::Rgb).into_iter().enumerate()
            {
                let (x, y) = style.position(model, chip, n);
                let name = format!("led{}", board.leds.len() + 1);
                board.leds.push(Led { name, x, y, chip, channels });
            }
        }
        board
    }
}

/// What a template has on its chips' channels.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// Single LEDs, in the chip's rows and columns.
    Mono,
    /// RGB LEDs, likewise.
    Rgb,
    /// Single LEDs in a circle.
    Ring,
    /// Single LEDs on eight matrices, four across and two down.
    Wall,
}

impl Style {
    /// Where the `n`-th LED of a chip is.
    fn position(self, model: Model, chip: usize, n: usize) -> (f64, f64) {
        let (columns, rows) = (model.columns(), model.rows());
        if self == Self::Ring {
            let (sin, cos) = libm::sincos(TAU * n as f64 / columns as f64);
            let hundredths = |value: f64| libm::round(value * 100.0) / 100.0;
            return (hundredths(2.6 + 2.6 * sin), hundredths(2.6 - 2.6 * cos));
        }
        ((chip % 4 * columns + n % columns) as f64, (chip / 4 * rows + n / columns) as f64)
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
