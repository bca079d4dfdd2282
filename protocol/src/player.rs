//! Written async, and compiled a second time with the `async` and `.await` taken out.

use glowline_driver::raw::MAX_BURST;

use super::{I2c, Port, flavour};
use crate::program::MAX_CHIPS;
use crate::{Cursor, Program, Step, Wake};

/// Plays the patterns of a program. Times are milliseconds on any clock that does not wrap.
#[derive(Debug)]
pub struct Player<'a> {
    program: Program<'a>,
    ports: heapless::Vec<Port, MAX_CHIPS>,
    cursor: Cursor,
    /// The operations that were started last.
    playing: &'a [u8],
    /// Whether the set-up has run, with no failure since.
    ready: bool,
    /// Whether a poll failed or was dropped, which leaves the chips in an unknown state.
    interrupted: bool,
    mark: bool,
}

#[flavour]
impl<'a> Player<'a> {
    /// A player with nothing to do.
    pub fn new(program: Program<'a>) -> Self {
        let mut ports = heapless::Vec::new();
        for entry in program.chips() {
            // A checked program has possible addresses only, and so no more than fit.
            let _ =
                Port::new(entry.chip, entry.address, entry.longest).map(|port| ports.push(port));
        }
        let (cursor, playing) = (Cursor::default(), program.stop());
        Self { program, ports, cursor, playing, ready: false, interrupted: false, mark: true }
    }

    /// Switches to a pattern, whatever is playing. The first one also sets the chips up.
    /// Returns false, and changes nothing, if the program has no such pattern.
    pub fn start(&mut self, pattern: usize, now: u64) -> bool {
        let pattern = self.program.patterns().nth(pattern);
        pattern.map(|pattern| self.begin(pattern.ops, now)).is_some()
    }

    /// Makes every LED dark.
    pub fn stop(&mut self, now: u64) {
        self.begin(self.program.stop(), now);
    }

    /// Leaves an endless loop at the end of its pass, and plays the outro if there is one.
    pub fn finish(&mut self) {
        self.cursor.finish();
    }

    /// Tells the player the level of the V_BM pin. Only a [`Wake::Mark`] calls for this.
    pub fn set_mark(&mut self, high: bool) {
        self.mark = high;
    }

    /// Makes the transfers that are due, and says when to call again.
    ///
    /// After an error, the next call sets the chips up afresh and restarts the pattern.
    pub async fn poll<I: I2c>(&mut self, i2c: &mut I, now: u64) -> Result<Wake, I::Error> {
        if self.interrupted {
            self.ready = false;
            self.begin(self.playing, now);
        }
        self.interrupted = true;
        let mut buffer = [0; MAX_BURST];
        loop {
            match self.cursor.step(self.program.bytes(), now, self.mark) {
                Step::Write { target, mut runs, latch } => {
                    let Some(port) = self.ports.get_mut(usize::from(target.chip())) else {
                        continue;
                    };
                    while let Some((first, values)) = runs.next(&mut buffer) {
                        port.write(i2c, target.page(), first, values).await?;
                    }
                    if latch {
                        port.latch(i2c).await?;
                    }
                    self.ready = true;
                }
                Step::Reset(chip) => {
                    if let Some(port) = self.ports.get_mut(usize::from(chip)) {
                        port.reset(i2c).await?;
                    }
                }
                Step::Sleep(wake) => {
                    self.interrupted = false;
                    return Ok(wake);
                }
            }
        }
    }

    fn begin(&mut self, ops: &'a [u8], now: u64) {
        let cursor = Cursor::new(&self.program, ops, now);
        self.cursor = if self.ready { cursor } else { cursor.after_setup(&self.program) };
        self.playing = ops;
    }
}
