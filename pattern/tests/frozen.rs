//! What users have stored must always open and play the same. The fixtures, and the checksums of
//! what they showed when their version was released, never change.

use glowline_pattern::project::Project;
use glowline_pattern::{Playback, render};
use glowline_protocol::program::Ops;
use glowline_protocol::{Program, checksum};

const PROGRAM: &[u8] = include_bytes!("frozen/v1.glow");

fn project() -> Project {
    Project::from_json(include_bytes!("frozen/v1.glow.json")).unwrap()
}

#[test]
fn a_project_of_version_1_renders_the_same() {
    let project = project();
    let light = |place: usize| {
        let levels = render(&project, place).unwrap();
        let frame = |at_ms: &u32| [&at_ms.to_le_bytes(), levels.at(*at_ms)].concat();
        checksum(&levels.times().iter().flat_map(frame).collect::<Vec<u8>>())
    };
    assert_eq!(
        [0, 1, 2, 3, 4, 5, 6].map(light),
        [3361760092, 1536411845, 2637611669, 4109626843, 291986644, 3748318710, 1693119241]
    );
}

#[test]
fn a_program_of_version_1_makes_the_same_transfers() {
    let program = Program::parse(PROGRAM).unwrap();
    let ops =
        program.patterns().map(|pattern| pattern.ops).chain([program.setup()]).flat_map(Ops::new);
    assert_eq!(
        ops.map(|op| std::mem::discriminant(&op)).collect::<std::collections::HashSet<_>>().len(),
        11
    );
    let transfers = |place: usize| {
        let mut playback = Playback::new(&project().board, PROGRAM.into(), place).unwrap();
        playback.bus().record();
        playback.seek(6000).unwrap();
        playback.finish();
        playback.seek(12_000).unwrap();
        let bytes = |one: glowline_sim::Transfer| {
            [&one.at.as_millis().to_le_bytes()[..], &[one.address], &one.data].concat()
        };
        checksum(&playback.bus().take_transfers().into_iter().flat_map(bytes).collect::<Vec<u8>>())
    };
    assert_eq!(
        [0, 1, 2, 3, 4, 5, 6].map(transfers),
        [459768816, 3976267792, 2604072579, 2252817630, 736397444, 2798972225, 3234195190]
    );
}
