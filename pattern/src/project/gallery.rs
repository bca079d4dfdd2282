//! Formulas to start from. Each loops without a jump over its period, and suits a strip, a ring and
//! a matrix alike as far as it can.

use super::{Clip, Color, Content, Formula, Stop};

/// A formula with a name, a speed and colours.
#[derive(Clone, Copy, Debug)]
pub struct Preset {
    name: &'static str,
    period_ms: u32,
    source: &'static str,
    /// Each stop's percent and 0xRRGGBB.
    gradient: &'static [(u32, u32)],
}

const fn preset(
    name: &'static str,
    period_ms: u32,
    gradient: &'static [(u32, u32)],
    source: &'static str,
) -> Preset {
    Preset { name, period_ms, source, gradient }
}

const SUNSET: &[(u32, u32)] = &[(0, 0x14004a), (35, 0xb0129a), (70, 0xff5a1f), (100, 0xffe066)];
const WATER: &[(u32, u32)] = &[(0, 0x000820), (45, 0x0050d0), (80, 0x20d0ff), (100, 0xe0ffff)];
const FLAME: &[(u32, u32)] =
    &[(0, 0), (30, 0xa01000), (60, 0xff6000), (85, 0xffc020), (100, 0xfff4c0)];
const GREEN: &[(u32, u32)] = &[(0, 0), (70, 0x00d040), (100, 0xd0ffd8)];
const RED: &[(u32, u32)] = &[(0, 0), (80, 0xff0000), (100, 0xff7050)];
const ICE: &[(u32, u32)] = &[(0, 0), (60, 0x3070ff), (100, 0xffffff)];
const GOLD: &[(u32, u32)] = &[(0, 0), (65, 0xffa020), (100, 0xfff8e0)];
const NEON: &[(u32, u32)] = &[(0, 0x00d0ff), (50, 0x7a3cff), (100, 0xff2090)];
const AURORA: &[(u32, u32)] = &[(0, 0x8020e0), (45, 0x00b0c0), (100, 0x30ff60)];
const METER: &[(u32, u32)] = &[(0, 0x00e040), (55, 0xffd000), (100, 0xff1000)];
const HUES: &[(u32, u32)] = &[
    (0, 0xff0000),
    (17, 0xffd000),
    (33, 0x00ff20),
    (50, 0x00e0ff),
    (67, 0x2020ff),
    (83, 0xff00d0),
    (100, 0xff0000),
];

