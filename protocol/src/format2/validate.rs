//! The checks that a program of format 2 passes before its first write. Each byte is looked at a
//! fixed number of times.

use glowline_driver::Chip;

use super::read::{Reader, offset_in};
use super::tables::CHIP_RECORD;
use super::{
    BUILT_IN_INPUTS, EngineJob, EngineKind, EngineTiming, InputRecord, LayerRecord,
    MAX_ENGINE_JOBS, MAX_IMAGES, MAX_INPUTS, MAX_LAYERS, MAX_MEMORY, MAX_RULES, MAX_SCRIPT_WRITE,
    Part, Recording, Rule, ScriptWrite, Tables, Timeline, curves,
};
use crate::error::ProgramError;
use crate::header::ChipEntry;

type Outcome = Result<(), ProgramError>;

/// The checker of one program.
pub(crate) struct Checker<'a> {
    program: &'a [u8],
    tables: Tables<'a>,
}

impl<'a> Checker<'a> {
    /// Checks the tables, which are what follows the patterns.
    pub fn new(program: &'a [u8], tail: &'a [u8], patterns: u32) -> Result<Self, ProgramError> {
        let mut reader = Reader::new(tail);
        let checker = Self { program, tables: Tables::read(&mut reader) };
        let tables = &checker.tables;
        let sound = reader.ended_well()
            && (2..=4).contains(&tables.buffers)
            && tables.images <= MAX_IMAGES
            && tables.memory_bytes() <= MAX_MEMORY
            && (tables.gamma.is_empty() || curves::is_whole_curve(tables.gamma, 256));
        checker.require(sound, tail)?;
        checker.chips()?;
        let inputs = checker.inputs()?;
        checker.layers(inputs, patterns)?;
        Ok(checker)
    }

    /// Checks a script: it writes only registers that its chips have.
    pub fn script(&self, script: &'a [u8]) -> Outcome {
        self.each(script, usize::MAX, ScriptWrite::read, |ScriptWrite { first, values }, at| {
            let chip = self.tables.chip(self.program, first.target.chip().into());
            let chip = chip.filter(|chip| !values.is_empty() || chip.kind == Chip::Is31fl3723);
            let valid = chip
                .ok_or(ProgramError::Chip { at })?
                .model()
                .writable_from(first.target.page(), first.address);
            if valid < values.len() {
                let register = first.address.wrapping_add(valid as u8);
                return Err(ProgramError::Register { at, register });
            }
            self.require(values.len() <= MAX_SCRIPT_WRITE, values)
        })
    }

    pub fn pattern(&self, bytes: &'a [u8]) -> Outcome {
        let mut reader = Reader::new(bytes);
        let timeline = Timeline::read(&mut reader);
        let sound = reader.ended_well()
            && timeline.loop_start < timeline.loop_end
            && timeline.loop_end <= timeline.length
            && timeline.length < 1 << 30
            && timeline.last <= timeline.length;
        self.require(sound, bytes)?;
        self.clock(&timeline)?;
        self.each(timeline.engines, MAX_ENGINE_JOBS, EngineJob::read, |job, at| {
            self.engine_job(&job, &timeline, at)
        })?;
        // Recordings share one image, so they follow each other.
        let mut recorded_until = 0;
        self.each(timeline.parts, usize::MAX, Part::read, |part, _| {
            let channels = self.tables.channels;
            let whole = if part.blend.is_some() {
                curves::are_whole(part.body, part.period, channels)
            } else {
                let end = part.start.saturating_add(part.length);
                core::mem::replace(&mut recorded_until, end) <= part.start
                    && timeline.image < self.tables.images
                    && Recording::new(part.body).is_whole(channels)
            };
            self.require(whole && part.unit > 0 && part.period > 0, part.body)
        })
    }

    fn chips(&self) -> Outcome {
        let (mut count, mut channels) = (0, 0);
        while let Some(chip) = self.tables.chip(self.program, count) {
            let (page, first) = chip.kind.pwm_block();
            let length = chip.channels.len();
            let fits = match chip.kind {
                Chip::Is31fl3723 => chip.global_current > 0,
                // Its stored frames are written whole.
                Chip::Is31fl3216 => length == chip.kind.channels(),
                Chip::Is31fl3196a => true,
            };
            let exists = length <= chip.model().writable_from(page, first);
            let light = chip.weight <= 1024;
            self.require(
                fits && exists && light && chip.first_register == first,
                self.tables.chips,
            )?;
            (count, channels) = (count + 1, chip.channels.end);
        }
        let all = self.tables.chips.len() == count * CHIP_RECORD
            && ChipEntry::of(self.program, count as u8).is_none();
        self.require(all && channels == self.tables.channels, self.tables.chips)
    }

