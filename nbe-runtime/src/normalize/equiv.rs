//! Comparing two normal forms while they are read back, up to the first difference.

use super::read_back::ReadBack;
use super::splitting::Splitting;
use crate::limits::{LimitExceeded, Limited, Limits};
use crate::machine::{IS_EAGER, with_sharing};
use crate::syntax::{Calculus, Expr, Flat, Judgement, Op};

/// Each side has half of the steps, so that a refusal takes no longer than that of `normalize`.
pub fn equiv(left: &Judgement, right: &Judgement, limits: &Limits) -> Limited<bool> {
    if !left.is_parallel_to(right) {
        return Ok(false);
    } else if left.calculus != Calculus::Stlc && left.expr == right.expr {
        // There the branches of a normal form share nothing, so they are not worth going through.
        return Ok(true);
    }
    with_sharing([left, right], &limits.clone().with_steps(limits.steps / 2), compare).map_err(
        |limit| match limit {
            LimitExceeded::Steps(_) => LimitExceeded::Steps(limits.steps),
            other => other,
        },
    )
}

/// Starts again whenever a side looks at a variable that was left whole.
fn compare(terms: [&Judgement; 2], limits: &Limits) -> Limited<bool> {
    /// Past so many, nearly every variable is looked at.
    const ATTEMPTS: usize = 256;
    let mut splitting = if terms[0].calculus == Calculus::Cbpv {
        Splitting::Only(Default::default())
    } else {
        Splitting::All
    };
    let (mut limits, mut probes, mut links) = (limits.clone(), true, true);
    loop {
        let start = |term| ReadBack::new(term, &limits, splitting.clone(), false);
        let mut sides = [start(terms[0])?, start(terms[1])?];
        let verdict = match if probes { near_the_root(&mut sides) } else { Probe::Agree } {
            Probe::Differ => Ok(Some(false)),
            Probe::Agree => in_order(&mut sides, links),
            Probe::Skipped => {
                probes = false;
                Ok(None)
            }
        };
        limits.steps = limits
            .steps
            .saturating_sub(sides[0].machine.meter.steps.max(sides[1].machine.meter.steps));
        match (sides[0].looked_at.or(sides[1].looked_at), &mut splitting, verdict) {
            (Some(key), Splitting::Only(keys), _) if keys.len() < ATTEMPTS => {
                _ = keys.insert(key.0)
            }
            (Some(_), ..) => splitting = Splitting::All,
            (.., Ok(Some(verdict))) => return Ok(verdict),
            (.., Ok(None)) => {}
            // Without links, nothing that the sides agree on has to be kept.
            (.., Err(LimitExceeded::Memory(_)))
                if links && sides.iter().any(|side| side.machine.repeats.is_on) =>
            {
                links = false
            }
            (.., Err(limit)) => return Err(limit),
        }
    }
}

fn has_looked(sides: &[ReadBack; 2]) -> bool {
    sides.iter().any(|side| side.looked_at.is_some())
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
    const NODES: usize = if IS_EAGER { 7 } else { 1024 };
    const STEPS_PER_NODE: u64 = 10_000;
    const SKIPS: usize = 16;

    let (mut done, mut skipped) = (0, 0);
    while done < NODES.min(sides[0].agenda.later.len()) && skipped < SKIPS && !has_looked(sides) {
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

/// Compares depth first, which needs far less memory. There is no verdict if a side has looked at a
/// variable that was left whole.
fn in_order(sides: &mut [ReadBack; 2], links: bool) -> Limited<Option<bool>> {
    const BATCH_WORDS: usize = 4096;
    /// A normal form that has no link in so many words is taken to share nothing.
    const UNLINKED_WORDS: usize = 1 << 20;
    let (roots, mut agreed) = (sides[0].agenda.later.len(), 0);
    sides.iter_mut().for_each(|side| side.machine.repeats.is_on = links);
    while sides.iter().any(|side| !side.agenda.later.is_empty()) {
        let [left_outcome, right_outcome] =
            sides.each_mut().map(|side| side.depth_first(agreed + BATCH_WORDS));
        if has_looked(sides) {
            return Ok(None);
        }
        let [left, right] = sides.each_ref().map(|side| &side.machine.output[agreed..]);
        // Without an early exit, the comparison is done many words at a time.
        if left.iter().zip(right).fold(false, |differ, (a, b)| differ | (a != b)) {
            let first = left.iter().zip(right).find(|(a, b)| a != b);
            let is_link = first.is_some_and(|(a, b)| a.op() == Op::Link || b.op() == Op::Link);
            if !is_link {
                return Ok(Some(false));
            }
            // A side that has met a limit has dropped a task, and cannot go on.
            left_outcome.and(right_outcome)?;
            return whole(sides, roots);
        }
        agreed += left.len().min(right.len());
        left_outcome.and(right_outcome)?;
        let has_links = sides.iter().any(|side| side.machine.repeats.has_links);
        if !has_links && (agreed > UNLINKED_WORDS || !sides[0].machine.repeats.is_on) {
            for side in sides.iter_mut() {
                side.machine.repeats.is_on = false;
                side.machine.output.drain(..agreed);
            }
            agreed = 0;
        }
    }
    Ok(Some(true))
}

/// For sides that share in different ways: writes the rest of their `roots` subterms, and compares those.
fn whole(sides: &mut [ReadBack; 2], roots: usize) -> Limited<Option<bool>> {
    sides.iter_mut().try_for_each(|side| side.depth_first(usize::MAX))?;
    if has_looked(sides) {
        return Ok(None);
    }
    let [left, right] = sides.each_mut().map(|side| {
        Expr::forest(
            Flat::linked(std::mem::take(&mut side.machine.output), Vec::new(), true),
            roots,
        )
    });
    Ok(Some(left == right))
}