impl Preset {
    /// Every preset.
    #[rustfmt::skip]
    pub const ALL: &[Self] = &[
        preset("Plasma", 8000, SUNSET,
            "a = wave(1.2 * x + phase + 0.3 * wave(y - phase))\nb = wave(0.9 * y - 2 * phase + 0.4 * wave(x + phase))\nc = wave(0.8 * radius - phase)\n(a + b + c) / 2.4 - 0.12"),
        preset("Ripple", 2000, WATER,
            "wave(2 * radius - phase) ^ 2 * (1 - 0.35 * radius)"),
        preset("Rain", 4000, ICE,
            "speed = 2 + floor(2 * random(column))\nbehind = fract(speed * phase + random(column, 1) - 0.4 * y)\n1 - 3.5 * behind"),
        preset("Twinkle", 6000, GOLD,
            "speed = 2 + floor(3 * random(i))\nwave(speed * phase + random(i, 1)) ^ 8"),
        preset("Candle", 6000, FLAME,
            "sway = 0.4 * (noise(16 * phase, 5) - 0.5) * (1 - y)\nfar = hypot(1.4 * (x - 0.5 - sway), 0.8 * (y - 0.7))\n0.7 + 0.25 * noise(8 * phase) + 0.12 * noise(40 * phase, 9) - 0.85 * far"),
        preset("Scanner", 2400, RED,
            "head = 0.04 + 0.92 * wave(phase)\nexp(-(abs(x - head) * 6.5) ^ 1.5)"),
        preset("Aurora", 12_000, AURORA,
            "fold = noise(8 * phase, 2.5 * x)\nbrightness = 0.15 + smoothstep(0.65, 0, abs(y - fold)) * (0.5 + 0.6 * noise(16 * phase, 7 * x, 4))\n1.1 * y + 0.45 - fold"),
        preset("Lava lamp", 20_000, SUNSET,
            "smoothstep(0.3, 0.8, noise(8 * phase, 3 * x, 3 * y / aspect))"),
        preset("Ocean", 6000, WATER,
            "swell = wave(1.5 * x - 2 * phase + 0.6 * y)\nchop = noise(8 * phase, 5 * x, 4 * y)\n0.15 + 0.45 * swell + 0.4 * chop ^ 2"),
        preset("Embers", 8000, FLAME,
            "noise(8 * phase, 0.6 * column, 0.6 * row) ^ 2 * (0.6 + 0.5 * noise(24 * phase, i)) + 0.1"),
        preset("Flames", 3000, FLAME,
            "rise = 8 * phase + 2.5 * y\nheat = 0.65 * noise(rise, 0.45 * column) + 0.35 * noise(2 * rise, 0.9 * column, 5)\n0.9 * heat + 1.05 * y - 0.55"),
        preset("Radar", 2400, GREEN,
            "(1 - fract(phase - angle)) ^ 2.5"),
        preset("Spiral", 3000, NEON,
            "brightness = wave(2 * angle + 1.2 * radius - 2 * phase)\ntriangle(angle - phase)"),
        preset("Pinwheel", 4000, HUES,
            "fract(angle + 0.15 * radius - phase)"),
        preset("Spinner", 3000, ICE,
            "place = if(rows > 1, angle, place)\nlength = 0.2 + 0.45 * wave(2 * phase)\nbehind = fract(3 * phase + length / 2 - place)\n0.8 * smoothstep(0, 0.06, behind) * smoothstep(length, length - 0.15, behind)"),
        preset("Orbit", 4000, NEON,
            "place = if(rows > 1, angle, place)\na = wave(place - 2 * phase) ^ 12\nb = wave(place + phase) ^ 12\nbrightness = a + b\nb / (a + b)"),
        preset("Voice", 4000, NEON,
            "loud = 0.15 + 0.85 * noise(16 * phase)\nfar = abs(2 * x - 1)\nbrightness = smoothstep(loud + 0.2, loud - 0.3, far)\nfar / loud"),
        preset("Equaliser", 4000, METER,
            "level = 0.1 + noise(16 * phase, 0.6 * column) * (1 - 0.3 * x)\nbrightness = (level - 1 + y) * rows + 0.5\n1.15 * (1 - y)"),
        preset("Confetti", 6000, HUES,
            "age = 4 * phase + random(i)\nturn = floor(age) % 4\nbrightness = (random(i, turn, 1) < 0.5) * min(12 * fract(age), 1 - fract(age))\nrandom(i, turn, 2)"),
        preset("Fireworks", 6000, HUES,
            "burst = floor(4 * phase)\nage = fract(4 * phase)\nfar = hypot(x - 0.2 - 0.6 * random(burst), (y - 0.3 - 0.4 * random(burst, 1)) / aspect)\nring = smoothstep(0.13, 0, abs(far - 0.5 * sqrt(age)))\nbrightness = 2.2 * ring * (1 - age) * (0.5 + 0.5 * random(i, burst))\nfract(0.27 * burst + 0.4 * far)"),
        preset("Snow", 8000, ICE,
            "fall = (phase + random(column)) * 24 - row\nflake = random(column, floor(fall + 0.5) % 24, 3) < 0.1\nflake * wave(fall + 0.5) ^ 0.4"),
        preset("Metaballs", 8000, SUNSET,
            "turn = tau * phase\na = hypot(x - 0.5 - 0.35 * sin(turn), (y - 0.5 - 0.3 * cos(2 * turn)) / aspect)\nb = hypot(x - 0.5 - 0.35 * cos(3 * turn), (y - 0.5 + 0.3 * sin(turn)) / aspect)\n0.02 / (a * a + 0.015) + 0.02 / (b * b + 0.015) - 0.15"),
        preset("Shimmer", 3000, GOLD,
            "0.4 + 0.6 * smoothstep(0.22, 0, abs(x + 0.3 * y + 0.3 - 2.4 * phase))"),
        preset("Stripes", 2000, NEON,
            "band = wave(2 * (x + y / aspect) - phase)\nbrightness = 0.25 + 0.75 * band\nx"),
        preset("Sunrise", 10_000, SUNSET,
            "sun = 1.25 - 0.9 * wave(phase)\n0.85 + 0.3 * wave(phase) - 1.3 * hypot(x - 0.5, (y - sun) / aspect)"),
    ];

    /// What a gallery calls it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// A clip of one period of it, at the start of a track.
    pub fn clip(&self) -> Clip {
        let stop = |&(at_percent, rgb): &(u32, u32)| {
            let [_, red, green, blue] = rgb.to_be_bytes();
            Stop::new(at_percent, Color([red, green, blue]))
        };
        let content = Content::Formula(Formula::new(self.source, self.period_ms));
        let gradient = self.gradient.iter().map(stop).collect();
        Clip { gradient, ..Clip::new(0, self.period_ms, content) }
    }
}
