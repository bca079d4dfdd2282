//! The project file, as people edit and damage it.

use glowline_pattern::project::{Project, Template};

fn starter() -> String {
    Project::starter(Template::Rgb3196a).to_json()
}

fn refusal(text: &str) -> String {
    Project::from_json(text.as_bytes()).unwrap_err().to_string()
}

#[test]
fn every_template_survives_saving() {
    for &template in Template::ALL {
        let project = Project::starter(template);
        assert_eq!(Project::from_json(project.to_json().as_bytes()), Ok(project));
    }
}

#[test]
fn byte_order_marks_crlf_and_utf16_open() {
    let text = format!("\u{feff}{}", starter().replace('\n', "\r\n"));
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16, &utf16[2..]] {
        assert_eq!(Project::from_json(bytes), Ok(Project::starter(Template::Rgb3196a)));
    }
}

#[test]
fn a_mistake_is_named_with_its_place() {
    for (right, wrong, expected) in [
        ("\"gamma\"", "\"gama\"", "board.gama: unknown field `gama`"),
        ("\"gamma\": 2.2", "\"gamma\": 9", "board.gamma: gamma is 9; it must be from 1 to 4"),
        ("\"bus_khz\": 400", "\"bus_khz\": 1000", "allows 400 kHz at most"),
        ("0x64", "0x50", "board.chips[0].address: an IS31FL3196A is at 0x64 to 0x67"),
        ("[3, 4, 5]", "[3, 4, 0]", "board.leds[1].channels: \"led2\" uses a channel that \"led1\""),
        ("#00ffff", "cyan", "keyframes[1].color: \"cyan\" is not a colour"),
        ("\"version\": 1", "\"version\": 3, \"new\": 0", "has version 3"),
    ] {
        let message = refusal(&starter().replace(right, wrong));
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_file_cut_anywhere_says_so() {
    let text = starter();
    for length in 0..text.len() - 1 {
        assert!(refusal(&text[..length]).contains("cut short"), "at {length}");
    }
}

#[test]
fn deep_nesting_is_refused() {
    assert!(
        refusal(&format!("{{\"version\": 1, \"name\": {}", "[".repeat(100_000))).contains("line 1")
    );
}
