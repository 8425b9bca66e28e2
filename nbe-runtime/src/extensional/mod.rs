//! Deciding βη-equality with strong sums and `0`, which is equality in all finite models.
//!
//! Both terms run on the machine under *assumptions*: which side each neutral of sum type takes,
//! and which atoms are empty. An assumption is made only when a run needs it, and the search then
//! tries the other answer too. Neutrals are told apart by the canonical forms of their arguments.

mod canonical;
mod counterexample;
mod emptiness;
mod form;
mod search;

pub use counterexample::Counterexample;

use crate::limits::{LimitExceeded, Limits};
use crate::normalize::equiv;
use crate::syntax::Judgement;
use search::Search;

/// Equal normal forms settle the question, however many cases the search would have.
fn obviously_equal(left: &Judgement, right: &Judgement, limits: &Limits) -> bool {
    const BUDGET: u64 = 200_000;
    equiv(left, right, &limits.clone().with_steps(limits.steps.min(BUDGET))) == Ok(true)
}

pub fn ext_eq(left: &Judgement, right: &Judgement, limits: &Limits) -> Result<bool, LimitExceeded> {
    Ok(left.is_parallel_to(right)
        && (obviously_equal(left, right, limits)
            || Search::new(left, right, limits).difference()?.is_none()))
}

pub fn counterexample(
    left: &Judgement,
    right: &Judgement,
    limits: &Limits,
) -> Result<Option<Counterexample>, LimitExceeded> {
    if !left.is_parallel_to(right) {
        return Ok(Some(Counterexample::of_types(left, right)));
    }
    if obviously_equal(left, right, limits) {
        return Ok(None);
    }
    let mut search = Search::new(left, right, limits);
    Ok(search.difference()?.map(|difference| search.explain(difference)))
}
