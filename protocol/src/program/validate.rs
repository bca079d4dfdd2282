//! The checks that a program passes before its first write.

use glowline_driver::Chip;
use glowline_driver::raw::MAX_BURST;

use super::curve::FadeStep;
use super::{
    ChipEntry, HEADER, MAGIC, MAX_DEPTH, Op, Ops, Program, ProgramError, Runs, Target, VERSION,
};
use crate::checksum;
use crate::format2::validate::Checker;

/// The most registers in one write, which bounds the time that a step holds the bus.
const MAX_WRITE: usize = 1024;

pub(super) fn header(bytes: &[u8]) -> Result<(), ProgramError> {
    if !bytes.starts_with(&MAGIC) {
        return Err(ProgramError::NotAProgram);
    }
    let found = bytes.len() as u32;
    let Some((&[.., v0, v1, l0, l1, l2, l3, c0, c1, c2, c3], body)) =
        bytes.split_first_chunk::<HEADER>()
    else {
        return Err(ProgramError::Length { expected: HEADER as u32, found });
    };
    let version = u16::from_le_bytes([v0, v1]);
    let expected = u32::from_le_bytes([l0, l1, l2, l3]).saturating_add(HEADER as u32);
    if !(1..=VERSION).contains(&version) {
        Err(ProgramError::Version(version))
    } else if expected != found {
        Err(ProgramError::Length { expected, found })
    } else if u32::from_le_bytes([c0, c1, c2, c3]) != checksum(body) {
        Err(ProgramError::Checksum)
    } else {
        Ok(())
    }
}

pub(super) fn body(program: &Program) -> Result<(), ProgramError> {
    chips(program)?;
    if program.version() == 1 { format_1(program) } else { format_2(program) }
}

fn format_2(program: &Program) -> Result<(), ProgramError> {
    if program.patterns().count() != program.pattern_count() {
        return Err(ProgramError::Malformed { at: program.offset_of(program.patterns) as u32 });
    }
    let checker = Checker::new(program.bytes, program.tail(), program.pattern_count.into())?;
    checker.script(program.setup)?;
    checker.script(program.stop)?;
    program.patterns().try_for_each(|pattern| checker.pattern(pattern.ops))
}

fn format_1(program: &Program) -> Result<(), ProgramError> {
    ops(program, program.setup, false)?;
    ops(program, program.stop, false)?;
    let (mut count, mut end) = (0, program.offset_of(program.patterns));
    for pattern in program.patterns() {
        ops(program, pattern.ops, true)?;
        (count, end) = (count + 1, program.offset_of(pattern.ops) + pattern.ops.len());
    }
    if count != program.pattern_count || end != program.bytes.len() {
        return Err(ProgramError::Malformed { at: end as u32 });
    }
    Ok(())
}

fn chips(program: &Program) -> Result<(), ProgramError> {
    let khz = program.bus_khz;
    if !matches!(khz, 100 | 400 | 1000) {
        return Err(ProgramError::BusClock(khz));
    }
    let mut count = 0;
    for ChipEntry { chip, address, longest } in program.chips() {
        let taken = program.chips().take(count).any(|other| other.address == address);
        if taken || !chip.addresses().contains(&address) {
            return Err(ProgramError::Address(address));
        }
        if khz > chip.max_khz() {
            return Err(ProgramError::BusClock(khz));
        }
        if longest == 0 {
            break;
        }
        count += 1;
    }
    if program.bytes.get(HEADER) != Some(&(count as u8)) {
        return Err(ProgramError::Malformed { at: HEADER as u32 });
    }
    Ok(())
}

/// Checks a list of operations. Only a pattern is `timed`: set-up and stop just write.
fn ops(program: &Program, bytes: &[u8], timed: bool) -> Result<(), ProgramError> {
    // For each open repeat: its count, and whether its body waits.
    let mut repeats = heapless::Vec::<(u32, bool), MAX_DEPTH>::new();
    let (mut to_skip, mut palette) = (0_u16, &[][..]);
    let mut ops = Ops::new(bytes);
    loop {
        let at = program.offset_of(ops.rest) as u32;
        let malformed = ProgramError::Malformed { at };
        let op = ops.next().ok_or(malformed)?;
        let plain =
            matches!(op, Op::Write { .. } | Op::Indexed { .. } | Op::Latch(_) | Op::Reset(_));
        if !plain && (to_skip > 0 || !timed && !matches!(op, Op::End)) {
            return Err(ProgramError::Nesting { at });
        }
        to_skip = to_skip.saturating_sub(1);
        let chip = |index| ChipEntry::of(program.bytes, index).map(|entry| entry.chip);
        let writable = |target: Target, first: u8, count: usize| {
            let chip = chip(target.chip()).ok_or(ProgramError::Chip { at })?;
            match chip.writable_from(target.page(), first) {
                valid if valid < count => {
                    Err(ProgramError::Register { at, register: first.wrapping_add(valid as u8) })
                }
                _ => Ok(()),
            }
        };
        match op {
            Op::End if !repeats.is_empty() => return Err(ProgramError::Nesting { at }),
            Op::End => return if ops.rest.is_empty() { Ok(()) } else { Err(malformed) },
            Op::Palette(values) if repeats.is_empty() => palette = values,
            Op::Palette(_) => return Err(ProgramError::Nesting { at }),
            Op::Write { target, runs } | Op::Indexed { target, runs } => {
                writable(target, 0, 0)?;
                let palette = if matches!(op, Op::Write { .. }) { &[] } else { palette };
                let (mut runs, mut buffer) = (Runs::indexed(runs, palette), [0; MAX_BURST]);
                let mut left = MAX_WRITE;
                while let Some((first, values)) = runs.next(&mut buffer) {
                    writable(target, first, values.len())?;
                    left = left.checked_sub(values.len()).ok_or(malformed)?;
                }
                if runs.has_leftover() {
                    return Err(malformed);
                }
            }
            Op::Latch(index) if chip(index).and_then(Chip::latch).is_some() => {}
            Op::Reset(index) if chip(index) == Some(Chip::Is31fl3723) => {}
            Op::Latch(_) | Op::Reset(_) => return Err(ProgramError::Chip { at }),
            Op::Wait(0) | Op::WaitMark { .. } => {}
            Op::Wait(_) => repeats.iter_mut().for_each(|(_, waits)| *waits = true),
            Op::Repeat { times, skip } => {
                repeats.push((times, false)).map_err(|_| ProgramError::Nesting { at })?;
                to_skip = skip;
            }
            Op::Next => match repeats.pop() {
                Some((_, true)) => {}
                Some((_, false)) => return Err(ProgramError::Timeless { at }),
                None => return Err(ProgramError::Nesting { at }),
            },
            Op::Fade(fade) => {
                let last_step = repeats.last().and_then(|(times, _)| times.checked_sub(1));
                let last_step = last_step.ok_or(ProgramError::Nesting { at })?;
                FadeStep::new(fade, last_step).ok_or(malformed)?;
                writable(fade.target, fade.first, fade.count.into())?;
            }
        }
    }
}
