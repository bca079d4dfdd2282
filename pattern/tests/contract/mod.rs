//! What docs/behaviour.md says that the light is, restated as plainly as possible. It looks at the
//! project once a millisecond, knows nothing of programs or chips, and shares no code with a player.
//! Patterns' duties come from `render`.
//!
//! Light is a range of duties. It is a single duty wherever the manual fixes the rounding.

use std::collections::BTreeSet;

use glowline_pattern::project::*;
use glowline_pattern::{Levels, render};

/// How many patterns of a layer are sure to show in fades that overlap.
const MOST_FADING: usize = 3;

/// The least and the most that a channel may show.
pub type Bounds = [f32; 2];

/// How far from its design a pattern may be, since an engine may play it.
#[derive(Clone, Copy, Default)]
pub struct Slack {
    pub ms: u64,
    pub lightness: f32,
}

pub struct Model<'a> {
    project: &'a Project,
    levels: Vec<Levels>,
    inputs: Vec<Input>,
    values: Vec<i32>,
    changed_at: Vec<Option<u64>>,
    /// What the `pattern` input started.
    base: Option<Playing<'a>>,
    layers: Vec<LayerState<'a>>,
    now: u64,
}

#[derive(Clone)]
struct Playing<'a> {
    pattern: usize,
    rule: Option<&'a Rule>,
    started_at: u64,
    /// Other starts that its clock may have, if its chip has restarted it along with another engine.
    other_starts: BTreeSet<u64>,
    /// When its outro begins, once it has been told to finish.
    outro_at: Option<u64>,
}

#[derive(Default)]
struct LayerState<'a> {
    /// The place of the rule that holds.
    holding: Option<usize>,
    playing: Option<Playing<'a>>,
    /// What is fading out, oldest first, each with the time at which that began.
    outgoing: Vec<(Option<Playing<'a>>, u64)>,
    /// Whether more fades have overlapped than a player has room for.
    is_crowded: bool,
}

impl<'a> Model<'a> {
    pub fn new(project: &'a Project) -> Self {
        let inputs = project.all_inputs();
        Self {
            project,
            levels: (0..project.patterns.len()).map(|at| render(project, at).unwrap()).collect(),
            values: inputs.iter().map(Input::initial).collect(),
            changed_at: vec![None; inputs.len()],
            inputs,
            base: None,
            layers: project.layers.iter().map(|_| LayerState::default()).collect(),
            now: 0,
        }
    }

    pub fn set(&mut self, input: usize, value: i32, now: u64) {
        if self.values[input] == value && self.inputs[input].kind != InputKind::Event {
            return;
        }
        (self.values[input], self.changed_at[input]) = (value, Some(now));
        if input == Input::PATTERN {
            self.base = usize::try_from(value).ok().map(|pattern| Playing::new(pattern, None, now));
        }
    }

    pub fn is_powered(&self) -> bool {
        self.values[Input::POWER] == 1
    }

    /// The place of the rule that holds in each layer.
    pub fn holding(&self) -> Vec<Option<usize>> {
        self.layers.iter().map(|layer| layer.holding).collect()
    }

    /// Applies the rules. It is called for every millisecond, after the settings of that time.
    pub fn tick(&mut self, now: u64) {
        self.now = now;
        for (place, layer) in self.project.layers.iter().enumerate() {
            let holding = layer.rules.iter().position(|rule| self.holds(rule));
            let rule = holding.map(|place| &layer.rules[place]);
            let fresh = rule.map(|rule| Playing::new(self.pattern_of(rule), Some(rule), now));
            let is_begun_again = rule.is_some_and(|rule| self.trigger(rule) == Some(now));
            let state = &mut self.layers[place];
            let outro = state.playing.as_ref().and_then(|playing| playing.outro(self.project, now));
            match (std::mem::replace(&mut state.holding, holding) != holding, &mut state.playing) {
                (true, Some(playing)) if holding.is_none() && outro.is_some() => {
                    playing.outro_at = outro;
                }
                (true, _) => state.change_to(fresh, now),
                (false, playing) if is_begun_again => *playing = fresh,
                (false, _) => {}
            }
            if state.playing.as_ref().is_some_and(|playing| playing.has_ended(self.project, now)) {
                state.change_to(None, now);
            }
            state.outgoing.retain(|(_, since)| now - since < layer.fade_ms.into());
            state.is_crowded |= state.outgoing.len() >= MOST_FADING;
            state.is_crowded &= !state.outgoing.is_empty();
        }
    }

