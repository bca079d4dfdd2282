//! A pattern's record: how it repeats, when its frames begin, and the parts that give its duties.

use core::ops::Range;

use super::engine::EngineJob;
use super::multiply;
use super::read::{ChannelSet, Reader, records};

/// How duties combine with those under them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[expect(missing_docs, reason = "`apply` says what each does")]
pub enum Blend {
    #[default]
    Replace,
    Add,
    Lighten,
    Multiply,
}

impl Blend {
    pub(super) fn from_code(code: u32) -> Option<Self> {
        [Self::Replace, Self::Add, Self::Lighten, Self::Multiply].get(code as usize).copied()
    }

    /// The duty that results.
    #[inline]
    pub fn apply(self, under: u8, over: u8) -> u8 {
        match self {
            Self::Replace => over,
            Self::Add => under.saturating_add(over),
            Self::Lighten => under.max(over),
            Self::Multiply => multiply(under, over),
        }
    }
}

/// Which registers of an IS31FL3723 a pattern moves. They all give the same light.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    /// The duties alone.
    #[default]
    Duties,
    /// A dark dot is switched off, and keeps its duty for when it comes back.
    Switches,
    /// The global current follows the brightest dot.
    GlobalCurrent,
}

/// A pattern. Times are milliseconds on its timeline.
#[derive(Clone, Copy, Debug)]
pub struct Timeline<'a> {
    /// The channels that it covers, in a program with layers.
    pub covers: ChannelSet<'a>,
    /// The channels that ever change.
    pub moves: ChannelSet<'a>,
    /// Its length.
    pub length: u32,
    /// Where the part that repeats begins.
    pub loop_start: u32,
    /// Where that ends, and any outro begins.
    pub loop_end: u32,
    /// How often that plays. 0 is until it is told to finish.
    pub passes: u32,
    /// The moment that stays lit after its end.
    pub last: u32,
    /// How it is shown on an IS31FL3723.
    pub style: Style,
    /// Which image of the player's memory its recordings are decoded into.
    pub image: usize,
    /// Its [`EngineJob`]s.
    pub engines: &'a [u8],
    /// The times of its frames, for [`frame_at`](Self::frame_at).
    pub clock: &'a [u8],
    /// Its [`Part`]s, lowest first.
    pub parts: &'a [u8],
}

/// Curves or a recording, on a span of the timeline.
#[derive(Clone, Copy, Debug)]
pub struct Part<'a> {
    /// When it begins.
    pub start: u32,
    /// How long it lasts.
    pub length: u32,
    /// How its curves combine with the parts before it. A recording has none: it is added to them.
    pub blend: Option<Blend>,
    /// Its content's time at its start.
    pub offset: u32,
    /// The milliseconds in one step of its phase.
    pub unit: u32,
    /// The steps after which its content repeats.
    pub period: u32,
    /// The curves, or the recording.
    pub body: &'a [u8],
}

impl<'a> Timeline<'a> {
    /// Reads the next one.
    #[inline(never)]
    pub fn read(reader: &mut Reader<'a>) -> Self {
        Self {
            covers: ChannelSet(reader.block()),
            moves: ChannelSet(reader.block()),
            length: reader.number(),
            loop_start: reader.number(),
            loop_end: reader.number(),
            passes: reader.number(),
            last: reader.number(),
            style: match reader.number() {
                1 => Style::Switches,
                2 => Style::GlobalCurrent,
                _ => Style::Duties,
            },
            image: reader.number() as usize,
            engines: reader.block(),
            clock: reader.block(),
            parts: reader.block(),
        }
    }

    /// Whether something follows its loop.
    pub const fn has_outro(&self) -> bool {
        self.loop_end < self.length
    }

    /// What the chips' engines can play of it.
    pub fn engine_jobs(&self) -> impl Iterator<Item = EngineJob<'a>> + use<'a> {
        records(self.engines, EngineJob::read)
    }

    /// Its parts, lowest first.
    pub fn all_parts(&self) -> impl Iterator<Item = Part<'a>> + use<'a> {
        records(self.parts, Part::read)
    }

    /// The span of the frame that shows at a time.
    ///
    /// The clock is a list of spans: a length, a period, and the runs of one period. A run is the
    /// length of a frame and how many such frames follow each other.
    pub fn frame_at(&self, time: u32) -> Range<u32> {
        let (mut spans, mut within) = (Reader::new(self.clock), time);
        while !spans.rest().is_empty() {
            let (length, period, mut runs) =
                (spans.number(), spans.number(), Reader::new(spans.block()));
            if within >= length {
                within -= length;
                continue;
            }
            within %= period.max(1);
            while !runs.rest().is_empty() {
                let frame = runs.number().max(1);
                let run = frame.saturating_mul(runs.number());
                if within < run {
                    let start = time - within % frame;
                    return start..start.saturating_add(frame);
                }
                within -= run;
            }
            break;
        }
        time..u32::MAX
    }
}

impl<'a> Part<'a> {
    /// The code of a recording, after those of the blends.
    pub const RECORDING: u32 = 4;

    pub(super) fn read(reader: &mut Reader<'a>) -> Self {
        Self {
            start: reader.number(),
            length: reader.number(),
            blend: Blend::from_code(reader.number()),
            offset: reader.number(),
            unit: reader.number(),
            period: reader.number(),
            body: reader.block(),
        }
    }

    /// Its phase at a time of the timeline, if it shows then.
    pub fn phase_at(&self, time: u32) -> Option<u32> {
        let within = time.checked_sub(self.start).filter(|&within| within < self.length)?;
        within.wrapping_add(self.offset).checked_div(self.unit)?.checked_rem(self.period)
    }
}
