//! Deciding whether two terms are equal in every model: the procedure behind `ext_eq`.
//!
//! A *model* says what each atom and each variable stands for. Both terms are evaluated once, with
//! their variables unknown. Where a `case` tests an unknown, both arms run and their results are
//! merged, so each term becomes a graph with Boolean circuits in it. A SAT solver then looks for a
//! way to set the unknown Booleans that makes the two graphs give different results.
//!
//! Without `==` and integers it is enough to search the models in which unknowns that are written
//! differently are different: if any model tells the terms apart, one of those does. Such a model is
//! fixed by the side that each unknown of a sum type takes, and by which atoms are empty. With `==` or
//! integers the solver also chooses which unknowns are equal, and the digits of the integers.
//!
//! No variable may have a recursive type, since every call is unfolded. The stage `induction` sees to that.
//!
//! | Files | Job |
//! |---|---|
//! | `search`, `compare` | Walk both terms in step, and ask at each place whether they can differ |
//! | `symbolic`, `operate`, `graph` | Evaluate to the graph |
//! | `arithmetic`, `polynomial` | Turn comparisons of integers into circuits |
//! | `solver`, `circuit`, `closure` | Give the circuits to the SAT solver, and keep its models consistent |
//! | `portfolio`, `simulation`, `bdd` | Try two other methods in turn with it |
//! | `model`, `form`, `combination` | Check a model that it proposes |
//! | `polish`, `explain`, `trace`, `writer`, `quote` | Make a model short, and put it into words |
//! | `instances`, `matching` | Prove a law from assumptions |
//! | `witness` | Find values that make a term true |

mod arithmetic;
mod bdd;
mod circuit;
mod closure;
mod combination;
mod compare;
mod counterexample;
mod explain;
mod form;
mod graph;
mod instances;
mod matching;
mod model;
mod operate;
mod polish;
mod polynomial;
mod portfolio;
mod quote;
mod search;
mod simulation;
mod solver;
mod symbolic;
mod trace;
mod witness;
mod writer;

pub use counterexample::Counterexample;
pub use instances::{Equation, follows};
pub use witness::{is_valid, values_that_differ, witness};

use crate::limits::{Limited, Limits};
use crate::machine::with_sharing;
use crate::syntax::{Judgement, Token};
use search::Search;

pub fn ext_eq(left: &Judgement, right: &Judgement, limits: &Limits) -> Limited<bool> {
    Ok(left.is_parallel_to(right) && decide([left, right], limits, |_, _| ())?.is_none())
}

pub fn counterexample(
    left: &Judgement,
    right: &Judgement,
    limits: &Limits,
) -> Limited<Option<Counterexample>> {
    if !left.is_parallel_to(right) {
        return Ok(Some(Counterexample::of_types(left, right)));
    }
    decide([left, right], limits, |search, difference| explain(search, difference, left))
}

/// A difference between two terms of one type, in a model in which the Boolean `premise` is true.
pub fn counterexample_given(
    premise: &Judgement,
    [left, right]: [&Judgement; 2],
    limits: &Limits,
) -> Limited<Option<Counterexample>> {
    decide([left, right, premise], limits, |search, difference| explain(search, difference, left))
}

/// The terms are known to differ, so no limit can fail this. At worst it says no more than that.
fn explain(search: Search, difference: search::Difference, term: &Judgement) -> Counterexample {
    let described = match term.context.last().and_then(|entry| Token::of(entry.ty.view())) {
        Some(token) => trace::describe(search, difference, term, token),
        None => explain::describe(search, difference, term),
    };
    described.unwrap_or_else(|_| Counterexample::unexplained())
}

/// What `then` makes of the first difference, if there is one.
fn decide<T, const N: usize>(
    terms: [&Judgement; N],
    limits: &Limits,
    then: impl Fn(Search, search::Difference) -> T,
) -> Limited<Option<T>> {
    with_sharing(terms, limits, |terms, first_limits| {
        let mut search = Search::new(terms, first_limits, limits)?;
        Ok(search.difference()?.map(|difference| then(search, difference)))
    })
}
