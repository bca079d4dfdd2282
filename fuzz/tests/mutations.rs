//! The fuzz targets on seeded mutations.

use glowline_fuzz::TARGETS;

#[test]
fn every_parser_takes_its_seeds_and_survives_their_mutations() {
    for target in TARGETS {
        let (seeds, mut rng) = ((target.seeds)(), fastrand::Rng::with_seed(1));
        assert!(seeds.iter().all(|seed| (target.run)(seed)), "{}", target.name);
        let mut outcomes = [0; 2];
        for _ in 0..if target.name == "link" { 400 } else { 1500 } {
            let mut bytes = rng.choice(&seeds).unwrap().clone();
            for _ in 0..rng.u8(1..4) {
                let at = rng.usize(..bytes.len());
                match rng.u8(..8) {
                    0 => bytes.truncate(at + 1),
                    1 => bytes.insert(at, b'9'),
                    2..5 => bytes[at] = bytes[rng.usize(..bytes.len())],
                    _ => bytes[at] ^= 1 << rng.u8(..8),
                }
            }
            outcomes[usize::from((target.run)(&bytes))] += 1;
        }
        assert!(outcomes.iter().all(|&count| count > 5), "{}: {outcomes:?}", target.name);
    }
}
