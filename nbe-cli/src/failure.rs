//! How a job can end.

use nbe_runtime::explain::TooLarge;
use nbe_runtime::{LimitExceeded, ParseError, TypeError};

/// The exit status. Of several jobs, the last in this order counts.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Yes,
    No,
    Limit,
    BadInput,
}

impl From<Status> for std::process::ExitCode {
    fn from(status: Status) -> Self {
        Self::from(match status {
            Status::Yes => 0,
            Status::No => 1,
            Status::BadInput => 2,
            Status::Limit => 3,
        })
    }
}

pub enum Failure {
    /// A whole report.
    BadInput(String),
    Limit(LimitExceeded),
    TooLarge(String),
    /// Nobody reads the output any more.
    Closed,
    /// The output cannot be written, for this reason.
    Unwritable(std::io::Error),
}

pub type Outcome<T = Status> = Result<T, Failure>;

impl Failure {
    pub fn bad(message: impl std::fmt::Display) -> Failure {
        Failure::BadInput(format!("error: {message}"))
    }
}

impl From<ParseError> for Failure {
    fn from(error: ParseError) -> Failure {
        Failure::BadInput(error.to_string())
    }
}

impl From<TypeError> for Failure {
    fn from(error: TypeError) -> Failure {
        Failure::bad(error)
    }
}

impl From<LimitExceeded> for Failure {
    fn from(limit: LimitExceeded) -> Failure {
        Failure::Limit(limit)
    }
}

impl From<TooLarge> for Failure {
    fn from(error: TooLarge) -> Failure {
        Failure::TooLarge(error.to_string())
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Failure {
        match error.kind() {
            std::io::ErrorKind::BrokenPipe => Failure::Closed,
            _ => Failure::Unwritable(error),
        }
    }
}
