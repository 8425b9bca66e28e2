//! Comparing two normal forms while they are read back, and keeping none of what they agree on.

use super::read_back::{ReadBack, Step};
use crate::limits::{LimitExceeded, Limits};
use crate::syntax::Judgement;

/// Each side has half of the steps, so that a refusal takes no longer than that of `normalize`.
pub fn equiv(left: &Judgement, right: &Judgement, limits: &Limits) -> Step<bool> {
    if !left.is_parallel_to(right) {
        return Ok(false);
    }
    compare(left, right, &limits.clone().with_steps(limits.steps / 2)).map_err(
        |limit| match limit {
            LimitExceeded::Steps(_) => LimitExceeded::Steps(limits.steps),
            other => other,
        },
    )
}

fn compare(left: &Judgement, right: &Judgement, limits: &Limits) -> Step<bool> {
    let start = || Ok([ReadBack::new(left, limits, false)?, ReadBack::new(right, limits, false)?]);
    let mut sides = start()?;
    match near_the_root(&mut sides) {
        Probe::Differ => return Ok(false),
        Probe::Agree => {}
        Probe::Skipped => {
            drop(sides);
            sides = start()?;
        }
    }
    in_order(&mut sides)
}

enum Probe {
    Differ,
    /// So far. The tasks that are left are the rest of the normal forms.
    Agree,
    /// They agree, but some subterms were given up on.
    Skipped,
}

/// Compares breadth first, so that no large or slow subterm hides a difference near the root.
fn near_the_root(sides: &mut [ReadBack; 2]) -> Probe {
    const NODES: usize = 2048;
    const STEPS_PER_NODE: u64 = 10_000;
    const SKIPS: usize = 16;

    let (mut done, mut skipped) = (0, 0);
    while done < NODES.min(sides[0].agenda.later.len()) && skipped < SKIPS {
        let count = sides[0].agenda.later.len();
        if sides.iter_mut().all(|side| side.attempt(done, STEPS_PER_NODE)) {
            if sides[0].machine.output != sides[1].machine.output {
                return Probe::Differ;
            }
        } else {
            skipped += 1;
            sides.iter_mut().for_each(|side| side.agenda.later.truncate(count));
        }
        sides.iter_mut().for_each(|side| side.machine.output.clear());
        done += 1;
    }
    sides.iter_mut().for_each(|side| drop(side.agenda.later.drain(..done)));
    if skipped == 0 { Probe::Agree } else { Probe::Skipped }
}

/// Compares depth first, which needs far less memory.
fn in_order(sides: &mut [ReadBack; 2]) -> Step<bool> {
    const BATCH_WORDS: usize = 4096;
    while sides.iter().any(|side| !side.agenda.later.is_empty()) {
        let [left_outcome, right_outcome] =
            sides.each_mut().map(|side| side.depth_first(BATCH_WORDS));
        let [left, right] = sides.each_mut().map(|side| &mut side.machine.output);
        // Without an early exit, the comparison is done many words at a time.
        if left.iter().zip(&*right).fold(false, |differ, (a, b)| differ | (a != b)) {
            return Ok(false);
        }
        left_outcome.and(right_outcome)?;
        let common = left.len().min(right.len());
        left.drain(..common);
        right.drain(..common);
    }
    Ok(true)
}
