//! Frames go in, and the same frames come out of the simulated chips.

mod support;

use glowline_pattern::project::Template;
use support::*;

#[test]
fn every_shared_clip_shows_exactly_its_frames_at_their_times() {
    for file in shared("frames", "csv") {
        let text = std::fs::read_to_string(&file).unwrap();
        let numbers = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
        let rows: Vec<Vec<u64>> = text.lines().skip(1).map(numbers).collect();
        let mut playback = play(&import_raw(Template::Mono3723, "clip.csv", text.as_bytes()));
        for pass in [0, rows.len() as u64 * 50] {
            for (row, within) in rows.iter().flat_map(|row| [(row, 0), (row, 49)]) {
                let expected: Vec<u8> = row[1..].iter().map(|&duty| duty as u8).collect();
                let shown = duties_at(&mut playback, pass + row[0] + within);
                assert_eq!(shown, expected, "{file:?} at {} ms", row[0]);
            }
        }
    }
}

#[test]
fn a_table_keeps_its_uneven_times_and_loops() {
    let table = b"time_ms,a,b\n0,1,2\n17,3,4\n1000,5,6\n1003,7,8\n";
    let mut playback = play(&import_raw(Template::Mono3216, "table.csv", table));
    for (ms, first) in
        [(0, 1), (16, 1), (17, 3), (999, 3), (1000, 5), (1003, 7), (1005, 7), (1006, 1)]
    {
        assert_eq!(duties_at(&mut playback, ms)[..3], [first, first + 1, 0], "at {ms} ms");
    }
}

#[test]
fn frames_of_17_ms_do_not_drift_in_ten_minutes() {
    let rows: Vec<_> = (1..=7).map(|frame| (17, vec![frame * 30, 255 - frame])).collect();
    let mut playback = play(&project(Template::Mono3196a, frames(&rows)));
    // 5042 passes of 119 ms end at 599,998 ms.
    assert_eq!(duties_at(&mut playback, 599_997)[0], 210);
    assert_eq!(duties_at(&mut playback, 599_998)[0], 30);
}
