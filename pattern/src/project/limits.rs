//! The largest things that Glowline accepts. Beyond them it refuses at once, where it would
//! otherwise run out of memory or time.

/// The bytes of a file that is read.
pub const FILE_BYTES: usize = 256 << 20;
/// The length of a pattern: a day.
pub const LENGTH_MS: u32 = 24 * 60 * 60 * 1000;
/// The frames of a pattern.
pub const FRAMES: usize = 1_000_000;
/// A pattern's frames times its board's channels.
pub const SAMPLES: usize = 100_000_000;
/// The patterns of a project.
pub const PATTERNS: usize = 1000;
/// The tracks of a pattern.
pub const TRACKS: usize = 4096;
/// The pixels of an image.
pub const PIXELS: usize = 4096 * 4096;
/// An animation's pixels times its frames.
pub const ANIMATION_PIXELS: u64 = 2_000_000_000;
/// The characters of a text clip.
pub const TEXT: usize = 10_000;
/// The channels of an FSEQ file.
pub const CHANNELS: usize = 1 << 24;
/// Its channels times its frames.
pub const DECODED_BYTES: u64 = 32 << 30;
/// The steps of a blink(1) pattern.
pub const STEPS: usize = 1000;
