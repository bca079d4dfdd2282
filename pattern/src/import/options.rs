use serde::{Deserialize, Serialize};

/// How to read a file. Each kind of file takes the options that apply to it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// Take values as PWM bytes: no gamma, balance or limiter.
    pub raw: bool,
    /// How many of the file's channels to pass over.
    pub skip_channels: usize,
    /// The width and height of a frame, if a picture is a sprite sheet. Frames run row by row.
    pub sheet: Option<[u32; 2]>,
    /// The time of a frame that has none of its own.
    pub frame_ms: u32,
    /// Whether each image of a GIF is a frame, even one with no delay.
    pub every_image: bool,
    /// The left, top, width and height of the part of each frame that is used.
    pub crop: Option<[u32; 4]>,
    /// Quarter turns clockwise, after cropping.
    pub quarter_turns: u8,
    /// Whether left and right change places, after turning.
    pub mirror: bool,
    /// How the picture is sized to the board.
    pub fit: Fit,
    /// Which pixels an LED takes.
    pub sampling: Sampling,
    /// The width of a WLED map that does not give its own.
    pub columns: Option<u32>,
}

/// How a picture is sized to a board. It is centred.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Fit {
    /// It covers the board, and what sticks out is cut off.
    Fill,
    /// All of it shows, and LEDs beside it stay dark.
    Whole,
    /// It takes the board's shape.
    Stretch,
    /// This many pixels go from one LED to the next, in step with the picture's corner.
    Pitch(u32),
}

/// Which pixels an LED takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Sampling {
    /// The mean light of its cell.
    Area,
    /// The pixel in the middle of its cell, which leaves out the grid of an enlarged LED picture.
    Centre,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            raw: false,
            skip_channels: 0,
            sheet: None,
            // As browsers show a GIF with no delays.
            frame_ms: 100,
            every_image: false,
            crop: None,
            quarter_turns: 0,
            mirror: false,
            fit: Fit::Fill,
            sampling: Sampling::Area,
            columns: None,
        }
    }
}

/// Reads a size or a rectangle as a user writes it: "8x8", or "0, 0, 16, 12".
pub fn parse_pixels<const N: usize>(text: &str) -> Option<[u32; N]> {
    let words = text.split([',', ' ', 'x', 'X', '×']).filter(|word| !word.is_empty());
    words.map(|word| word.parse().ok()).collect::<Option<Vec<u32>>>()?.try_into().ok()
}
