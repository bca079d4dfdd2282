//! Random boards and timelines. Times are often ones that an engine has, or nearly.

use fastrand::Rng;
use glowline_driver::Chip;
use glowline_pattern::project::*;

pub fn pick<T: Copy>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())]
}

pub fn project(seed: u64) -> Project {
    let rng = &mut Rng::with_seed(seed);
    let board = board(rng);
    let mut project = Project::new("Random", board.clone(), Vec::new());
    for _ in 0..rng.usize(1..4) {
        project.add_pattern(pattern(rng, &board));
    }
    project.tuning.tolerance = pick(rng, &[0.0, 0.0, 2.0, 6.0]);
    project.tuning.offload = rng.u8(..6) > 0;
    project
}

fn board(rng: &mut Rng) -> Board {
    let mut board = Board::default();
    let (first, alike, synced) = (pick(rng, &Chip::ALL), rng.bool(), rng.bool());
    for place in 0..pick(rng, &[1, 1, 1, 2, 3]) {
        let kind = if alike { first } else { pick(rng, &Chip::ALL) };
        let (mut part, slave) = (Part::new(kind), alike && synced && place > 0);
        match &mut part {
            Part::Is31fl3196a(chip) => {
                (chip.slave, chip.bursts, chip.mark_wired) =
                    (slave, rng.bool(), !slave && rng.bool())
            }
            Part::Is31fl3216(chip) => chip.slave = slave,
            Part::Is31fl3723(chip) => {
                chip.global_current = pick(rng, &[255, 255, 100, 9]);
                chip.pwm_hz = pick(rng, &[8400, 8400, 26700]);
                if alike && synced {
                    chip.sync = if slave { SyncRole::Slave } else { SyncRole::Master };
                }
            }
        }
        board
            .chips
            .push(BoardChip { address: Address(kind.addresses().start() + place as u8), part });
        let mut channels: Vec<u8> =
            (0..kind.channels().min(pick(rng, &[192, 48, 12])) as u8).collect();
        if rng.bool() {
            rng.shuffle(&mut channels);
        }
        channels.truncate(rng.usize(3..=48));
        for channels in channels.chunks_exact(pick(rng, &[1, 3])) {
            let (x, y) = (f64::from(rng.u8(..12)), f64::from(rng.u8(..8)));
            board.leds.push(Led {
                name: "led".into(),
                x,
                y,
                chip: place,
                channels: channels.into(),
            });
        }
    }
    board.brightness = pick(rng, &[1.0, 1.0, 0.5]);
    board.current_limit_ma = pick(rng, &[None, None, None, Some(40.0)]);
    board.longest_transfer_us = pick(rng, &[None, None, Some(300)]);
    board
}

pub fn pattern(rng: &mut Rng, board: &Board) -> Pattern {
    let unit = match board.chips[0].part.chip() {
        Chip::Is31fl3196a => 260,
        Chip::Is31fl3216 => 64,
        Chip::Is31fl3723 => 210,
    };
    let unit = unit * pick(rng, &[100, 100, 100, 97, 104, 80]) / 100;
    let length_ms = unit * pick(rng, &[4, 4, 8]);
    let mut tracks = Vec::new();
    for _ in 0..pick(rng, &[1, 1, 2, 3]) {
        let some = (0..board.leds.len()).filter(|_| rng.bool()).collect();
        let leds = if rng.bool() { Leds::All } else { Leds::List(some) };
        let cut = unit * rng.u32(1..4);
        let spans: &[(u32, u32)] =
            if rng.u8(..4) > 0 { &[(0, length_ms)] } else { &[(0, cut), (cut, length_ms)] };
        let clip = |&(start, length): &(u32, u32)| {
            let offset_ms = pick(rng, &[0, 0, 0, unit, 2 * unit, 77]);
            super::with(Clip::new(start, length, content(rng, board, unit)), |clip| {
                clip.offset_ms = offset_ms
            })
        };
        let mut track = Track::new("Track", leds, spans.iter().map(clip).collect());
        track.blend = pick(
            rng,
            &[Blend::Replace, Blend::Replace, Blend::Add, Blend::Lighten, Blend::Multiply],
        );
        tracks.push(track);
    }
    let looped =
        Plays::Loop { start_ms: unit * rng.u32(..2), end_ms: length_ms - unit * rng.u32(..2) };
    let plays = pick(rng, &[Plays::Forever, Plays::Forever, Plays::Once, Plays::Times(3), looped]);
    super::with(Pattern::new("Pattern", length_ms, tracks), |one| {
        (one.frame_ms, one.plays) = (pick(rng, &[20, 20, 33]), plays)
    })
}

fn content(rng: &mut Rng, board: &Board, unit: u32) -> Content {
    let color = |rng: &mut Rng| {
        let any = [rng.u8(..), rng.u8(..), rng.u8(..)];
        Color(pick(rng, &[[255; 3], [255; 3], [255, 0, 255], any]))
    };
    let motion = match rng.u8(..10) {
        0..4 => {
            let times =
                pick(rng, &[[1, 0, 1, 2], [1, 1, 1, 1], [1, 0, 2, 1], [2, 0, 2, 0], [1, 0, 1, 0]]);
            let [rise_ms, hold_ms, fall_ms, rest_ms] = times.map(|units| units * unit);
            Motion::Breathe { rise_ms, hold_ms, fall_ms, rest_ms }
        }
        4 => Motion::Blink { on_ms: unit, off_ms: unit * pick(rng, &[1, 3]) },
        5 => Motion::Chase { step_ms: unit, steps: 4, lit: 1 },
        6 => pick(rng, Motion::ALL),
        7 | 8 => {
            let eases = [Easing::Hold, Easing::Linear, Easing::InOut, Easing::Breath];
            let (ease, mut keys) = (pick(rng, &eases), Vec::new());
            for index in 0..rng.u32(1..10) {
                let color = if index % 2 == 0 { Color::BLACK } else { color(rng) };
                keys.push(Keyframe { at_ms: index * unit, color, ease });
            }
            return Content::Keyframes(keys);
        }
        _ => {
            let (count, levels) = (rng.usize(1..6), [0, 0, rng.u8(..), pick(rng, &[255, 30])]);
            let levels = &levels[..rng.usize(3..=4)];
            let frame = |_| Frame {
                ms: unit,
                pixels: Pixels(board.leds.iter().map(|_| pick(rng, levels)).collect()),
            };
            return Content::Frames(Frames {
                rgb: false,
                raw: false,
                frames: (0..count).map(frame).collect(),
            });
        }
    };
    let mut effect = Effect::new(motion, color(rng));
    effect.spread_percent = pick(rng, &[effect.spread_percent, effect.spread_percent, 100]);
    effect.along = pick(rng, &[Axis::Order, Axis::Across, Axis::Down, Axis::Around, Axis::Outward]);
    Content::Effect(effect)
}
