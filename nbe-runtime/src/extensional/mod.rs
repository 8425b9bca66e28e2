//! Deciding βη-equality with strong sums and `0`, which is equality in all finite models.
//!
//! Both terms are evaluated once, to a graph in which a `case` on an unknown joins its two results.
//! The freest model separates whatever any model does, and it is fixed by two things: which side each
//! unknown of sum type takes, and which atoms are empty. A SAT solver proposes those.
//!
//! ```text
//! symbolic → graph → circuit → model → congruence → search → explain → writer
//! ```

mod bdd;
mod circuit;
mod closure;
mod combination;
mod compare;
mod counterexample;
mod explain;
mod form;
mod graph;
mod model;
mod portfolio;
mod quote;
mod search;
mod simulation;
mod solver;
mod symbolic;
mod writer;

pub use counterexample::Counterexample;

use crate::limits::{Limited, Limits};
use crate::machine::with_sharing;
use crate::syntax::Judgement;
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
    decide([left, right], limits, |search, difference| explain::explain(search, difference, left))
}

/// What `then` makes of the first difference, if there is one.
fn decide<T>(
    terms: [&Judgement; 2],
    limits: &Limits,
    then: impl Fn(Search, search::Difference) -> T,
) -> Limited<Option<T>> {
    with_sharing(terms, limits, |terms, first_limits| {
        let mut search = Search::new(terms, first_limits, limits);
        Ok(search.difference()?.map(|difference| then(search, difference)))
    })
}
