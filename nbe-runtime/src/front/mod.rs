//! The one front end, for the macros, for files and for text at run time:
//!
//! ```text
//! text → tokens → items of surface syntax → inference and coverage → core terms
//! ```

mod check;
mod diagnostics;
mod elaborate;
mod lex;
mod limits;
mod matrix;
mod modules;
mod parse;
mod scope;
mod stack;
mod surface;

pub use check::{Given, narrowing};
pub use diagnostics::{Diagnostic, Locator, ParseError, Source, Span, Warning, read_text};
pub use elaborate::{AsWritten, Elaborated, Note};
pub use lex::respace;
pub use modules::{
    Analysis, Content, Library, MAX_WRITTEN, Outlined, Reader, Settings, Statement, Theory, Unit,
};
pub use modules::{calculus_of, equation, outline, prelude_function, prelude_laws, prelude_scope};
pub use parse::Mode;
pub use scope::{Meaning, RUST_TYPE, Scope, Type, Value};
pub use stack::on_main_thread;
pub use surface::{Head, Host, Relation, Role, Setting, Splice, SpliceId};

use crate::syntax::{Calculus, Judgement, Name};
use std::sync::Arc;

/// Reads all of `source` together, within `scope`. Also returns the modules that it uses.
pub fn analyze(
    source: &Source,
    scope: &Arc<Scope>,
    library: &mut Library,
    settings: Settings<'_>,
) -> (Analysis, Vec<Name>) {
    let borrowed =
        if settings.host == Host::RunTime { stack::OF_ANY_THREAD } else { stack::OF_LARGE_THREAD };
    stack::with_enough_stack(borrowed, || {
        let mut reader = Reader::new(source, Scope::within(scope), library, settings);
        (reader.together(), reader.uses)
    })
}

/// One term, or a type with the term `()`.
pub struct Parsed {
    /// What was read.
    pub term: Judgement,
    /// The variables that it uses without binding them.
    pub free: Vec<Name>,
    /// Whether it spells out a type that has at most one value.
    pub has_trivial_annotation: bool,
    /// Its slips.
    pub warnings: Vec<Warning>,
    /// For the command, unless it is too large to show.
    pub as_written: Option<AsWritten>,
    /// Where it begins, after any declarations.
    pub start: usize,
}

/// Reads a text that holds one term or one type.
pub fn parse_in(
    source: &Source,
    scope: &Arc<Scope>,
    settings: Settings<'_>,
) -> Result<Parsed, ParseError> {
    let read = |settings| analyze(source, scope, &mut Library::default(), settings).0;
    let (analysis, locator) =
        (settings.read_casts(read, |analysis| analysis), Locator::new(source));
    match analysis.judgements(&source.text).pop() {
        Some(term) => {
            let warnings = analysis.warnings.iter().map(|slip| locator.warning(slip)).collect();
            Ok(Parsed {
                term,
                start: analysis.items.last().map_or(0, |(head, _)| head.span.start),
                as_written: analysis.as_written,
                free: analysis.free,
                has_trivial_annotation: analysis.has_trivial_annotation,
                warnings,
            })
        }
        None if analysis.errors.is_empty() => {
            Err(ParseError::unreadable(None, "this uses an item that has a mistake".into()))
        }
        None => Err(locator.errors(&analysis.errors)),
    }
}

/// A computation, or a term of STLC, from text that stands alone.
pub fn parse_judgement(calculus: Calculus, text: &str) -> Result<Judgement, ParseError> {
    parse_in(&Source::plain(text), &Arc::default(), Settings::at_run_time(calculus, Mode::Term))
        .map(|parsed| parsed.term)
}

/// A term in the context and at the type of `model`.
pub fn parse_like(text: &str, model: &Judgement) -> Result<Judgement, ParseError> {
    let mut scope = Scope::default();
    for data in &crate::print::Declarations::unambiguous(model.types(), std::iter::empty())
        .unwrap_or_default()
        .0
    {
        scope.declare_data(data, vec![None; data.parameters.len()]);
    }
    let settings = Settings::at_run_time(model.calculus, Mode::Term);
    let settings =
        Settings { given: Given { model: Some((model, true)), ..settings.given }, ..settings };
    let term = parse_in(&Source::plain(text), &Arc::new(scope), settings)?.term;
    Ok(Judgement { written: term.written, by_value: term.by_value, ..model.with_expr(term.expr) })
}
