//! The error for a term that does not have a type that was asked for.

use std::fmt;

/// A term, or its type, is not what was asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeError(pub(crate) String);

impl fmt::Display for TypeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for TypeError {}
