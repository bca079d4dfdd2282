//! Shared curves: a duty over one period, stored once at its changes, that many channels read,
//! each at its own lead.

use super::read::{Bits, Reader, unzigzag};
use super::{Blend, Duties};

/// A walk along a curve. Its bytes are its first duty, and then a code for each change, which
/// says how the time to it and its size differ from those of the change before.
#[derive(Clone, Copy)]
pub(crate) struct Curve<'a> {
    bits: Bits<'a>,
    duty: u8,
    /// The next change: when it comes, how long after the last one, and what it adds.
    next: u16,
    interval: u16,
    step: u8,
}

impl<'a> Curve<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let mut reader = Reader::new(bytes);
        let duty = reader.byte();
        Self { bits: Bits::new(reader.rest()), duty, next: 0, interval: 0, step: 0 }
    }

    /// The duty at a phase, which must not be earlier than the one before.
    pub fn at(&mut self, phase: u16) -> u8 {
        while self.next <= phase.min(u16::MAX - 1) {
            self.pass_change();
        }
        self.duty
    }

    /// The codes are 1 for the same again, 01 for a new interval, 001 for a new step, and 000 for both.
    fn pass_change(&mut self) {
        self.duty = self.duty.wrapping_add(self.step);
        if !self.bits.bit() {
            let only_interval = self.bits.bit();
            if only_interval || !self.bits.bit() {
                self.interval = self.interval.wrapping_add(self.bits.difference(1) as u16);
            }
            if !only_interval {
                self.step = self.step.wrapping_add(self.bits.difference(1) as u8);
            }
        }
        self.next = self.next.saturating_add(self.interval.max(1));
    }

    /// Whether its changes come one after another, within its bytes, until a period is over.
    fn is_whole(mut self, period: u16) -> bool {
        while self.next < period {
            let before = self.next;
            self.pass_change();
            if self.bits.overran() || before.checked_add(self.interval) != Some(self.next) {
                return false;
            }
        }
        true
    }
}

/// The channels that read a curve, each with its lead, in order of lead.
struct Taps<'a> {
    bits: Bits<'a>,
    left: u32,
    lead_order: u8,
    channel_order: u8,
    lead: u32,
    channel: u16,
    stride: u16,
}

impl<'a> Taps<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        let mut reader = Reader::new(bytes);
        let (left, orders) = (reader.number(), reader.byte());
        let (lead_order, channel_order) = (orders >> 4, orders & 15);
        let bits = Bits::new(reader.rest());
        Self { bits, left, lead_order, channel_order, lead: 0, channel: 0, stride: 0 }
    }
}

impl Iterator for Taps<'_> {
    type Item = (u32, u16);

    fn next(&mut self) -> Option<(u32, u16)> {
        self.left = self.left.checked_sub(1).filter(|_| !self.bits.overran())?;
        self.lead = self.lead.saturating_add(self.bits.number(self.lead_order));
        let turn = unzigzag(self.bits.number(self.channel_order));
        self.stride = self.stride.wrapping_add(turn as u16);
        self.channel = self.channel.wrapping_add(self.stride);
        Some((self.lead, self.channel))
    }
}

/// Blends the curves of a part into `duties`, at a phase of its period. Each curve is a shift, its
/// taps, and its changes. One with no taps of its own has the latest, `shift` channels further on.
pub(crate) fn draw_curves(body: &[u8], phase: u32, period: u32, blend: Blend, duties: Duties) {
    let (mut reader, mut taps) = (Reader::new(body), &[][..]);
    while !reader.rest().is_empty() {
        let (shift, own_taps, changes) = (reader.signed() as u16, reader.block(), reader.block());
        if !own_taps.is_empty() {
            taps = own_taps;
        }
        // The taps' phases rise, and wrap round the period once at most, so one sweep serves all.
        let (mut curve, mut wrapped) = (Curve::new(changes), 0);
        for (lead, channel) in Taps::new(taps) {
            let ahead = phase.saturating_add(lead);
            if ahead >= period && wrapped == 0 {
                (curve, wrapped) = (Curve::new(changes), period);
            }
            let duty = curve.at(ahead.wrapping_sub(wrapped) as u16);
            if let Some(under) = duties.get(usize::from(channel.wrapping_add(shift))) {
                under.set(blend.apply(under.get(), duty));
            }
        }
    }
}

/// Whether the curves of a part can be drawn: all of their bytes are there, and their taps lie
/// within the period and the channels.
pub(super) fn are_whole(body: &[u8], period: u32, channels: usize) -> bool {
    let Ok(period) = u16::try_from(period) else { return false };
    let (mut reader, mut count, mut ends) = (Reader::new(body), 0, None);
    // Shared taps could make a few bytes ask for much work in every frame.
    let mut allowed = channels + 16 * body.len();
    while !reader.rest().is_empty() {
        let (shift, own_taps, changes) = (reader.signed(), reader.block(), reader.block());
        if !own_taps.is_empty() {
            let (mut taps, [mut first, mut last]) = (Taps::new(own_taps), [u16::MAX, 0]);
            count = taps.left as usize;
            for (_, channel) in &mut taps {
                [first, last] = [first.min(channel), last.max(channel)];
            }
            let whole = own_taps.len() > 2 && !taps.bits.overran() && taps.lead < period.into();
            ends = whole.then_some([first, last]);
        }
        let exists = |end: u16| (0..channels as i64).contains(&(i64::from(end) + i64::from(shift)));
        if !ends.is_some_and(|ends| ends.into_iter().all(exists))
            || count > allowed
            || !is_whole_curve(changes, period)
        {
            return false;
        }
        allowed -= count;
    }
    reader.ended_well()
}

pub(super) fn is_whole_curve(changes: &[u8], period: u16) -> bool {
    !changes.is_empty() && Curve::new(changes).is_whole(period)
}