    pub fn is_fading(&self) -> bool {
        self.layers.iter().any(|layer| !layer.outgoing.is_empty())
    }

    /// Hears that a chip's engine plays a layer, and is at a position. If that is the start of its
    /// loop, the engine has just started, and has restarted those that do not keep their phase.
    pub fn hear_of_engine(&mut self, layer: usize, position_ms: u32) {
        let (project, now) = (self.project, self.now);
        let Some(playing) = &mut self.layers[layer].playing else { return };
        let pattern = &project.patterns[playing.pattern];
        if project.layers[layer].keep_phase || position_ms != loop_start(pattern) {
            return;
        }
        let restarted = |pattern: &Pattern, start: u64| {
            start + u64::from(pattern.position_ms(now - start).saturating_sub(loop_start(pattern)))
        };
        let start = restarted(pattern, playing.started_at);
        playing.outro_at = playing.outro_at.map(|at| at + start - playing.started_at);
        playing.started_at = start;
        if let Some(base) = &mut self.base {
            let starts = base.other_starts.iter().chain([&base.started_at]);
            let pattern = &project.patterns[base.pattern];
            base.other_starts
                .extend(starts.map(|&start| restarted(pattern, start)).collect::<Vec<u64>>());
        }
    }

    /// What each channel shows now, in LED order.
    pub fn light(&self, slack: Slack) -> Vec<Bounds> {
        let dark = vec![[0.0; 2]; self.project.board.outputs().len()];
        if !self.is_powered() {
            return dark;
        }
        let mut light = self.lay(self.base.as_ref(), Blend::Replace, &dark, slack);
        for (layer, state) in self.project.layers.iter().zip(&self.layers) {
            let mut laid =
                state.outgoing.iter().map(|(playing, _)| playing).chain([&state.playing]);
            let mut next = || self.lay(laid.next().unwrap().as_ref(), layer.blend, &light, slack);
            let mut shown = next();
            for (_, since) in &state.outgoing {
                let share = (self.now - since) as f32 / layer.fade_ms as f32;
                for (from, to) in shown.iter_mut().zip(next()) {
                    let [low, high] = [0, 1].map(|end| from[end] + (to[end] - from[end]) * share);
                    *from = match state.is_crowded {
                        true => [from[0].min(to[0]), from[1].max(to[1])],
                        false if *from == to => to,
                        false => either_way([(low - 1.0).max(0.0), (high + 1.0).min(255.0)]),
                    };
                }
            }
            light = shown;
        }
        self.limit(&mut light);
        light.iter().zip(self.project.board.outputs()).map(|(&one, at)| self.dim(one, at)).collect()
    }

    fn holds(&self, rule: &Rule) -> bool {
        let is_met = |(name, condition): &(String, Condition)| {
            let input = self.input(name);
            let value = self.values[input];
            match (condition, &self.inputs[input].kind) {
                (Condition::Choice(choice), InputKind::Choice(names)) => {
                    names.get(value as usize) == Some(choice)
                }
                (Condition::Switch(side), _) => *side == (value == 1),
                (Condition::Range([from, to]), _) => (*from..=*to).contains(&value),
                _ => unreachable!("the project was checked"),
            }
        };
        let for_ms = rule.for_ms.unwrap_or(self.project.patterns[self.pattern_of(rule)].total_ms());
        let is_recent = self.trigger(rule).is_some_and(|at| self.now - at < for_ms.into());
        rule.when.iter().all(is_met) && (rule.after.is_none() || is_recent)
    }

    /// When the input that a rule comes after last changed.
    fn trigger(&self, rule: &Rule) -> Option<u64> {
        self.changed_at[self.input(rule.after.as_ref()?)]
    }

