//! The one front end, for the macros and for parsing at run time:
//!
//! ```text
//! text → tokens → surface syntax → inference and coverage → core term
//! ```

mod check;
mod diagnostic;
mod elaborate;
mod lex;
mod limits;
mod matrix;
mod parse;
mod report;
mod surface;

pub use diagnostic::{Diagnostic, Span};
pub use elaborate::{Elaborated, Ground, GroundId, Grounds, Note};
pub use lex::respace;
pub use report::ParseError;
pub use surface::{Splice, SpliceId};

use crate::syntax::{Calculus, Entry, Judgement, Polarity};
use check::Checker;
use elaborate::Elaborator;
use parse::Parser;
use surface::{Host, Input, Surface};

/// A computation, or a term of STLC, from text at run time.
pub fn parse_judgement(calculus: Calculus, text: &str) -> Result<Judgement, ParseError> {
    let source = Source { text, parts: &[(None, Span { start: 0, end: text.len() })] };
    let mut analysis = analyze(calculus, Host::RunTime, &source);
    let Some(Some(term)) = analysis.terms.pop() else {
        return Err(ParseError::new(text, analysis.errors));
    };
    let types = analysis.types.export();
    let entry = |(name, ty): (_, GroundId)| Entry { name: Some(name), ty: types[ty.at()].clone() };
    let context = term.context.into_iter().map(entry).collect();
    Ok(Judgement { calculus, context, expr: term.expr, ty: types[term.ty.at()].clone() })
}

/// The text of a macro's input.
pub struct Source<'a> {
    /// All of the text.
    pub text: &'a str,
    /// Where each term is. Later terms may use earlier ones by the name given here.
    pub parts: &'a [(Option<&'a str>, Span)],
}

/// What the front end makes of a [`Source`].
pub struct Analysis {
    /// One for each part; `None` if there are errors.
    pub terms: Vec<Option<Elaborated>>,
    /// The types that the terms refer to.
    pub types: Grounds,
    /// Every splice that was read, with its type and polarity if there are no errors.
    pub splices: Vec<(Splice, Option<(GroundId, Polarity)>)>,
    /// In the order of the text.
    pub errors: Vec<Diagnostic>,
}

/// Checks and elaborates the input of a macro.
pub fn analyze_macro(calculus: Calculus, source: &Source<'_>) -> Analysis {
    analyze(calculus, Host::Macro, source)
}

fn analyze(calculus: Calculus, host: Host, source: &Source<'_>) -> Analysis {
    let mut surface = Surface::new(source.text, calculus, host);
    let parse = |&(name, span): &(Option<&str>, Span)| {
        let input = Parser::run(&mut surface, span, |parser| parser.input());
        Input { name: name.map(Into::into), ..input.unwrap_or_else(|| surface.invalid_input(span)) }
    };
    let inputs: Vec<Input> = source.parts.iter().map(parse).collect();
    let required = (host == Host::RunTime).then_some(Polarity::Negative);
    let checker = Checker::run(&surface, |checker| checker.inputs(&inputs, required));
    conclude(checker, inputs.len(), |elaborator| {
        inputs.iter().map(|input| elaborator.input(input)).collect()
    })
}

/// Reads the input of `ty!`, which may be a type of any calculus. The result's one term is `()`.
pub fn analyze_type(text: &str) -> Analysis {
    let span = Span { start: 0, end: text.len() };
    let mut surface = Surface::new(text, Calculus::Stlc, Host::Macro);
    let ty = Parser::run(&mut surface, span, |parser| parser.lone_type());
    if surface.has_polarized_types() {
        surface.calculus = Calculus::Cbpv;
    }
    let checker = Checker::run(&surface, |checker| ty.map_or(Ok(()), |ty| checker.lone_type(ty)));
    conclude(checker, 1, |elaborator| Ok(vec![elaborator.lone_type(span)?]))
}

fn conclude(
    mut checker: Checker<'_>,
    parts: usize,
    elaborate: impl FnOnce(&mut Elaborator<'_>) -> Result<Vec<Elaborated>, Diagnostic>,
) -> Analysis {
    let mut errors = checker.surface.errors.clone();
    errors.append(&mut checker.errors);
    let mut elaborator = Elaborator::new(checker);
    let mut terms = Vec::new();
    if errors.is_empty() {
        match elaborate(&mut elaborator) {
            Ok(elaborated) => terms.extend(elaborated.into_iter().map(Some)),
            Err(error) => errors.push(error),
        }
    }
    terms.resize_with(parts, || None);
    errors.sort_by_key(|error| error.span.start);
    errors.dedup();
    errors.truncate(limits::MAX_ERRORS);
    let splices = elaborator.splices(errors.is_empty());
    Analysis { terms, types: elaborator.grounds, splices, errors }
}
