//! Where one pattern is on its timeline, and how time moves it. No step depends on how much time
//! has passed, so a poll after any gap is as quick as another.

use crate::format2::{ChannelSet, Reader, Rule, Timeline};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Playhead {
    /// Where its pattern is in the program. 0 is none, and leaves its layer clear.
    pub pattern: u32,
    /// Where the rule that plays it is. 0 is none.
    pub rule: u32,
    /// Its time. In a loop that an engine plays slowly, it can be a little past the loop's end.
    pub position: u32,
    /// The passes that are left, with this one. 0 is endless.
    pub passes: u32,
    /// The time of a pass: the loop's length, or the engine's own while that plays the loop.
    pub pass_ms: u32,
    /// How much of its fade in is left. Until that is over, the pattern before it shows too.
    pub fade_left: u16,
    /// Whether it has left its loop, for the outro and the end.
    pub past_loop: bool,
    /// Whether it has ever gone back to the loop's start.
    pub repeated: bool,
    /// Whether it has done so since the last frame.
    pub wrapped: bool,
    /// Whether it has been started since the last frame.
    pub restarted: bool,
}

impl Playhead {
    /// At the start of the pattern at an offset.
    pub fn new(program: &[u8], pattern: u32, rule: u32) -> Self {
        let mut head = Self { pattern, rule, restarted: true, ..Self::default() };
        if let Some(timeline) = head.timeline(program) {
            head.passes = timeline.passes;
            head.set_pass(&timeline, None);
        }
        head
    }

    pub fn timeline<'a>(&self, program: &'a [u8]) -> Option<Timeline<'a>> {
        (self.pattern != 0).then(|| Timeline::read(&mut Reader::at(program, self.pattern)))
    }

    pub fn rule<'a>(&self, program: &'a [u8]) -> Rule<'a> {
        if self.rule == 0 {
            Rule::default()
        } else {
            Rule::read(&mut Reader::at(program, self.rule))
        }
    }

    /// The set is the first field of a pattern, so that this is quick.
    pub fn covers(&self, program: &[u8], channel: usize) -> bool {
        self.pattern != 0 && ChannelSet(Reader::at(program, self.pattern).block()).has(channel)
    }

    pub const fn has_ended(&self, timeline: &Timeline) -> bool {
        self.past_loop && self.position >= timeline.length
    }

    /// The moment of the timeline that shows.
    pub fn time(&self, timeline: &Timeline) -> u32 {
        match self.past_loop {
            false => self.position.min(timeline.loop_end.wrapping_sub(1)),
            true if self.has_ended(timeline) => timeline.last,
            true => self.position,
        }
    }

    /// The time to the end of this pass, or of the outro.
    pub fn until_boundary(&self, timeline: &Timeline) -> u32 {
        let end = if self.past_loop { timeline.length } else { self.pass_end(timeline) };
        end.saturating_sub(self.position)
    }

    pub fn advance(&mut self, timeline: &Timeline, mut ms: u32) {
        let left = self.until_boundary(timeline);
        if !self.past_loop && ms >= left {
            ms -= left;
            let pass_ms = self.pass_ms.max(1);
            let whole_passes = ms / pass_ms;
            if self.passes == 0 || whole_passes < self.passes - 1 {
                self.passes = self.passes.saturating_sub(whole_passes.saturating_add(1));
                self.position = timeline.loop_start.wrapping_add(ms % pass_ms);
                (self.repeated, self.wrapped) = (true, true);
                return;
            }
            ms -= (self.passes - 1) * pass_ms;
            self.leave_loop(timeline);
        }
        self.position += ms.min(self.until_boundary(timeline));
    }

    /// Makes this pass of an endless loop its last. One that has only just begun does not count.
    pub fn finish(&mut self, timeline: &Timeline) {
        if self.passes == 0 {
            self.passes = 1;
            if self.wrapped && self.position == timeline.loop_start {
                self.leave_loop(timeline);
            }
        }
    }

    /// Lets passes take an engine's time, so that the playhead stays with it, or else their own.
    pub fn set_pass(&mut self, timeline: &Timeline, engine_ms: Option<u32>) {
        self.pass_ms = engine_ms.unwrap_or(timeline.loop_end.wrapping_sub(timeline.loop_start));
        if !self.past_loop {
            self.position = self.position.min(self.pass_end(timeline).wrapping_sub(1));
        }
    }

    const fn pass_end(&self, timeline: &Timeline) -> u32 {
        timeline.loop_start.saturating_add(self.pass_ms)
    }

    const fn leave_loop(&mut self, timeline: &Timeline) {
        (self.past_loop, self.position) = (true, timeline.loop_end);
    }
}
