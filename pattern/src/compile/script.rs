//! Operations while the compiler still works on them.

use glowline_protocol::program::{Op, Target, encode_ops, encode_runs};

/// A first register, and the values that one transfer writes from there.
pub(super) type Run = (u8, Vec<u8>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Item {
    Write(Target, Vec<Run>),
    /// An operation that borrows nothing.
    Plain(Op<'static>),
}

/// A list of operations. Writes to one page, and waits, merge as they are added.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Script {
    items: Vec<Item>,
}

impl Script {
    pub fn write(&mut self, target: Target, first: u8, values: &[u8]) {
        let run = (first, values.to_vec());
        match self.items.last_mut() {
            Some(Item::Write(last, runs)) if *last == target => runs.push(run),
            _ => self.items.push(Item::Write(target, vec![run])),
        }
    }

    pub fn push(&mut self, op: Op<'static>) {
        match (self.items.last_mut(), op) {
            (_, Op::Wait(0)) => {}
            (Some(Item::Plain(Op::Wait(last))), Op::Wait(ms)) => *last += ms,
            _ => self.items.push(Item::Plain(op)),
        }
    }

    /// Appends another script, whose operations stay as they are.
    pub fn append(&mut self, other: Self) {
        self.items.extend(other.items);
    }

    /// Repeats `body`. Every pass but the first begins with `rewind`.
    pub fn repeat(&mut self, times: u32, rewind: Self, body: Self) {
        self.push(Op::Repeat { times, skip: rewind.items.len() as u16 });
        self.append(rewind);
        self.append(body);
        self.push(Op::Next);
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// The operations and an end, as a program stores them.
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for item in &self.items {
            match item {
                Item::Write(target, runs) => {
                    let runs =
                        encode_runs(runs.iter().map(|(first, values)| (*first, &values[..])));
                    encode_ops(&mut bytes, &[Op::Write { target: *target, runs: &runs }]);
                }
                Item::Plain(op) => encode_ops(&mut bytes, &[*op]),
            }
        }
        encode_ops(&mut bytes, &[Op::End]);
        bytes
    }
}