    fn input(&self, name: &str) -> usize {
        self.inputs.iter().position(|input| input.name == name).unwrap()
    }

    fn pattern_of(&self, rule: &Rule) -> usize {
        self.project.patterns.iter().position(|pattern| pattern.name == rule.play).unwrap()
    }

    /// Lays a pattern over the light under it, on the LEDs of its playing tracks.
    fn lay(
        &self,
        playing: Option<&Playing>,
        blend: Blend,
        under: &[Bounds],
        slack: Slack,
    ) -> Vec<Bounds> {
        let Some(playing) = playing else { return under.to_vec() };
        let board = &self.project.board;
        let tracks = self.project.patterns[playing.pattern].playing_tracks();
        let covered: Vec<usize> = tracks.flat_map(|(_, track)| board.select(&track.leds)).collect();
        let (duties, tints) = (self.duties(playing, slack), self.tints(playing));
        let channel = |(index, output): (usize, &Output)| {
            [0, 1].map(|end| {
                let (under, over) =
                    (under[index][end], product(duties[index][end], tints[index][end]));
                match blend {
                    _ if !covered.contains(&output.led) => under,
                    Blend::Add => (under + over).min(255.0),
                    Blend::Lighten => under.max(over),
                    Blend::Multiply => product(under, over),
                    _ => over,
                }
            })
        };
        board.outputs().iter().enumerate().map(channel).collect()
    }

    fn duties(&self, playing: &Playing, slack: Slack) -> Vec<Bounds> {
        let (pattern, levels) =
            (&self.project.patterns[playing.pattern], &self.levels[playing.pattern]);
        let positions: Vec<u32> = match playing.rule.and_then(|rule| rule.position.as_ref()) {
            Some(name) => {
                let input = self.input(name);
                let (min, max) = self.inputs[input].range().into_inner();
                let steps = (self.values[input] - min) as u64 * u64::from(pattern.length_ms);
                vec![(steps / (max - min) as u64) as u32]
            }
            None => {
                let times = self.now.saturating_sub(slack.ms)..=self.now + slack.ms;
                let starts = playing.other_starts.iter().chain([&playing.started_at]);
                let at =
                    |start: u64| times.clone().map(move |ms| playing.position(pattern, start, ms));
                starts.copied().flat_map(at).collect()
            }
        };
        let mut frames: Vec<&[u8]> = positions.iter().map(|&at| levels.at(at)).collect();
        frames.dedup();
        let bounds = |channel: usize| {
            let duties = frames.iter().map(|frame| frame[channel]);
            widen(
                [duties.clone().min(), duties.max()].map(|end| end.unwrap().into()),
                slack.lightness,
            )
        };
        (0..frames[0].len()).map(bounds).collect()
    }

    /// What each channel is multiplied by: its colour's duty, or for a mono LED the luminance.
    fn tints(&self, playing: &Playing) -> Vec<Bounds> {
        let tint = playing.rule.and_then(|rule| rule.tint.as_ref());
        let [_, rgb @ ..] =
            tint.map_or(0xFF_FFFF, |name| self.values[self.input(name)]).to_be_bytes();
        let board = &self.project.board;
        let [red, green, blue] =
            rgb.map(|code| (f64::from(code) / 255.0).powf(board.gamma) * 255.0);
        let [red, green, blue] = [red, green, blue].map(|duty| duty.round() as f32);
        let luminance = green + 0.2126 * (red - green) + 0.0722 * (blue - green);
        let of_led = |led: &Led| match led.is_rgb() {
            true => vec![[red; 2], [green; 2], [blue; 2]],
            false => vec![either_way([luminance; 2])],
        };
        board.leds.iter().flat_map(of_led).collect()
    }

