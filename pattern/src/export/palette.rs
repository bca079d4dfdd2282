//! Brings a picture down to the 256 colours of a GIF's frame.
//!
//! A general quantiser would shift the LEDs' own colours, which a designer judges, and band their
//! halos. So those colours get entries first, the rest are shared out by median cut, and a pixel
//! between two entries is dithered in a fixed pattern, which does not flicker from frame to frame.

type Rgb = [u8; 3];

const ENTRIES: usize = 256;
/// The most entries that LEDs take. The halos need the others.
const MOST_KEPT: usize = 208;
/// The order in which the pixels of a 4 x 4 tile switch to the second colour (Bayer's).
const DITHER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
/// A pixel this near to an LED's entry takes it with no dither, in steps of any of its parts.
const NEAR: u8 = 2;

/// The palette, and each pixel's place in it. The `kept` colours stay exact if there is room, and
/// otherwise within two steps if there is room for that.
pub(super) fn quantise(pixels: &[Rgb], width: usize, kept: &[Rgb]) -> (Vec<Rgb>, Vec<u8>) {
    let mut palette = distinct(kept.iter().copied());
    if palette.len() > MOST_KEPT / 2 {
        // Every colour of a cube of three steps is within one of its middle.
        palette =
            distinct(kept.iter().map(|color| color.map(|part| (part / 3 * 3).saturating_add(1))));
    }
    palette = median_cut(palette, MOST_KEPT);
    let kept = palette.len();
    // A sample of the pixels has the same spread of colours.
    let sample = pixels.iter().copied().step_by(pixels.len() / 30_000 * 2 + 1);
    palette.extend(median_cut(distinct(sample), ENTRIES - kept));

    let mut known: Vec<Option<(Rgb, Mix)>> = vec![None; 1 << 16];
    let place = |(index, &color): (usize, &Rgb)| {
        let hash = u32::from_be_bytes([0, color[0], color[1], color[2]]).wrapping_mul(0x9E37_79B9);
        let slot = &mut known[(hash >> 16) as usize];
        slot.take_if(|(other, _)| *other != color);
        let (_, mix) = *slot.get_or_insert_with(|| (color, Mix::of(color, &palette, kept)));
        if mix.sixteenths > DITHER[index / width % 4][index % width % 4] {
            mix.second
        } else {
            mix.first
        }
    };
    let places = pixels.iter().enumerate().map(place).collect();
    (palette, places)
}

fn distinct(colors: impl Iterator<Item = Rgb>) -> Vec<Rgb> {
    let mut colors: Vec<Rgb> = colors.collect();
    colors.sort_unstable();
    colors.dedup();
    colors
}

/// Halves the widest set of colours until there are `count` sets. Gives the mean of each.
fn median_cut(mut colors: Vec<Rgb>, count: usize) -> Vec<Rgb> {
    if colors.len() <= count {
        return colors;
    }
    let mut sets = vec![Set::new(&mut colors)];
    while sets.len() < count {
        let widest = (0..sets.len()).max_by_key(|&place| sets[place].width).unwrap_or(0);
        let Set { colors, part, .. } = sets.swap_remove(widest);
        colors.sort_by_key(|color| color[part]);
        let (lower, upper) = colors.split_at_mut(colors.len() / 2);
        sets.extend([Set::new(lower), Set::new(upper)]);
    }
    let mean = |Set { colors, .. }: Set| {
        let sum = |part: usize| colors.iter().map(|color| usize::from(color[part])).sum::<usize>();
        [0, 1, 2].map(|part| ((sum(part) + colors.len() / 2) / colors.len()) as u8)
    };
    sets.into_iter().map(mean).collect()
}

struct Set<'a> {
    colors: &'a mut [Rgb],
    /// Which of red, green and blue varies most in it, and by how much.
    part: usize,
    width: u8,
}

impl<'a> Set<'a> {
    fn new(colors: &'a mut [Rgb]) -> Self {
        let width = |part: usize| {
            let values = || colors.iter().map(|color| color[part]);
            (values().max().unwrap_or(0) - values().min().unwrap_or(0), part)
        };
        let (width, part) = width(0).max(width(1)).max(width(2));
        Self { colors, part, width }
    }
}

/// Two entries, and how many pixels of sixteen take the second.
#[derive(Clone, Copy)]
struct Mix {
    first: u8,
    second: u8,
    sixteenths: u8,
}

impl Mix {
    /// The palette's first `kept` entries are those of LEDs.
    fn of(color: Rgb, palette: &[Rgb], kept: usize) -> Self {
        let offset =
            |from: Rgb, to: Rgb| [0, 1, 2].map(|part| i32::from(to[part]) - i32::from(from[part]));
        let dot = |a: [i32; 3], b: [i32; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
        let square = |entry: usize| {
            let way = offset(color, palette[entry]);
            dot(way, way)
        };
        let first = (0..palette.len()).min_by_key(|&entry| square(entry)).unwrap_or(0);
        let error = offset(palette[first], color);
        let is_led = first < kept && error.iter().all(|part| part.abs() <= NEAR.into());
        // The second is the nearest entry on the colour's other side.
        let is_beyond = |&entry: &usize| dot(offset(color, palette[entry]), error) > 0;
        let second = (0..palette.len()).filter(is_beyond).min_by_key(|&entry| square(entry));
        let second = second.filter(|_| !is_led).unwrap_or(first);
        let way = offset(palette[first], palette[second]);
        let length = dot(way, way).max(1);
        let sixteenths = (16 * dot(error, way) + length / 2) / length;
        Self { first: first as u8, second: second as u8, sixteenths: sixteenths as u8 }
    }
}
