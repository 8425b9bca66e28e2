//! Matching a term against a pattern, as far as the term is spelled out.

use super::term::{Bindings, Form, Term};
use crate::syntax::Op;

pub enum Fit<'a> {
    Yes,
    No,
    /// It depends on this part of the term, which is no constructor of the kind that the pattern has there.
    Waits(&'a Term),
}

/// `may_project` lets a pair of patterns take the `fst` and the `snd` of a term that is no pair.
pub fn fit<'a>(
    pattern: &Term,
    term: &'a Term,
    may_project: bool,
    bindings: &mut Bindings,
) -> Fit<'a> {
    let (pattern, value) = (pattern.bare(), term.bare());
    let is_same = match (&pattern.form, &value.form) {
        (Form::Variable(name), _) => {
            bindings.insert(name.clone(), term.clone());
            return Fit::Yes;
        }
        (Form::Constant("_"), _) | (Form::Constant("()"), Form::Constant(_)) => return Fit::Yes,
        (Form::Constant("()"), _) if may_project => return Fit::Yes,
        (Form::Either, _) => {
            return match fit(&pattern.parts[0], term, may_project, bindings) {
                Fit::No => fit(&pattern.parts[1], term, may_project, bindings),
                other => other,
            };
        }
        (Form::Range([low, high], _), Form::Literal(number, _)) => {
            (*low..=*high).contains(&number.rank())
        }
        (Form::Literal(wanted, _), Form::Literal(number, _)) => wanted == number,
        (Form::Boolean(wanted), Form::Boolean(holds)) => wanted == holds,
        (Form::Constructor(_, wanted), Form::Constructor(_, number)) => wanted == number,
        (Form::Prefix(wanted), Form::Prefix(op @ (Op::Inl | Op::Inr | Op::Thunk))) => wanted == op,
        (Form::Pair(_), Form::Pair(_)) => true,
        (
            Form::Boolean(_) | Form::Constructor(..),
            Form::Prefix(Op::Inl | Op::Inr) | Form::Pair(_) | Form::Constant(_),
        ) => {
            return pattern
                .spelled_out()
                .map_or(Fit::Waits(value), |pattern| fit(&pattern, term, may_project, bindings));
        }
        (Form::Pair(_), _) if may_project => {
            let halves = Term::new(
                Form::Pair(Op::Pair),
                [Op::Fst, Op::Snd].map(|op| Term::new(Form::Prefix(op), [term.clone()])),
            );
            return if let Fit::Yes = fit(pattern, &halves, true, bindings) {
                Fit::Yes
            } else {
                Fit::Waits(value)
            };
        }
        _ => return Fit::Waits(value),
    };
    // A part that rules the pattern out makes it needless to wait for another.
    pattern.parts.iter().zip(&value.parts).fold(
        if is_same { Fit::Yes } else { Fit::No },
        |so_far, (pattern, part)| match so_far {
            Fit::No => Fit::No,
            _ => match (so_far, fit(pattern, part, may_project, bindings)) {
                (_, Fit::No) => Fit::No,
                (Fit::Yes, next) | (next, _) => next,
            },
        },
    )
}

/// The place of the first of `arms` that `term` matches, with what that binds; or else the part that it depends on.
pub fn select<'a>(
    arms: &[Term],
    term: &'a Term,
    may_project: bool,
) -> Result<(usize, Bindings), Option<&'a Term>> {
    for (place, arm) in arms.iter().enumerate() {
        let mut bindings = Bindings::new();
        // A guard that fails for one alternative is tried again for the next, which one step cannot show.
        let retries = || {
            arm.parts.len() == 3
                && !arm.parts[0].free().is_empty()
                && arm.parts[0].nodes().any(|(part, _)| matches!(part.form, Form::Either))
        };
        match fit(&arm.parts[0], term, may_project, &mut bindings) {
            Fit::Yes if retries() || arm.parts.len() == 1 => break,
            Fit::Yes => return Ok((place, bindings)),
            Fit::Waits(part) => return Err(Some(part)),
            Fit::No => {}
        }
    }
    Err(None)
}