    /// Scales all channels by one factor, so that together they keep the board's current limit.
    fn limit(&self, light: &mut [Bounds]) {
        let board = &self.project.board;
        let Some(limit) = board.current_limit_ma else { return };
        // A player counts currents in whole units, and rounds so that it stays under the limit.
        let [greatest, least] = [(0, 1.0), (1, 0.99)].map(|(end, margin)| {
            let duties: Vec<f32> = light.iter().map(|bounds| bounds[end]).collect();
            (margin * limit as f32 / milliamps(board, &duties)).min(1.0)
        });
        if least < 1.0 {
            for [low, high] in light {
                (*low, *high) = ((*low * least - 1.0).floor().max(0.0), (*high * greatest).ceil());
            }
        }
    }

    /// Brightness scales the current, to within a step of what the chip dims it with.
    fn dim(&self, [low, high]: Bounds, output: Output) -> Bounds {
        let brightness = self.values[Input::BRIGHTNESS];
        let share = brightness as f32 / 100.0;
        let step = |duty: f32| match self.project.board.chips[output.chip].part {
            _ if brightness == 0 || brightness == 100 || duty == 0.0 => 0.0,
            Part::Is31fl3723(chip) => (duty / f32::from(chip.global_current)).max(1.0),
            _ => 1.0,
        };
        let faintest = if low > 0.0 && brightness > 0 { f32::MIN_POSITIVE } else { 0.0 };
        [(low * share - step(low)).max(faintest), high * share + step(high)]
    }
}

impl<'a> LayerState<'a> {
    fn change_to(&mut self, next: Option<Playing<'a>>, now: u64) {
        self.outgoing.push((std::mem::replace(&mut self.playing, next), now));
    }
}

impl<'a> Playing<'a> {
    fn new(pattern: usize, rule: Option<&'a Rule>, started_at: u64) -> Self {
        Self { pattern, rule, started_at, other_starts: BTreeSet::new(), outro_at: None }
    }

    /// When its outro would begin if it were told to finish now: at the end of the loop's pass.
    fn outro(&self, project: &Project, now: u64) -> Option<u64> {
        let pattern = &project.patterns[self.pattern];
        let Plays::Loop { start_ms, end_ms } = pattern.plays else { return None };
        let has_outro = end_ms < pattern.length_ms && self.rule?.position.is_none();
        let mut ends =
            (self.started_at + u64::from(end_ms)..).step_by((end_ms - start_ms) as usize);
        ends.find(|&end| end >= now).filter(|_| has_outro)
    }

    fn has_ended(&self, project: &Project, now: u64) -> bool {
        let pattern = &project.patterns[self.pattern];
        self.outro_at.is_some() && self.position(pattern, self.started_at, now) == pattern.length_ms
    }

    fn position(&self, pattern: &Pattern, start: u64, now: u64) -> u32 {
        match (self.outro_at, pattern.plays) {
            (Some(at), Plays::Loop { end_ms, .. }) if now >= at => {
                (end_ms + (now - at) as u32).min(pattern.length_ms)
            }
            _ => pattern.position_ms(now.saturating_sub(start)),
        }
    }
}

/// The current of all LEDs at these duties.
pub fn milliamps(board: &Board, duties: &[f32]) -> f32 {
    let steps = board.outputs().into_iter().map(|at| board.chips[at.chip].part.milliamps(1));
    steps.zip(duties).map(|(step, duty)| step * duty).sum()
}

fn loop_start(pattern: &Pattern) -> u32 {
    pattern.endless_loop().map_or(0, |part| part.start)
}

fn product(a: f32, b: f32) -> f32 {
    (a * b / 255.0).round()
}

/// Where the rounding is a player's own choice.
fn either_way([low, high]: Bounds) -> Bounds {
    [low.floor(), high.ceil()]
}

/// Moves both ends out by a distance in CIE L*, and a step of duty.
fn widen([low, high]: Bounds, by: f32) -> Bounds {
    let moved = |duty: f32, by: f32| {
        let lightness = crate::support::lightness(duty) + by;
        255.0
            * if lightness > 8.0 { ((lightness + 16.0) / 116.0).powi(3) } else { lightness / 903.3 }
    };
    if by == 0.0 {
        return [low, high];
    }
    [moved(low, -by).floor() - 1.0, moved(high, by).ceil() + 1.0].map(|duty| duty.clamp(0.0, 255.0))
}
