/// A time in milliseconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Millis(pub u32);

/// A current in milliamperes.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Milliamps(pub f32);

/// A resistance in ohms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ohms(pub u32);
