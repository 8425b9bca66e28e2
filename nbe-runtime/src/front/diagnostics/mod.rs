//! Errors and warnings: what they say, which text they are about, and how they are shown.

mod diagnostic;
mod report;
mod source;

pub use diagnostic::{BAR_IN_ARM, Diagnostic, Located, MOVE_IT_UP, Outcome, Span};
pub use report::{Locator, ParseError, Warning};
pub use source::{Source, read_text};
