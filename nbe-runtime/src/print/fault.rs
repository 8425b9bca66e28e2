//! Checking a core term that a user built, and saying in their names what is wrong with it.

use super::term::Printer;
use super::ty::shorten;
use crate::syntax::{Judgement, Pos};
use crate::typing::{Cause, Fault, TypeError, check};

/// The same term, in the form that takes least memory.
pub fn check_syntax(judgement: Judgement) -> Result<Judgement, TypeError> {
    /// A node takes about so many times the memory of a word.
    const WORDS_PER_NODE: usize = 4;
    match check(&judgement) {
        Ok(term) => {
            let mut nodes = 0;
            judgement.expr.fold((), |_, _, _, _| nodes += 1);
            let is_smaller = term.words().len() <= WORDS_PER_NODE * nodes;
            Ok(if is_smaller { judgement.with_expr(term.to_expr()) } else { judgement })
        }
        Err(fault) => Err(describe_fault(&judgement, fault)),
    }
}

pub fn describe_fault(judgement: &Judgement, Fault { pos, cause }: Fault) -> TypeError {
    let problem = match cause {
        Cause::Unbound(index) if index.get() > 1 << 16 => {
            return TypeError(format!("variable {} is not in scope", index.get()));
        }
        Cause::Unbound(index) => format!("variable {} is not in scope", index.get()),
        Cause::Mismatch(expected, found) => {
            format!("expected `{}`, found `{}`", expected.text(200), found.text(200))
        }
        Cause::Infinite => "the term would need an infinite type".to_owned(),
        // Such a term has no text to show.
        Cause::ValueUnmatched => {
            return TypeError("a pattern leaves a value unmatched".into());
        }
        Cause::NothingToMatch => return TypeError("a pattern has no value to match".into()),
        Cause::Misplaced(problem) => problem.to_owned(),
        Cause::NotMaximal(ty) => {
            format!("a positive variable must be an atom, but one has type `{}`", ty.text(200))
        }
    };
    let flat = judgement.expr.flatten();
    let printer = Printer::as_built(judgement.calculus, &judgement.expr, &judgement.free_names());
    // The terms around the fault, innermost first. A pattern is shown as the term that it is in.
    let mut around =
        (0..=pos.0).rev().map(Pos).filter(|&at| flat.end(at) > pos && flat.op(at).is_term());
    let mut quote = |word: &str| {
        around
            .next()
            .map(|at| format!(", {word} `{}`", shorten(&printer.subterm(at, 200), 200)))
            .unwrap_or_default()
    };
    TypeError(problem + &quote("at") + &quote("in"))
}
