//! Hands what it can to the chips' engines. It looks at rendered frames only, so it does not
//! matter what drew them.

mod abm;
mod alone;
mod audio;
mod breathing;
mod course;
mod frames;
mod mark;
mod miss;
mod outline;
mod takeover;
mod times;
mod view;

use std::ops::Range;

pub(crate) use miss::Miss;
use serde::{Deserialize, Serialize};
pub use takeover::Engine;
use takeover::Offer;
pub(super) use takeover::Takeover;
pub(crate) use times::{Phase, nearest_time};
use view::{Ending, View};

use super::lane::Lane;
use super::section::{Score, Stretch};
use crate::project::{Clip, Content, Led, Part, Pattern, Project, SyncRole, Track};
use crate::render::Levels;

/// The most clips' edges at which a section is cut, to give each clip its chance.
const CUTS: usize = 32;

/// An engine that plays a part of a pattern.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EngineUse {
    /// Which kind.
    pub engine: Engine,
    /// Its chip's place on the board.
    pub chip: usize,
    /// The channels that it plays.
    pub channels: Vec<usize>,
    /// Where on the timeline it takes over.
    pub start_ms: u32,
    /// Where it stops or repeats.
    pub end_ms: u32,
    /// Whether it runs on its own clock. Otherwise the player restarts or stops it at `end_ms`.
    pub alone: bool,
}

/// Channels that move in a span of the timeline, and are streamed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Streamed {
    pub chip: usize,
    pub channels: Vec<usize>,
    pub span: Range<u32>,
    pub miss: Miss,
}

/// Who plays what, for the report.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Verdicts {
    pub engines: Vec<EngineUse>,
    pub streamed: Vec<Streamed>,
    /// Why the engines of an endless loop need the player.
    pub not_alone: Option<Miss>,
}

struct Arranger<'a> {
    project: &'a Project,
    pattern: &'a Pattern,
    lanes: &'a [Lane],
    levels: &'a Levels,
}

pub(super) fn arrange(
    project: &Project,
    pattern: &Pattern,
    lanes: &[Lane],
    levels: &Levels,
) -> (Score, Verdicts) {
    let arranger = Arranger { project, pattern, lanes, levels };
    let mut verdicts = Verdicts::default();
    let may_be_alone = project.tuning.offload && arranger.audio_clips().next().is_none();
    let score = if may_be_alone { arranger.alone() } else { Err(None) }.unwrap_or_else(|miss| {
        verdicts.not_alone = miss;
        arranger.supervised(&mut verdicts.streamed)
    });
    for stretch in score.stretches() {
        let (start_ms, end_ms) = (levels.times()[stretch.frames.start], stretch.end_ms);
        for Takeover { chip, engine, teams, .. } in &stretch.takeovers {
            verdicts.engines.extend(teams.iter().map(|channels| EngineUse {
                engine: *engine,
                chip: *chip,
                channels: channels.clone(),
                start_ms,
                end_ms,
                alone: stretch.alone.is_some(),
            }));
        }
    }
    (score, verdicts)
}

