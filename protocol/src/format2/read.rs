//! The three things that format 2 is written in: numbers and blocks, sets of channels, and bits.

/// Reads numbers and blocks off bytes.
#[derive(Clone, Copy, Debug)]
pub struct Reader<'a> {
    rest: &'a [u8],
    damaged: bool,
}

impl<'a> Reader<'a> {
    /// Reads from the start of `bytes`.
    pub const fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, damaged: false }
    }

    /// Reads from an offset in a program.
    pub(crate) fn at(program: &'a [u8], offset: u32) -> Self {
        Self::new(program.get(offset as usize..).unwrap_or_default())
    }

    /// What is left.
    pub const fn rest(&self) -> &'a [u8] {
        self.rest
    }

    /// Whether it has asked for bytes that are not there.
    pub(crate) const fn is_damaged(&self) -> bool {
        self.damaged
    }

    /// Whether it has read all its bytes, and asked for no more.
    pub(crate) const fn ended_well(&self) -> bool {
        self.rest.is_empty() && !self.damaged
    }

    /// One byte.
    pub fn byte(&mut self) -> u8 {
        let byte = self.rest.split_off_first();
        self.damaged |= byte.is_none();
        byte.copied().unwrap_or(0)
    }

    /// A varint: seven bits to a byte, lowest first.
    #[inline(never)]
    pub fn number(&mut self) -> u32 {
        let mut number = 0;
        for shift in [0, 7, 14, 21, 28] {
            let byte = self.byte();
            number |= u32::from(byte & 127) << shift;
            if byte < 128 {
                return number;
            }
        }
        self.damaged = true;
        number
    }

    /// A varint whose lowest bit is its sign.
    pub fn signed(&mut self) -> i32 {
        unzigzag(self.number())
    }

    /// A length, and that many bytes.
    #[inline(never)]
    pub fn block(&mut self) -> &'a [u8] {
        let length = self.number() as usize;
        let parts = self.rest.split_at_checked(length);
        self.damaged |= parts.is_none();
        let block;
        (block, self.rest) = parts.unwrap_or_default();
        block
    }

    /// Reads records until the bytes run out.
    pub fn records<T>(&mut self, read: fn(&mut Self) -> T) -> impl Iterator<Item = T> {
        core::iter::from_fn(move || (!self.rest.is_empty()).then(|| read(self)))
    }
}

/// The records that fill a block.
pub(crate) fn records<'a, T>(
    block: &'a [u8],
    read: fn(&mut Reader<'a>) -> T,
) -> impl Iterator<Item = T> + use<'a, T> {
    let mut reader = Reader::new(block);
    core::iter::from_fn(move || (!reader.rest.is_empty()).then(|| read(&mut reader)))
}

/// Where a part of a program begins in it.
pub(crate) fn offset_in(program: &[u8], part: &[u8]) -> u32 {
    part.as_ptr().addr().wrapping_sub(program.as_ptr().addr()) as u32
}

/// 0, 1, 2, 3 stand for 0, -1, 1, -2.
pub(super) const fn unzigzag(number: u32) -> i32 {
    (number >> 1) as i32 ^ -((number & 1) as i32)
}

/// A bit for each channel, lowest first. The last byte stands for all later ones too.
#[derive(Clone, Copy, Debug, Default)]
pub struct ChannelSet<'a>(pub &'a [u8]);

impl ChannelSet<'_> {
    /// Whether a channel is in it.
    pub fn has(self, channel: usize) -> bool {
        self.0.get(channel / 8).or(self.0.last()).is_some_and(|byte| byte >> (channel % 8) & 1 == 1)
    }
}

/// Reads bits off bytes, highest first. Past the end every bit is 1, which ends every code.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bits<'a> {
    pub bytes: &'a [u8],
    pub at: u32,
}

impl<'a> Bits<'a> {
    pub const fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0 }
    }

    pub fn bit(&mut self) -> bool {
        let byte = self.bytes.get(self.at as usize / 8).unwrap_or(&0xFF);
        let bit = byte << (self.at % 8) >= 0x80;
        self.at = self.at.saturating_add(1);
        bit
    }

    /// An exponential-Golomb code: n zeros, then the number plus 2^order in n + order + 1 bits.
    #[inline(never)]
    pub fn number(&mut self, order: u8) -> u32 {
        // Most codes lie within the next 25 bits, and are taken at once.
        if let Some(&four) = self.bytes.get(self.at as usize / 8..).and_then(<[u8]>::first_chunk) {
            let (window, mut zeros) = (u32::from_be_bytes(four) << (self.at % 8), 0);
            while zeros < 13 && window << zeros < 1 << 31 {
                zeros += 1;
            }
            let length = 2 * zeros + u32::from(order) + 1;
            if length <= 25 {
                self.at = self.at.saturating_add(length);
                return (window >> (32 - length)) - (1 << order);
            }
        }
        let mut width = u32::from(order);
        while !self.bit() {
            width += 1;
        }
        let number = (0..width).fold(1_u32, |number, _| number << 1 | u32::from(self.bit()));
        number.wrapping_sub(1_u32.wrapping_shl(order.into()))
    }

    /// A difference that is not zero: 0, 1, 2, 3 stand for -1, 1, -2, 2.
    pub fn difference(&mut self, order: u8) -> i32 {
        unzigzag(self.number(order).wrapping_add(1))
    }

    /// Whether it has read past the end.
    pub fn overran(&self) -> bool {
        self.at as usize > 8 * self.bytes.len()
    }
}
