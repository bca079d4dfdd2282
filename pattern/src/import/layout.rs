//! The positions of LEDs, from QMK's `keyboard.json` and WLED's `ledmap.json`.

use serde::Deserialize;

use super::{Gift, ImportError, Imported, Kind, Options};
use crate::project::{Board, Layout};

#[derive(Deserialize)]
struct File {
    rgb_matrix: Option<Matrix>,
    led_matrix: Option<Matrix>,
    /// The LED at each position, row by row. A negative number is a gap.
    map: Option<Vec<i32>>,
    width: Option<u32>,
    height: Option<u32>,
    /// A Glowline project has these.
    patterns: Option<serde::de::IgnoredAny>,
}

#[derive(Deserialize)]
struct Matrix {
    layout: Option<Vec<Point>>,
}

#[derive(Clone, Copy, Deserialize)]
struct Point {
    x: f64,
    y: f64,
}

pub(super) fn is_json(text: &str) -> bool {
    ["{", "//", "/*"].iter().any(|start| text.trim_start().starts_with(start))
}

pub(super) fn read(text: &str, board: &Board, options: &Options) -> Result<Imported, ImportError> {
    let mut text = text.to_owned();
    json_strip_comments::strip(&mut text).map_err(damaged)?;
    let file: File = serde_json::from_str(&text).map_err(damaged)?;
    let listed = |matrix: &Option<Matrix>| {
        Some(matrix.as_ref()?.layout.as_ref()?.iter().copied().map(Some).collect())
    };
    let mut notes = Vec::new();
    let (points, rgb): (Vec<Option<Point>>, bool) =
        match (listed(&file.rgb_matrix), listed(&file.led_matrix), &file.map) {
            (Some(points), ..) => (points, true),
            (_, Some(points), _) => (points, false),
            (.., Some(map)) => (wled(map, &file, options, &mut notes)?, true),
            _ if file.patterns.is_some() => {
                return Err(ImportError::Mismatch(
                    "this is a Glowline project; open it instead".into(),
                ));
            }
            _ => {
                return Err(ImportError::Mismatch(
                    "this JSON has no rgb_matrix.layout, led_matrix.layout or map".into(),
                ));
            }
        };
    if points.is_empty()
        || points.iter().flatten().any(|point| point.x.abs().max(point.y.abs()) > 1e5)
    {
        return Err(damaged("it has no LEDs, or a position beyond 100000"));
    }
    place(&points, board.leds.last().map_or(rgb, |led| led.is_rgb()), board.clone(), notes)
}

/// Each LED's position, if it has one.
fn wled(
    map: &[i32],
    file: &File,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Vec<Option<Point>>, ImportError> {
    let from_height =
        file.height.filter(|&rows| rows > 0).map(|rows| (map.len() as u32).div_ceil(rows));
    let width = file.width.filter(|&columns| columns > 0).or(from_height).or(options.columns).unwrap_or_else(|| {
        notes.push("The map has no width, so it is laid out as a strip. Give its columns to make a grid.".into());
        u32::MAX
    });
    let mut points = Vec::new();
    for (position, led) in (0_u32..)
        .zip(map)
        .filter_map(|(position, &led)| Some((position, usize::try_from(led).ok()?)))
    {
        if led >= usize::from(u16::MAX) {
            return Err(damaged(format!("WLED has no LED {led}")));
        }
        points.resize(points.len().max(led + 1), None);
        let point =
            Point { x: (position % width.max(1)).into(), y: (position / width.max(1)).into() };
        if points[led].replace(point).is_some() {
            return Err(damaged(format!("LED {led} is in the map twice")));
        }
    }
    Ok(points)
}

/// Moves the board's LEDs to the points, in order. Further LEDs take free channels.
fn place(
    points: &[Option<Point>],
    rgb: bool,
    mut board: Board,
    mut notes: Vec<String>,
) -> Result<Imported, ImportError> {
    let (had, wanted) = (board.leds.len(), points.len());
    board.leds.truncate(wanted);
    for chip in 0..board.chips.len() {
        board.add_leds(chip, rgb, wanted - board.leds.len());
    }
    if board.leds.len() < wanted {
        return Err(ImportError::NoRoom { wanted, room: board.leds.len() });
    }
    notes.push(format!(
        "The layout places {wanted} LEDs in order. It has no wiring, so check their channels."
    ));
    if had > wanted {
        notes.push(format!(
            "The board's last {} LEDs are not in it, and are removed.",
            had - wanted
        ));
    }
    let first = points.iter().flatten().next().copied();
    for (led, point) in board.leds.iter_mut().zip(points) {
        point.or(first).into_iter().for_each(|point| (led.x, led.y) = (point.x, point.y));
    }
    let Layout { centre, size, pitch } = Layout::of(&board.leds);
    let mut count = 0;
    for (led, _) in board.leds.iter_mut().zip(points).filter(|(_, point)| point.is_none()) {
        (led.x, led.y) = (f64::from(count) * pitch, centre[1] + size[1] / 2.0 + pitch);
        count += 1;
    }
    if count > 0 {
        notes.push(format!("{count} LEDs are not in the map, and lie in a row below it."));
    }
    Ok(Imported { kind: Kind::Layout, notes, gift: Gift::Leds(board.leds) })
}

fn damaged(cause: impl ToString) -> ImportError {
    ImportError::damaged("layout", cause)
}
