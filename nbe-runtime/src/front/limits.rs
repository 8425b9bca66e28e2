//! The front end's limits.

use super::diagnostics::{Diagnostic, Span};

/// Levels of nesting in the text.
pub const MAX_NESTING: usize = 120_000;
/// Formers in a type of the result, written out.
pub const MAX_TYPE_SIZE: usize = 1_000_000;
/// Nodes that polymorphic `let`s may add to the term, or to its types.
pub const MAX_COPIED: usize = 1_000_000;
/// Steps and nodes that pattern matches may take beyond a fixed multiple of their text.
pub const MAX_MATCH_WORK: usize = 2_000_000;
pub const MAX_ERRORS: usize = 50;
pub const MAX_FILE_BYTES: u64 = 16 << 20;
/// Files that use one another in a chain.
pub const MAX_USE_DEPTH: usize = 100;
pub const MAX_CONSTRUCTORS: usize = 1_000;

/// What rustc can check, with its default `recursion_limit` and in reasonable time.
pub mod in_macro {
    pub const MAX_TYPE_SIZE: usize = 2_000;
    /// For types that a trait must take apart: those of variables, and annotations.
    pub const MAX_VARIABLE_TYPE_DEPTH: usize = 120;
    pub const MAX_TYPE_DEPTH: usize = 400;
    pub const MAX_CONTEXT: usize = 100;
}

pub fn too_many_copies(span: Span) -> Diagnostic {
    Diagnostic::new(span, "the copies of polymorphic definitions are too large").note(format!(
        "a `let` is copied for each type it is used at; the limit is {MAX_COPIED} nodes"
    ))
}

pub fn match_too_large(span: Span) -> Diagnostic {
    Diagnostic::new(span, "this pattern match is too large once completed").note(format!(
        "each combination of cases gets a branch; the limit is {MAX_MATCH_WORK} nodes"
    ))
}
