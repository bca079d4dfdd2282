//! The decoders against other people's suites, before any sampling.

#[path = "../../tests/support/shared.rs"]
mod shared;

use std::fs;

use sha2::{Digest, Sha256};
use shared::shared;

use super::picture::Show;
use super::{ImportError, fseq, gif, png};

/// A transparent pixel has no colour.
fn visible(pixels: &[u8]) -> Vec<[u8; 4]> {
    pixels
        .as_chunks()
        .0
        .iter()
        .map(|pixel: &[u8; 4]| if pixel[3] == 0 { [0; 4] } else { *pixel })
        .collect()
}

fn frames<T>(decode: impl FnOnce(Show) -> Result<T, ImportError>) -> (Vec<Vec<[u8; 4]>>, Vec<f64>) {
    let (mut pictures, mut times) = (Vec::new(), Vec::new());
    decode(&mut |picture, ms| {
        pictures.push(visible(picture.pixels.as_flattened()));
        times.extend(ms);
        Ok(())
    })
    .unwrap();
    (pictures, times)
}

#[test]
fn the_gif_suite_gives_its_frames_and_delays() {
    for file in shared("gif-conformance", "conf") {
        let conf = fs::read_to_string(&file).unwrap();
        let values =
            |key: &'static str| conf.lines().filter_map(move |line| line.strip_prefix(key));
        let pictures = values("pixels = ")
            .map(|name| visible(&fs::read(file.with_file_name(name)).unwrap()))
            .collect();
        let times = values("delay = ").map(|delay| delay.parse::<f64>().unwrap() * 10.0).collect();
        let bytes = fs::read(file.with_extension("gif")).unwrap();
        // The suite says where a decoder has to be told. A file that asks to loop tells it itself.
        let every_image = conf.contains("force-animation = yes")
            && !String::from_utf8_lossy(&bytes).contains("NETSCAPE");
        assert!(
            frames(|show| gif::decode(&bytes, every_image, show)) == (pictures, times),
            "{file:?}"
        );
    }
}

#[test]
fn the_png_suite_gives_its_pixels() {
    for file in shared("png-suite", "png") {
        let values: Vec<u16> =
            serde_json::from_slice(&fs::read(file.with_extension("json")).unwrap()).unwrap();
        let shift = if file.to_string_lossy().ends_with("16.png") { 8 } else { 0 };
        let expected: Vec<u8> = values.iter().map(|value| (value >> shift) as u8).collect();
        assert!(
            frames(|show| png::decode(&fs::read(&file).unwrap(), show)).0 == [visible(&expected)],
            "{file:?}"
        );
    }
}

#[test]
fn the_sequences_give_their_digests() {
    for file in shared("fseq", "fseq") {
        let sources = fs::read_to_string(file.with_file_name("../SOURCES.md")).unwrap();
        let row = sources
            .lines()
            .find(|line| line.contains(&*file.file_name().unwrap().to_string_lossy()))
            .unwrap();
        let (bytes, mut digest) = (fs::read(&file).unwrap(), Sha256::new());
        let mut add = |frame: &[u8]| {
            digest.update(frame);
            Ok(())
        };
        fseq::Sequence::parse(&bytes).unwrap().each_frame(0..usize::MAX, &mut add).unwrap();
        assert!(
            row.contains(&format!("sha256 {}", hex::encode(&digest.finalize()[..8]))),
            "{file:?}"
        );
    }
}
