//! Bounds on the work of one normalization or comparison.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// Bounds on steps and memory. Every term has a normal form, but not always one within reach.
///
/// The defaults are 10⁹ steps and 1 GiB.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Steps of evaluation and read-back. A step takes a few nanoseconds in a release build.
    pub steps: u64,
    /// Bytes of working memory, the result included. More than 16 GiB counts as 16 GiB.
    pub memory: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Limits { steps: 1_000_000_000, memory: 1 << 30 }
    }
}

impl Limits {
    /// The same limits with another bound on steps.
    #[must_use]
    pub fn with_steps(self, steps: u64) -> Self {
        Limits { steps, ..self }
    }

    /// The same limits with another bound on memory, in bytes.
    #[must_use]
    pub fn with_memory(self, memory: usize) -> Self {
        Limits { memory, ..self }
    }
}

/// A computation was abandoned at one of its [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LimitExceeded {
    /// It took more than this many steps.
    Steps(u64),
    /// It needed more than this many bytes.
    Memory(usize),
    /// Neither a proof nor a counterexample was found. Only a question with assumptions or recursion can end so.
    Unknown,
}

impl fmt::Display for LimitExceeded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (limit, amount, setter) = match *self {
            Self::Unknown => {
                return f.write_str("gave up, having found neither a proof nor a counterexample");
            }
            Self::Steps(steps) => ("step", format!("{steps} steps"), "with_steps"),
            Self::Memory(bytes) => ("memory", format!("{bytes} bytes"), "with_memory"),
        };
        write!(
            f,
            "gave up at the {limit} limit of {amount}; to raise it, pass \
             `&Limits::default().{setter}(…)` to `try_normalize`, `try_equiv` or `try_ext_eq`"
        )
    }
}

impl std::error::Error for LimitExceeded {}

/// For the methods that have no `Result` to return.
#[track_caller]
pub fn or_panic<T>(result: Result<T, impl fmt::Display>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}

/// Lets the command watch and stop a computation on another thread.
pub struct Watch {
    /// Until it is set, nothing else here is touched.
    pub is_on: AtomicBool,
    /// The steps of the computation so far.
    pub steps: AtomicU64,
    /// Makes a computation end as if it had run out of steps.
    pub is_interrupted: AtomicBool,
}

impl Watch {
    /// Whether the user has asked to stop.
    pub fn is_interrupted(&self) -> bool {
        self.is_interrupted.load(Relaxed)
    }
}

/// The one watch of this process.
pub static WATCH: Watch = Watch {
    is_on: AtomicBool::new(false),
    steps: AtomicU64::new(0),
    is_interrupted: AtomicBool::new(false),
};

/// Counts the work of one computation against its limits.
pub struct Meter {
    pub limits: Limits,
    pub steps: u64,
    /// The memory of those parts of the computation that are not the one that is checking.
    pub other_bytes: usize,
}

impl Meter {
    /// Beyond this, one word could not address the output.
    const MAX_MEMORY: u64 = (16 << 30) - (1 << 20);

    pub fn new(limits: &Limits) -> Meter {
        Meter { limits: limits.clone(), steps: 0, other_bytes: 0 }
    }

    pub fn steps_left(&self) -> usize {
        usize::try_from(self.limits.steps.saturating_sub(self.steps)).unwrap_or(usize::MAX)
    }

    pub fn is_spent(&self) -> bool {
        self.steps >= self.limits.steps
    }

    /// Counts `steps` more, for a part that holds `bytes`.
    pub fn pay(&mut self, steps: usize, bytes: usize) -> Result<(), LimitExceeded> {
        self.steps += steps as u64;
        let memory = (self.limits.memory as u64).min(Meter::MAX_MEMORY) as usize;
        let is_interrupted = WATCH.is_on.load(Relaxed) && {
            WATCH.steps.store(self.steps, Relaxed);
            WATCH.is_interrupted.load(Relaxed)
        };
        if self.is_spent() || is_interrupted {
            Err(LimitExceeded::Steps(self.limits.steps))
        } else if bytes + self.other_bytes > memory {
            Err(LimitExceeded::Memory(memory))
        } else {
            Ok(())
        }
    }
}

pub type Limited<T = ()> = Result<T, LimitExceeded>;
