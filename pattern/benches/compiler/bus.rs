//! Bus clocks against the `is31fl3733` crate and against format 1, on the same frames.

use glowline_pattern::project::Project;
use glowline_pattern::{Playback, ProgramFormat, compile_as, render};
use glowline_sim::{Bus, Part};
use is31fl3733::IS31FL3733;

use crate::geometric_mean;
use crate::support::clocks_until;

/// The clocks from power-up to the first frame, and those of the frames after it.
fn peer_clocks(project: &Project) -> [u64; 2] {
    let (bus, levels) = (Bus::new(1000), render(project, 0).unwrap());
    bus.attach(Part::Is31fl3723, 0x50).unwrap();
    let mut peer = IS31FL3733::new_blocking(bus.clone(), 0x50);
    peer.initialize().unwrap();
    peer.set_global_current_control(255).unwrap();
    peer.update_leds(&[0xFF; 24]).unwrap();
    let mut start = None;
    for &ms in levels.times() {
        peer.update_brightness(levels.at(ms).try_into().unwrap()).unwrap();
        start.get_or_insert(bus.clocks());
    }
    [start.unwrap(), bus.clocks() - start.unwrap()]
}

/// The same for a program, and then the clocks of its second pass.
fn our_clocks(project: &Project, format: ProgramFormat, tolerance: f64) -> [u64; 3] {
    let mut project = project.clone();
    (project.tuning.tolerance, project.tuning.offload) = (tolerance, false);
    let mut playback =
        Playback::new(&project.board, compile_as(&project, format).unwrap().program, 0).unwrap();
    let length = u64::from(project.patterns[0].length_ms);
    [0, length - 1, 2 * length - 1].map(|until| clocks_until(&mut playback, until))
}

pub fn compare(title: &str, clips: &[(String, Project)]) {
    println!(
        "\n| {title} | Fewer than the crate | With the start | At tolerance 2 | Of format 1, with the start | Of format 1, second pass | Start, less the crate's |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let mut all = Vec::new();
    for (name, project) in clips {
        let (peer, old) = (peer_clocks(project), our_clocks(project, ProgramFormat::One, 0.0));
        let [exact, lossy] =
            [0.0, 2.0].map(|tolerance| our_clocks(project, ProgramFormat::Two, tolerance));
        let pairs = [
            (peer[1], exact[1]),
            (peer[0] + peer[1], exact[0] + exact[1]),
            (peer[1], lossy[1]),
            (exact[0] + exact[1], old[0] + old[1]),
            (exact[2], old[2]),
        ];
        all.push(pairs.map(|(one, other)| one as f64 / other as f64));
        println!(
            "| {name} | {} | {:+} |",
            cells(all[all.len() - 1]),
            exact[0] as i64 - peer[0] as i64
        );
    }
    println!("| Geometric mean | {} | |", cells(geometric_mean(&all)));
}

fn cells(ratios: [f64; 5]) -> String {
    ratios.map(|ratio| format!("{ratio:.3}x")).join(" | ")
}
