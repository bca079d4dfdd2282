//! An animation of the simulated LEDs.

use gif::{Encoder, Frame, Repeat};

use super::{ExportError, Take};
use crate::project::{Board, Layout, limits};

/// The shortest frame that browsers show for as long as it says.
const STEP_MS: u64 = 20;
/// The pixels of the longer side, unless that would make LEDs tiny or huge.
const SIDE: f64 = 480.0;
const LONGEST_SIDE: f64 = 1024.0;
/// The light of a mono LED, a warm white, and the colours of a dark one and of the ground.
const MONO: [f32; 3] = [1.0, 0.86, 0.64];
const DARK: [f32; 3] = [24.0, 27.0, 34.0];
const GROUND: [f32; 3] = [7.0, 8.0, 11.0];
/// A GIF's frame has 256 colours. Mono LEDs stay within that, and need no quantising.
const LEVELS: f32 = 60.0;

/// The pixels that an LED lights: each one's place, and how much of it the disc or else the halo covers.
type Sprite = Vec<(usize, f32, f32)>;

pub(super) fn write(mut take: Take) -> Result<Vec<u8>, ExportError> {
    let board = &take.project.board;
    let ([width, height], sprites) = sprites(board);
    let area = usize::from(width) * usize::from(height);
    if area as u64 * take.duration_ms / STEP_MS > limits::ANIMATION_PIXELS {
        return Err(ExportError::TooLarge);
    }
    let mut frames: Vec<(Vec<u8>, u16)> = Vec::new();
    for at_ms in (0..take.duration_ms).step_by(STEP_MS as usize) {
        take.playback.seek(at_ms)?;
        let (duties, ticks) = (take.playback.duties(), (STEP_MS / 10) as u16);
        match frames.last_mut() {
            Some((last, delay)) if *last == duties && *delay < 60_000 => *delay += ticks,
            _ => frames.push((duties, ticks)),
        }
    }
    let encode = || {
        let mut encoder = Encoder::new(Vec::new(), width, height, &[])?;
        encoder.set_repeat(Repeat::Infinite)?;
        for (duties, delay) in frames {
            let frame =
                Frame::from_rgb_speed(width, height, &picture(board, &sprites, area, &duties), 30);
            encoder.write_frame(&Frame { delay, ..frame })?;
        }
        encoder.into_inner()
    };
    // It is written to memory, so only a size can be wrong.
    encode().or(Err(ExportError::TooLarge))
}

fn sprites(board: &Board) -> ([u16; 2], Vec<Sprite>) {
    let Layout { centre, size, pitch } = Layout::of(&board.leds);
    let longer = size[0].max(size[1]) + pitch;
    let scale = (SIDE / longer).clamp(8.0 / pitch, 64.0 / pitch).min(LONGEST_SIDE / longer);
    let ([width, height], radius) =
        (size.map(|extent| ((extent + pitch) * scale).ceil().max(1.0)), 0.3 * pitch * scale);
    let sprite = |led: &crate::project::Led| {
        let (x, y) =
            (width / 2.0 + (led.x - centre[0]) * scale, height / 2.0 + (led.y - centre[1]) * scale);
        let span = |middle: f64, end: f64| {
            (middle - 2.0 * radius) as usize..(middle + 2.0 * radius).min(end) as usize
        };
        let pixels =
            span(y, height).flat_map(|row| span(x, width).map(move |column| (row, column)));
        let shade = |(row, column): (usize, usize)| {
            let far = libm::hypot(column as f64 + 0.5 - x, row as f64 + 0.5 - y) - radius;
            let (disc, halo) = if far < -0.4 {
                (1.0, 0.0)
            } else if far < 0.4 {
                (0.6, 0.0)
            } else if far < 0.3 * radius {
                (0.0, 0.22)
            } else {
                (0.0, 0.08)
            };
            (far < 0.65 * radius).then_some((row * width as usize + column, disc, halo))
        };
        pixels.filter_map(shade).collect()
    };
    ([width as u16, height as u16], board.leds.iter().map(sprite).collect())
}

fn picture(board: &Board, sprites: &[Sprite], area: usize, duties: &[u8]) -> Vec<u8> {
    let mut pixels = vec![GROUND.map(|part| part as u8); area];
    let mut levels = duties
        .iter()
        .map(|&duty| (libm::powf(f32::from(duty) / 255.0, 1.0 / 2.2) * LEVELS).round() / LEVELS);
    for (led, sprite) in board.leds.iter().zip(sprites) {
        let mut next = || levels.next().unwrap_or(0.0);
        let first = next();
        let light =
            if led.is_rgb() { [first, next(), next()] } else { MONO.map(|tint| tint * first) };
        for &(place, disc, halo) in sprite {
            for (part, value) in pixels[place].iter_mut().enumerate() {
                let lit = (disc + halo) * light[part] * (255.0 - DARK[part]);
                *value =
                    ((GROUND[part] + disc * (DARK[part] - GROUND[part]) + lit) as u8).max(*value);
            }
        }
    }
    pixels.into_flattened()
}
