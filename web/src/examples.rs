//! The projects in `examples/`, which the site offers at the start.

/// Each one's file, without its ending, and what it shows.
pub const ALL: [(&str, &str); 9] = [
    ("status-light", "Battery, link and error in layers, played by the chip alone"),
    ("speaker", "A ring that listens, thinks, mutes and shows the volume"),
    ("ring", "A spinner, a comet and a progress ring on 16 LEDs"),
    ("badge", "Scrolling text and painted frames"),
    ("keyboard", "A wave, sparkles and breathing keys in RGB"),
    ("hearth", "Fire and rain on an 8 × 8 RGB panel"),
    ("wall", "Eight chips in sync, with 1536 LEDs"),
    ("mood-lamp", "A new colour with each breath"),
    ("level-meter", "Light that follows the chips' audio inputs"),
];
