//! A line on the terminal while a computation takes long.

use nbe_runtime::for_command::WATCH;
use std::io::{IsTerminal, Write, stderr};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const ERASE_LINE: &str = "\r\x1b[K";

struct Line {
    started: Option<Instant>,
    is_shown: bool,
}

static LINE: Mutex<Line> = Mutex::new(Line { started: None, is_shown: false });

fn line() -> MutexGuard<'static, Line> {
    LINE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn start_watching() {
    if stderr().is_terminal() {
        WATCH.is_on.store(true, Relaxed);
        // Without the thread there is only no progress to see.
        _ = std::thread::Builder::new().spawn(|| loop {
            std::thread::sleep(Duration::from_millis(100));
            let mut line = line();
            if let Some(seconds) = line.started.map(|at| at.elapsed().as_secs()).filter(|&seconds| seconds > 0) {
                let millions = WATCH.steps.load(Relaxed) / 1_000_000;
                _ = write!(stderr(), "{ERASE_LINE}working: {seconds} s, {millions} million steps; Ctrl-C stops it");
                line.is_shown = true;
            }
        });
    }
}

/// Shows progress while `work` runs, which must print nothing.
pub fn during<T>(work: impl FnOnce() -> T) -> T {
    line().started = Some(Instant::now());
    let result = work();
    let mut line = line();
    line.started = None;
    if std::mem::take(&mut line.is_shown) {
        _ = write!(stderr(), "{ERASE_LINE}");
    }
    result
}

pub fn is_interrupted() -> bool {
    WATCH.is_interrupted()
}
