//! Saved programs, and large ones.

mod support;

use glowline_pattern::project::*;
use glowline_protocol::link::{Refusal, State};
use support::*;

fn save(rig: &mut Rig, pattern: u16) {
    wait(rig.client.save(pattern, |_| {})).unwrap();
}

fn pull(rig: &mut Rig) -> Option<Vec<u8>> {
    wait(rig.client.pull(|_, _| {})).ok()
}

fn matrix() -> Rig {
    Rig::new(two_patterns(Template::Mono3723.board()))
}

#[test]
fn a_saved_pattern_plays_its_three_times_with_no_host() {
    let mut project = two_patterns(mixed());
    project.patterns[1].plays = Plays::Times(3);
    let mut rig = Rig::new(project);
    save(&mut rig, 1);
    rig.power_cycle();
    (0..15).for_each(|frame| rig.shows(frame * 50 + 25, 100, (frame % 5) as u8));
    rig.shows(775, 100, 4);
    assert_eq!(rig.status().state, State::Finished);
    assert_eq!(pull(&mut rig), Some(program(&rig.project)));

    wait(rig.client.forget()).unwrap();
    rig.power_cycle();
    assert_eq!(
        (rig.status().state, wait(rig.client.pull(|_, _| {}))),
        (State::Empty, Err(Refusal::NotSaved.into()))
    );
}

#[test]
fn a_trigger_pin_chooses_a_pattern_once_it_is_steady() {
    let mut rig = Rig::new(two_patterns(Template::Mono3196a.board()));
    save(&mut rig, 0);
    rig.power_cycle();
    for (low, until_ms, level) in [
        (0b10, 12, 11),
        (0, 100, 11),
        (0b10, 200, 101),
        (0, 300, 101),
        (0b10_0000, 400, 101),
        (0b01, 500, 11),
    ] {
        rig.bridge.set_triggers(low);
        assert_eq!(rig.at(until_ms)[1], level, "at {until_ms} ms");
    }
}

#[test]
fn a_power_cut_at_any_step_of_a_save_leaves_the_old_program_or_the_new() {
    let [older, old] = [large(5, 1), large(5, 2)];
    for (new, stride) in [(large(9, 3), 1), (large(130, 3), 41)] {
        let mut outcomes = Vec::new();
        for steps in (0..).step_by(stride) {
            let mut rig = matrix();
            for program in [&older, &old] {
                rig.upload(program);
                save(&mut rig, 0);
            }
            rig.bridge.fail_flash_after(steps);
            let saved = wait(rig.client.upload(&new, |_| {}))
                .and_then(|()| wait(rig.client.save(0, |_| {})));
            rig.power_cycle();
            let (expected, level) = if saved.is_ok() { (&new, 3) } else { (&old, 2) };
            assert!(pull(&mut rig).as_ref() == Some(expected), "after {steps} steps");
            assert_eq!(rig.at(10), [level; 192]);
            outcomes.push(level);
            if saved.is_ok() {
                break;
            }
        }
        assert!(outcomes.len() > 5);
    }
}

#[test]
fn programs_of_any_size_follow_each_other_and_the_saved_one_stays() {
    let mut rig = matrix();
    let saved = large(760, 1);
    assert!((750 * 1024..=768 * 1024).contains(&saved.len()));
    rig.upload(&saved);
    save(&mut rig, 0);
    let mut level = 1;
    for kib in [126, 126, 3, 700, 100, 200, 200] {
        let mut next = large(kib, level + 1);
        // What plays outlasts a damaged upload, unless both need the one spare slot of flash.
        if (kib, level) != (200, 7) {
            next[99] ^= 1;
            assert!(wait(rig.client.upload(&next, |_| {})).is_err());
            next[99] ^= 1;
            rig.play(0);
            assert_eq!(rig.at(10), [level; 192]);
        }
        rig.upload(&next);
        rig.play(0);
        level += 1;
        assert_eq!(rig.at(10), [level; 192]);
    }
    rig.power_cycle();
    assert_eq!(rig.at(10), [1; 192]);
    assert!(pull(&mut rig) == Some(saved));
}

#[test]
fn a_damaged_slot_gives_way_to_the_older_one() {
    let mut rig = matrix();
    for level in [1, 2] {
        rig.upload(&large(2, level));
        save(&mut rig, 0);
    }
    rig.bridge.with_flash(|flash| flash[flash.len() / 2 + 4096 + 100] ^= 1);
    rig.power_cycle();
    assert_eq!(rig.at(10), [1; 192]);
}