    /// Returns how many inputs there are.
    fn inputs(&self) -> Result<usize, ProgramError> {
        let mut count = BUILT_IN_INPUTS;
        self.each(self.tables.inputs, MAX_INPUTS - count, InputRecord::read, |input, _| {
            count += 1;
            let mut names = Reader::new(input.names);
            let named = names
                .records(Reader::block)
                .try_fold(0, |count, name| str::from_utf8(name).ok().map(|_| count + 1));
            let choices =
                if input.kind == InputRecord::CHOICE { u64::from(input.span) + 1 } else { 0 };
            let sound = names.ended_well()
                && named == Some(1 + choices)
                && input.kind <= InputRecord::COLOR
                && input.initial <= input.span
                && input.span < 1 << 24
                && input.least.checked_add_unsigned(input.span).is_some()
                && (input.pin < 8 || self.has_gpio(input.pin as usize / 8 - 1));
            self.require(sound, input.names)
        })?;
        Ok(count)
    }

    fn has_gpio(&self, chip: usize) -> bool {
        self.tables.chip(self.program, chip).is_some_and(|chip| chip.kind == Chip::Is31fl3216)
    }

    fn layers(&self, inputs: usize, patterns: u32) -> Outcome {
        self.each(self.tables.layers, MAX_LAYERS, LayerRecord::read, |layer, _| {
            let buffers = match (layer.fade_ms, layer.blend) {
                (1.., _) => 4,
                (0, super::Blend::Replace) => 2,
                (0, _) => 3,
            };
            self.require(buffers <= self.tables.buffers, layer.rules)?;
            self.each(layer.rules, MAX_RULES, Rule::read, |rule, _| {
                let sound = rule.pattern < patterns
                    && [rule.after, rule.position, rule.tint]
                        .into_iter()
                        .flatten()
                        .all(|input| input < inputs)
                    && (rule.position.is_none() || (1..=0xFFFF).contains(&rule.position_span))
                    && (rule.tint.is_none() || !self.tables.gamma.is_empty());
                self.require(sound, rule.conditions)?;
                let condition = |reader: &mut Reader| [(); 3].map(|()| reader.number());
                self.each(rule.conditions, MAX_INPUTS, condition, |[input, ..], _| {
                    self.require((input as usize) < inputs, rule.conditions)
                })
            })
        })
    }

    /// Checks that frames fill the timeline, its last moment included.
    fn clock(&self, timeline: &Timeline<'a>) -> Outcome {
        let mut total = 0;
        let span = |reader: &mut Reader<'a>| (reader.number(), reader.number(), reader.block());
        self.each(timeline.clock, usize::MAX, span, |(length, period, runs), _| {
            let mut filled = 0_u64;
            let run = |reader: &mut Reader| (reader.number(), reader.number());
            self.each(runs, usize::MAX, run, |(frame, count), _| {
                filled = filled.saturating_add(u64::from(frame) * u64::from(count));
                self.require(frame > 0, runs)
            })?;
            total += u64::from(length);
            self.require(period > 0 && filled == period.into(), runs)
        })?;
        self.require(total > timeline.length.into(), timeline.clock)
    }

    fn engine_job(&self, job: &EngineJob<'a>, timeline: &Timeline, at: u32) -> Outcome {
        let chip = self.tables.chip(self.program, job.chip).ok_or(ProgramError::Chip { at })?;
        let possible = match (chip.kind, job.kind) {
            _ if !chip.model().has_engines() => false,
            (Chip::Is31fl3196a, EngineKind::Breath) => job.unit < chip.channels.len() / 3,
            (Chip::Is31fl3196a, EngineKind::Audio) | (Chip::Is31fl3723, EngineKind::Breath) => true,
            (Chip::Is31fl3196a, EngineKind::MarkedBreath) => {
                self.tables.layers.is_empty() && job.steps > 0
            }
            (Chip::Is31fl3216, EngineKind::Frames | EngineKind::Audio) => true,
            _ => false,
        };
        if !possible || job.unit >= EngineJob::UNITS {
            return Err(ProgramError::Chip { at });
        }
        let sound = job.start < job.end
            && job.end <= timeline.length
            && job.steps as usize <= job.peaks.len().max(1)
            && (job.timing != EngineTiming::Loops || (1..1 << 30).contains(&job.pass));
        self.require(sound, job.peaks)?;
        self.script(job.load)
    }

    /// Checks each of the records that fill a block. `check` also gets the record's offset.
    fn each<T>(
        &self,
        block: &'a [u8],
        most: usize,
        read: impl Fn(&mut Reader<'a>) -> T,
        mut check: impl FnMut(T, u32) -> Outcome,
    ) -> Outcome {
        let mut reader = Reader::new(block);
        for _ in 0..most {
            if reader.rest().is_empty() {
                break;
            }
            let at = offset_in(self.program, reader.rest());
            let record = read(&mut reader);
            if reader.is_damaged() {
                return Err(ProgramError::Malformed { at });
            }
            check(record, at)?;
        }
        self.require(reader.ended_well(), block)
    }

    fn require(&self, sound: bool, part: &[u8]) -> Outcome {
        let at = offset_in(self.program, part).min(self.program.len() as u32);
        if sound { Ok(()) } else { Err(ProgramError::Malformed { at }) }
    }
}
