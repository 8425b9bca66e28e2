//! Equality of terms that have recursion, which is not decidable. A proof by induction and a counterexample are
//! looked for in turn, and the answer may be neither.
//!
//! | Files | Job |
//! |---|---|
//! | `refuter`, `skeleton` | Look for the smallest counterexample, with the solver |
//! | `search` | Look for a proof |
//! | `proof`, `checker` | Say what a proof is, and confirm one. With `probes` and `lemmas`, they are all that is trusted. |
//! | `probes` | Turn an equation between functions into one between data |
//! | `lemmas` | Prove the earlier laws that a proof uses |
//! | `advice` | Say where the search stopped |

mod advice;
mod checker;
mod lemmas;
mod probes;
mod proof;
mod refuter;
mod search;
mod skeleton;
#[cfg(test)]
mod tests;

pub use lemmas::Known;
pub use skeleton::Skeleton;

use crate::extensional::{self, Counterexample, Equation};
use crate::limits::{LimitExceeded, Limited, Limits, WATCH};
use crate::normalize::equiv;
use crate::syntax::{Expr, Judgement};
use advice::Advice;
use lemmas::{Effort, Prover};
use refuter::Refuter;
use search::Tested;

pub enum Outcome {
    /// With whether some test has met the premise.
    Proved {
        is_met: bool,
    },
    Refuted(Counterexample),
    /// How far no counterexample exists, and where the proof stopped.
    Unknown(Advice),
}

/// No larger counterexample is looked for.
const MAX_SIZE: usize = 24;

/// The search and the skeletons recurse, to depths that they limit. This runs them where that fits.
pub fn on_own_stack<T: Send>(work: impl FnOnce() -> Limited<T> + Send) -> Limited<T> {
    const STACK: usize = 256 << 20;
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(STACK)
            .spawn_scoped(scope, work)
            .map_err(|_| LimitExceeded::Memory(STACK))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// What `outcome` has, or nothing if it met a limit that only ends one way of trying.
fn tried<T>(outcome: Limited<T>) -> Limited<Option<T>> {
    outcome.map(Some).or_else(|limit| if WATCH.is_interrupted() { Err(limit) } else { Ok(None) })
}

fn share(limits: &Limits, part: u64) -> Limits {
    limits.clone().with_steps(limits.steps / part)
}

/// A counterexample whose variables have sizes up to `bound`, and whether all those sizes were ruled out if not.
pub fn exhaust(
    law: &Equation,
    bound: usize,
    limits: &Limits,
) -> Limited<Result<Counterexample, bool>> {
    on_own_stack(|| {
        let law = probes::applied(law);
        let mut refuter = Refuter::new(&law);
        Ok(refuter.search(bound, limits)?.ok_or(refuter.next > bound || refuter.is_complete))
    })
}

/// Whether `law` follows from what is `known` by a proof that is quick to find.
pub fn is_evident(law: &Equation, known: &[Known], limits: &Limits) -> Limited<bool> {
    on_own_stack(|| {
        let (Some(law), known, limits) =
            (probes::first_order(law), lemmas::in_scope(law, known), share(limits, 4))
        else {
            return Ok(false);
        };
        Ok(tried(
            Prover::new(&law, &known, false, &limits)
                .and_then(|mut prover| prover.prove(Effort::Quick)),
        )? == Some(true))
    })
}

/// Where there are assumptions among what is `known`, it looks only for a proof.
pub fn decide(law: &Equation, known: &[Known], limits: &Limits) -> Limited<Outcome> {
    let is_plain = law.premise.expr == Expr::boolean(true);
    // A closed term may take all the steps to evaluate, and needs no more than that.
    let is_closed = law.premise.context.is_empty() && !law.sides[0].ty.holds_function();
    if is_plain
        && tried(equiv(
            &law.sides[0],
            &law.sides[1],
            &share(limits, if is_closed { 1 } else { 2_000 }),
        ))? == Some(true)
    {
        return Ok(Outcome::Proved { is_met: true });
    }
    on_own_stack(|| pursue(law, &lemmas::in_scope(law, known), limits))
}

fn pursue(original: &Equation, known: &[Known], limits: &Limits) -> Limited<Outcome> {
    let (law, data) = (probes::applied(original), probes::first_order(original));
    let (mut refuter, can_refute) =
        (Refuter::new(&law), known.iter().all(|known| !known.is_assumed));
    let mut prover = data
        .as_ref()
        .map(|law| tried(Prover::new(law, known, false, limits)))
        .transpose()?
        .flatten();
    let tested = prover.as_mut().map(|prover| tried(prover.search.test())).transpose()?.flatten();
    let is_met = tested == Some(Tested::Passes) && can_refute;
    for (effort, part) in [(Effort::Quick, 50), (Effort::Full, 20)] {
        let is_false = tested == Some(Tested::Fails) && can_refute;
        if !is_false
            && let Some(prover) = &mut prover
            && tried(prover.prove(effort))? == Some(true)
        {
            return Ok(Outcome::Proved { is_met });
        } else if can_refute
            && let Some(counterexample) =
                refuter.search(MAX_SIZE, &share(limits, if is_false { 3 } else { part }))?
        {
            return Ok(Outcome::Refuted(counterexample));
        } else if refuter.is_complete {
            return Ok(Outcome::Proved { is_met });
        } else if is_false {
            break;
        }
    }
    let (stopped, goal) = match prover.and_then(|mut prover| prover.search.wanted()) {
        _ if tested == Some(Tested::Fails) && can_refute => (
            "the law fails a random test, so it is most likely false; raise the limit on steps to see a counterexample",
            None,
        ),
        Some(lemma) => (
            "the proof stopped at this goal; paste it above the law, and it is used as a lemma once it is proved:",
            Some(advice::as_goal(&lemma, &original.premise)),
        ),
        None => (
            "the proof stopped at the law itself; state a more general law above it, and that is used as a lemma",
            None,
        ),
    };
    let report = if can_refute {
        format!("{}\n{stopped}", advice::searched(refuter.next, refuter.counts_integers()))
    } else {
        stopped.to_owned()
    };
    Ok(Outcome::Unknown(Advice { report, goal }))
}

/// Why two terms differ, if they do. With recursion, the error may be that this is unknown.
pub fn counterexample(
    left: &Judgement,
    right: &Judgement,
    limits: &Limits,
) -> Limited<Option<Counterexample>> {
    if !left.is_parallel_to(right) || !(left.has_recursion() || right.has_recursion()) {
        return extensional::counterexample(left, right, limits);
    }
    match decide(&Equation::plain([left.clone(), right.clone()]), &[], limits)? {
        Outcome::Proved { .. } => Ok(None),
        Outcome::Refuted(counterexample) => Ok(Some(counterexample)),
        Outcome::Unknown(_) => Err(LimitExceeded::Unknown),
    }
}

pub fn ext_eq(left: &Judgement, right: &Judgement, limits: &Limits) -> Limited<bool> {
    match left.has_recursion() || right.has_recursion() {
        true => Ok(counterexample(left, right, limits)?.is_none()),
        false => extensional::ext_eq(left, right, limits),
    }
}
