//! Operations while the compiler still works on them.

use glowline_protocol::program::{Op, Target, encode_ops, encode_runs};

use crate::compile::plan::Write;

/// A first register, and the values that one transfer writes from there.
type Run = (u8, Vec<u8>);

/// The last operation, which may still grow.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
enum Open {
    #[default]
    Nothing,
    Write(Target, Vec<Run>),
    Wait(u32),
}

/// A list of operations. Writes to one page, and waits, merge as they are added.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Script {
    bytes: Vec<u8>,
    count: usize,
    open: Open,
}

impl Script {
    pub fn write(&mut self, target: Target, first: u8, values: &[u8]) {
        let run = (first, values.to_vec());
        match &mut self.open {
            Open::Write(last, runs) if *last == target => runs.push(run),
            _ => self.begin(Open::Write(target, vec![run])),
        }
    }

    pub fn push(&mut self, op: Op) {
        match (&mut self.open, op) {
            (_, Op::Wait(0)) => {}
            (Open::Wait(last), Op::Wait(ms)) => *last += ms,
            (_, Op::Wait(ms)) => self.begin(Open::Wait(ms)),
            _ => {
                self.begin(Open::Nothing);
                self.store(op);
            }
        }
    }

    /// Appends writes that a driver has made.
    pub fn extend(&mut self, writes: &[Write]) {
        for Write { target, first, values } in writes {
            match values[..] {
                [] => self.push(Op::Reset(target.chip())),
                _ => self.write(*target, *first, values),
            }
        }
    }

    /// Appends another script.
    pub fn append(&mut self, other: &Self) {
        if other.count > 0 {
            self.begin(Open::Nothing);
            self.bytes.extend_from_slice(&other.bytes);
            self.count += other.count;
        }
        match &other.open {
            Open::Nothing => {}
            Open::Write(target, runs) => {
                runs.iter().for_each(|(first, values)| self.write(*target, *first, values));
            }
            Open::Wait(ms) => self.push(Op::Wait(*ms)),
        }
    }

    /// Repeats `body`. Every pass but the first begins with `rewind`.
    pub fn repeat(&mut self, times: u32, mut rewind: Self, body: &Self) {
        rewind.begin(Open::Nothing);
        self.push(Op::Repeat { times, skip: rewind.count as u16 });
        self.append(&rewind);
        self.append(body);
        self.push(Op::Next);
    }

    /// The bytes that it takes.
    pub fn size(&mut self) -> usize {
        self.begin(Open::Nothing);
        self.bytes.len()
    }

    /// The operations and an end, as a program stores them.
    pub fn encode(mut self) -> Vec<u8> {
        self.push(Op::End);
        self.bytes
    }

    fn begin(&mut self, next: Open) {
        match std::mem::replace(&mut self.open, next) {
            Open::Nothing => {}
            Open::Write(target, runs) => {
                let runs = encode_runs(runs.iter().map(|(first, values)| (*first, &values[..])));
                self.store(Op::Write { target, runs: &runs });
            }
            Open::Wait(ms) => self.store(Op::Wait(ms)),
        }
    }

    fn store(&mut self, op: Op) {
        encode_ops(&mut self.bytes, &[op]);
        self.count += 1;
    }
}
