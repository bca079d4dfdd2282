//! Tells a user who waits what for. All of it goes to standard error.

use std::io::IsTerminal;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::output::tell;

/// Work that ends sooner than this passes without a word.
const QUIET: Duration = Duration::from_secs(2);
const REDRAW: Duration = Duration::from_millis(100);
/// The time between lines, where standard error is a log.
const LOG_EVERY: Duration = Duration::from_secs(10);

/// A bar that shows only on a terminal, and goes when it is dropped.
pub fn bar(verb: &'static str, length: usize) -> ProgressBar {
    styled("{msg:10} {bar:40} {percent:>3} %", verb, length)
}

/// Does `work`, and once that has taken a while shows that it goes on: on a terminal with a
/// spinner, and in a log with a line now and then.
pub fn during<T>(verb: &'static str, work: impl FnOnce() -> T) -> T {
    over_patterns(verb, 1, |_| work())
}

/// The same for work on `count` patterns, which tells its argument how many are done.
pub fn over_patterns<T>(
    verb: &'static str,
    count: usize,
    work: impl FnOnce(&mut dyn FnMut(usize)) -> T,
) -> T {
    let (working, ended) = mpsc::channel::<()>();
    let (started, done) = (Instant::now(), &AtomicUsize::new(0));
    let watch = move || {
        let (spinner, mut pause) = (styled("{spinner} {msg}", verb, 0), QUIET);
        while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
            let number = count.min(done.load(Ordering::Relaxed) + 1);
            let which =
                if count > 1 { format!(" pattern {number} of {count}") } else { String::new() };
            let line = format!("{verb}{which}, {} s so far", started.elapsed().as_secs());
            if std::io::stderr().is_terminal() {
                spinner.set_message(line);
                spinner.tick();
                pause = REDRAW;
            } else {
                tell!("{line}");
                pause = LOG_EVERY;
            }
        }
    };
    thread::scope(|scope| {
        let _working = working;
        scope.spawn(watch);
        work(&mut |count| done.store(count, Ordering::Relaxed))
    })
}

fn styled(template: &str, verb: &'static str, length: usize) -> ProgressBar {
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length as u64)
        .with_style(style)
        .with_message(verb)
        .with_finish(ProgressFinish::AndClear)
}
