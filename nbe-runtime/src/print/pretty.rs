//! The text that `.pretty()` gives, with `if`, `let` and constructors. It is for reading, not for storing.

use super::padding::{padded, padded_whole};
use super::resugar::Style;
use super::term::Printer;
use crate::syntax::{Data, DynType, Judgement};
use crate::typing::Annotated;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// Past so many nodes, repeated parts get names.
const MAX_WRITTEN_OUT: usize = 10_000;
/// A smaller part is easier to read than a name.
const MIN_NAMED_SIZE: usize = 8;
/// Past so many, nobody reads the text, and finding the Booleans is not worth the memory.
const MAX_RESUGARED: usize = 1_000_000;

/// A term on its way to a reader.
pub struct Readable(pub Judgement);

impl Readable {
    /// Names the repeated parts of a large term.
    pub fn new(term: &Judgement) -> Readable {
        let shared = (term.expr.size() > MAX_WRITTEN_OUT)
            .then(|| term.expr.shared(term.calculus, term.depth(), MIN_NAMED_SIZE))
            .flatten();
        Readable(shared.map_or_else(|| term.clone(), |expr| term.with_expr(expr)))
    }

    pub fn printer(&self) -> Printer {
        self.printer_in(Style::Pretty, &[])
    }

    /// `data` has the data types that may be named though the term's own type does not have them.
    pub fn printer_in(&self, style: Style, data: &[Arc<Data>]) -> Printer {
        let term = &self.0;
        match (term.expr.size() <= MAX_RESUGARED).then(|| Readable::annotate(term, data)).flatten()
        {
            Some(annotated) => Printer::resugared(term, &annotated, style),
            None => Printer::of(term),
        }
    }

    /// The types inside `term`, with as many names as it agrees with.
    pub fn annotate(term: &Judgement, data: &[Arc<Data>]) -> Option<Annotated> {
        Annotated::named(term, data)
            .or_else(|| Annotated::named(&term.map_types(DynType::spelled_out), &[]))
    }
}

/// A term as people write it: with `true`, `false`, `if`, `let`, `λx y.`, tuples and constructors.
///
/// `{}` gives one line, which it also dereferences to, and `{:#}` breaks it at 80 columns.
pub struct Pretty {
    printer: Printer,
    line: OnceLock<String>,
}

impl Pretty {
    pub(crate) fn new(term: &Judgement) -> Pretty {
        Pretty { printer: Readable::new(term).printer_in(Style::Flat, &[]), line: OnceLock::new() }
    }
}

impl fmt::Display for Pretty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        padded(&self.printer, f)
    }
}

impl fmt::Debug for Pretty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        padded_whole(&self.printer, f)
    }
}

impl std::ops::Deref for Pretty {
    type Target = str;

    fn deref(&self) -> &str {
        self.line.get_or_init(|| self.printer.to_string())
    }
}

impl PartialEq<&str> for Pretty {
    fn eq(&self, text: &&str) -> bool {
        **self == **text
    }
}