impl Arranger<'_> {
    /// The score in which the player keeps the time, and starts and stops engines.
    fn supervised(&self, streamed: &mut Vec<Streamed>) -> Score {
        let mut score = Score::streamed(self.pattern, self.levels.times());
        for section in &mut score.sections {
            let whole = self.levels.times()[section.frames().start]..section.last().end_ms;
            if whole.is_empty() {
                continue;
            }
            section.stretches.clear();
            for span in cut(whole.clone(), self.audio_clips().map(|(_, clip)| clip)) {
                let again = section.passes != 1 && span == whole;
                let mut pieces = vec![self.stretch(span.clone(), again)];
                let spans = cut(span, self.clips().map(|(_, clip)| clip));
                if pieces[0].0.takeovers.is_empty() && (2..=CUTS).contains(&spans.len()) {
                    pieces = spans.into_iter().map(|span| self.stretch(span, false)).collect();
                }
                for (stretch, misses) in pieces {
                    streamed.extend(misses);
                    match section.stretches.last_mut() {
                        Some(last) if last.takeovers.is_empty() && stretch.takeovers.is_empty() => {
                            (last.frames.end, last.end_ms) = (stretch.frames.end, stretch.end_ms);
                        }
                        _ => section.stretches.push(stretch),
                    }
                }
            }
        }
        score
    }

    fn stretch(&self, span: Range<u32>, again: bool) -> (Stretch, Vec<Streamed>) {
        let mut stretch = Stretch::over(span.clone(), self.levels.times());
        let view = self.view(vec![stretch.frames.clone()], Ending::Cut { again });
        let mut streamed = Vec::new();
        let mut refuse = |chip: usize, channels: Vec<usize>, miss: Miss| {
            streamed.push(Streamed { chip, channels, span: span.clone(), miss });
        };
        for lane in self.lanes {
            let offer = self
                .audio_offer(&view, lane, span.start)
                .unwrap_or_else(|| self.offer(&view, lane));
            offer
                .misses
                .into_iter()
                .for_each(|(channels, miss)| refuse(lane.place, channels, miss));
            stretch.takeovers.extend(offer.takeover);
        }
        if !self.within_limit(&view, &stretch.takeovers) {
            for takeover in stretch.takeovers.extract_if(.., |takeover| !takeover.engine.is_audio())
            {
                refuse(takeover.chip, takeover.teams.concat(), Miss::CurrentLimit);
            }
        }
        (stretch, streamed)
    }

    fn view(&self, parts: Vec<Range<usize>>, ending: Ending) -> View<'_> {
        View {
            levels: self.levels,
            tuning: self.project.tuning,
            frame_ms: self.pattern.frame_ms,
            ending,
            parts,
        }
    }

    fn offer(&self, view: &View, lane: &Lane) -> Offer {
        if !self.project.tuning.offload {
            return Offer::refusal(lane, Miss::Switched);
        }
        let teams = view.teams(lane);
        match lane.part {
            _ if teams.is_empty() => Offer::default(),
            _ if self.clock(lane.place).is_none() => Offer::refusal(lane, Miss::NoClock),
            Part::Is31fl3196a(settings) => breathing::offer(view, lane, settings, &teams),
            Part::Is31fl3216(settings) => frames::offer(view, lane, settings, &teams),
            Part::Is31fl3723(settings) => abm::offer(view, lane, settings, &teams),
        }
    }

    /// The offer for the topmost audio clip that has LEDs on a chip at a time.
    fn audio_offer(&self, view: &View, lane: &Lane, at_ms: u32) -> Option<Offer> {
        let board = &self.project.board;
        let playing =
            self.audio_clips().filter(|(_, clip)| (clip.start_ms..clip.end_ms()).contains(&at_ms));
        let offers = playing.filter_map(|(track, clip)| {
            let Content::Audio(audio) = &clip.content else { return None };
            let leds = board.select(&track.leds).into_iter().map(|led| &board.leds[led]);
            let leds: Vec<&Led> = leds.filter(|led| led.chip == lane.place).collect();
            (!leds.is_empty()).then(|| audio::offer(lane, audio, &leds, view.first()))
        });
        offers.last()
    }

    fn clips(&self) -> impl Iterator<Item = (&Track, &Clip)> {
        self.pattern
            .playing_tracks()
            .flat_map(|(_, track)| track.clips.iter().map(move |clip| (track, clip)))
    }

    fn audio_clips(&self) -> impl Iterator<Item = (&Track, &Clip)> {
        self.clips().filter(|(_, clip)| matches!(clip.content, Content::Audio(_)))
    }

    /// The chip whose oscillator this one counts.
    fn clock(&self, chip: usize) -> Option<usize> {
        let (is_slave, is_master) = (
            |lane: &Lane| role(lane.part) == SyncRole::Slave,
            |lane: &Lane| role(lane.part) == SyncRole::Master,
        );
        if !is_slave(&self.lanes[chip]) {
            return Some(chip);
        }
        self.lanes
            .iter()
            .position(|lane| lane.entry.chip == self.lanes[chip].entry.chip && is_master(lane))
    }

    /// Whether the current limit holds even if every engine peaks in the brightest streamed
    /// frame, as it may once clocks differ. Raw frames that pass the limit set their own.
    fn within_limit(&self, view: &View, takeovers: &[Takeover]) -> bool {
        let Some(limit) = self.project.board.current_limit_ma else { return true };
        let mut steps = vec![[0.0; 2]; view.first().len()];
        for lane in self.lanes {
            lane.outputs
                .iter()
                .flatten()
                .for_each(|&output| steps[output] = [lane.part.milliamps(1); 2]);
        }
        for takeover in takeovers.iter().filter(|takeover| !takeover.engine.is_audio()) {
            let outputs = takeover
                .teams
                .iter()
                .flatten()
                .filter_map(|&channel| self.lanes[takeover.chip].outputs[channel]);
            outputs.for_each(|output| steps[output][1] = 0.0);
        }
        let [all, streamed] = [0, 1].map(|which| {
            let current = |frame: usize| {
                self.levels
                    .frame(frame)
                    .iter()
                    .zip(&steps)
                    .map(|(&duty, step)| f32::from(duty) * step[which])
                    .sum()
            };
            view.frames().map(current).fold(0.0, f32::max)
        });
        streamed + takeovers.iter().map(|takeover| takeover.peak_ma).sum::<f32>()
            <= all.max(limit as f32) * 1.0001
    }
}

/// A chip's part in sharing a clock with others of its kind.
fn role(part: Part) -> SyncRole {
    let cascade = |slave: bool| if slave { SyncRole::Slave } else { SyncRole::Master };
    match part {
        Part::Is31fl3196a(settings) => cascade(settings.slave),
        Part::Is31fl3216(settings) => cascade(settings.slave),
        Part::Is31fl3723(settings) => settings.sync,
    }
}

/// A span, cut at the edges of clips.
fn cut<'a>(span: Range<u32>, clips: impl Iterator<Item = &'a Clip>) -> Vec<Range<u32>> {
    let edges =
        clips.flat_map(|clip| [clip.start_ms, clip.end_ms()]).filter(|at| span.contains(at));
    let mut edges: Vec<u32> = edges.chain([span.start, span.end]).collect();
    edges.sort_unstable();
    edges.dedup();
    edges.windows(2).map(|pair| pair[0]..pair[1]).collect()
}
