//! Writes the three things that format 2 is made of: numbers and blocks, sets of channels, and bits.

/// Bytes that numbers and blocks are appended to.
#[derive(Clone, Debug, Default)]
pub(super) struct Writer(pub Vec<u8>);

impl Writer {
    /// Varints.
    pub fn numbers(&mut self, numbers: impl IntoIterator<Item = u32>) -> &mut Self {
        for mut number in numbers {
            while number >= 128 {
                self.0.push(number as u8 | 128);
                number >>= 7;
            }
            self.0.push(number as u8);
        }
        self
    }

    pub fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.0.extend_from_slice(bytes);
        self
    }

    /// A length, and the bytes.
    pub fn block(&mut self, bytes: &[u8]) -> &mut Self {
        self.numbers([bytes.len() as u32]).bytes(bytes)
    }

    /// A bit for each channel. A reader repeats the last byte, so a tail of equal bytes is one.
    pub fn set(&mut self, members: &[bool]) -> &mut Self {
        let mut bytes: Vec<u8> = Vec::new();
        for eight in members.chunks(8) {
            let own = eight.iter().rev().fold(0, |bits, &member| bits << 1 | u8::from(member));
            let unused = 0xFF_u8.checked_shl(eight.len() as u32).unwrap_or(0);
            bytes.push(own | bytes.last().unwrap_or(&0) & unused);
        }
        while bytes.last_chunk().is_some_and(|[before, last]| before == last) {
            bytes.pop();
        }
        self.block(&bytes)
    }
}

/// 0, -1, 1, -2 become 0, 1, 2, 3.
pub(super) const fn zigzag(number: i32) -> u32 {
    (number << 1 ^ number >> 31) as u32
}

/// Bytes that bits are appended to, highest first.
#[derive(Default)]
pub(super) struct BitWriter {
    bytes: Vec<u8>,
    /// The bits that do not fill a byte yet, and how many they are.
    waiting: u64,
    count: u32,
}

impl BitWriter {
    /// The lowest `count` bits of a number that has no others. It takes up to 56.
    pub fn put(&mut self, bits: u64, count: u32) {
        (self.waiting, self.count) = (self.waiting << count | bits, self.count + count);
        while self.count >= 8 {
            self.count -= 8;
            self.bytes.push((self.waiting >> self.count) as u8);
        }
    }

    /// An exponential-Golomb code.
    pub fn number(&mut self, number: u32, order: u8) {
        let code = u64::from(number) + (1 << order);
        self.put(0, code.ilog2() - u32::from(order));
        self.put(code, code.ilog2() + 1);
    }

    /// A difference that is not zero.
    pub fn difference(&mut self, difference: i32, order: u8) {
        self.number(zigzag(difference) - 1, order);
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.put(0, (8 - self.count) % 8);
        self.bytes
    }
}

/// Finds the order of exponential-Golomb code in which some numbers take fewest bits.
#[derive(Clone, Copy, Default)]
pub(super) struct OrderFinder([u64; 12]);

impl OrderFinder {
    /// Takes a number that comes `count` times.
    pub fn add(&mut self, number: u32, count: u64) {
        for (order, bits) in (0_u32..).zip(&mut self.0) {
            *bits += count * u64::from(2 * ((number >> order) + 1).ilog2() + 1 + order);
        }
    }

    /// That order, and the bits that it takes.
    pub fn best(&self) -> (u8, u64) {
        (0..).zip(self.0).min_by_key(|&(_, bits)| bits).unwrap_or_default()
    }
}
