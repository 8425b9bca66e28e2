//! The fast normalizer: type-directed read-back of what the machine evaluates.

mod read_back;
mod reflect;

use crate::limits::{LimitExceeded, Limits};
use crate::syntax::{Flat, Judgement};
use read_back::ReadBack;

pub fn normalize(term: &Judgement, limits: &Limits) -> Result<Judgement, LimitExceeded> {
    let mut read_back = ReadBack::new(term, limits, true)?;
    read_back.depth_first(usize::MAX)?;
    let (words, names) = read_back.machine.into_output();
    Ok(term.with_expr(Flat::new(words, names).into()))
}

/// Reads both terms back side by side, and keeps none of what they agree on. Each side has the
/// whole of `limits`.
pub fn equiv(left: &Judgement, right: &Judgement, limits: &Limits) -> Result<bool, LimitExceeded> {
    /// So many nodes are compared breadth first, so that no large subterm hides a difference near
    /// the root. The rest go depth first, which needs far less memory.
    const BREADTH_FIRST: usize = 4096;
    const BATCH_WORDS: usize = 4096;

    if !left.is_parallel_to(right) {
        return Ok(false);
    }
    let mut sides = [ReadBack::new(left, limits, false)?, ReadBack::new(right, limits, false)?];
    for round in 0.. {
        let outcomes = sides.each_mut().map(|side| match round {
            ..BREADTH_FIRST => side.oldest_task(round + 1 == BREADTH_FIRST),
            _ => side.depth_first(BATCH_WORDS),
        });
        let [left, right] = sides.each_mut().map(|side| &mut side.machine.output);
        let common = left.len().min(right.len());
        // Without an early exit, the comparison is done many words at a time.
        if left.iter().zip(&*right).fold(false, |differ, (a, b)| differ | (a != b)) {
            return Ok(false);
        }
        let [left_outcome, right_outcome] = outcomes;
        left_outcome.and(right_outcome)?;
        left.drain(..common);
        right.drain(..common);
        if sides.iter().all(ReadBack::is_finished) {
            break;
        }
    }
    Ok(true)
}
