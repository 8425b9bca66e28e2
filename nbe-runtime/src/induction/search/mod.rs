//! Looking for a proof by induction. Nothing here is trusted: the checker confirms what it finds.
//!
//! | Files | Job |
//! |---|---|
//! | `terms`, `statement` | Typed terms, equations between them, and matching |
//! | `evaluate`, `goal` | Simplify a goal under what is known |
//! | `prover`, `cases` | Choose the induction and the splits |
//! | `instances`, `rule` | Choose instances of the hypothesis and of lemmas |
//! | `generalize`, `explore` | Conjecture lemmas |
//! | `testing`, `values` | Test them first |

mod cases;
mod evaluate;
mod explore;
mod generalize;
mod goal;
mod instances;
mod prover;
mod rule;
mod statement;
mod terms;
mod testing;
mod values;

use super::proof::{Induction, Proof, Source, Step};
use crate::extensional::Equation;
use crate::limits::{Limited, Limits};
use crate::syntax::{Function, Op};
use explore::Explorer;
use prover::{Found, Prover};
use rule::Rule;
use rustc_hash::FxHashSet;
use statement::{Binding, Claim, Statement};
use terms::{TermId, Terms};
pub use testing::Tested;

/// A search that can be taken up again with more effort.
pub struct Search {
    prover: Prover,
    law: Statement,
    /// `List::len`, if the law mentions it and may take its lists to be short.
    length: Option<Function>,
}

impl Search {
    /// It may use each of `known` that is there.
    pub fn new(
        law: &Equation,
        known: &[Option<&Equation>],
        length: Option<Function>,
        limits: &Limits,
    ) -> Limited<Search> {
        let mut terms = Terms::new(limits);
        let law = Statement::import(law, &mut terms)?;
        let mut prover = Prover::new(terms, law.types[..law.givens].to_vec());
        for (number, equation) in
            known.iter().enumerate().filter_map(|(number, equation)| Some((number, (*equation)?)))
        {
            let Some(statement) = prover.within(u64::MAX, |prover| {
                Statement::import(equation, &mut prover.terms).map(Some)
            })?
            else {
                continue;
            };
            if is_definition(&statement, &mut prover.terms)? {
                prover.definitions.laws.push((number, statement));
            } else {
                let rule = prover.within(u64::MAX, |prover| {
                    Rule::new(
                        Source::Known(number),
                        statement,
                        &mut prover.terms,
                        &mut prover.definitions,
                    )
                    .map(Some)
                })?;
                prover.rules.extend(rule);
            }
        }
        Ok(Search { prover, law, length })
    }

    pub fn test(&mut self) -> Limited<Tested> {
        self.prover.test(&self.law.claim)
    }

    /// Tries the law, with lemmas at most `depth` deep, in a `share` of the steps that are left.
    pub fn attempt(&mut self, depth: usize, share: u64) -> Limited<Option<Proof>> {
        for length in [None].into_iter().chain(self.length.map(Some)) {
            let steps = self.prover.terms.meter.steps_left() as u64 / share;
            if let Some(found) =
                self.prover.within(steps, |prover| prover.prove(&self.law, Some(depth), length))?
            {
                return self.proof(&found).map(Some);
            }
        }
        Ok(None)
    }

    /// Proves small laws about the calls at which it was stuck, and tries the law again as they come.
    pub fn explore(&mut self) -> Limited<Option<Proof>> {
        const SIZES: [usize; 4] = [4, 5, 5, 7];
        const LEMMAS_PER_ATTEMPT: usize = 3;
        let Prover { terms, definitions, tester, givens, .. } = &mut self.prover;
        let mut explorer =
            Explorer::new(&self.law.claim.terms(), givens.len(), terms, definitions, tester)?;
        let mut settled = FxHashSet::default();
        for size in SIZES {
            let steps = self.prover.terms.meter.steps_left() as u64 / 3;
            self.prover.within(steps, |Prover { terms, definitions, tester, .. }| {
                while explorer.size < size {
                    explorer.grow(terms, definitions, tester)?;
                }
                Ok(Some(()))
            })?;
            let (mut statements, mut proved) = (Vec::new(), 0);
            for claim in &explorer.conjectures {
                statements
                    .push(Statement::of(claim, &self.prover.givens, &mut self.prover.terms)?.0);
            }
            // Among those of one size, the ones with more variables have the others as instances.
            statements.sort_by_key(|statement| {
                (
                    self.prover.terms.size(statement.claim.sides[0]),
                    std::cmp::Reverse(statement.types.len()),
                )
            });
            let mut seen = FxHashSet::default();
            for statement in
                statements.into_iter().filter(|statement| seen.insert(statement.clone()))
            {
                if settled.contains(&statement) || !self.is_relevant(&statement)? {
                    continue;
                }
                let steps = self.prover.terms.meter.limits.steps / 40;
                let is_useless = self
                    .prover
                    .within(steps, |prover| prover.prove(&statement, None, None))?
                    .is_some()
                    || self.prover.test(&statement.claim)? == Tested::Fails;
                if !is_useless && self.prover.lemma(&statement, 1, steps)?.is_none() {
                    continue;
                }
                settled.insert(statement);
                proved += usize::from(!is_useless);
                if proved == LEMMAS_PER_ATTEMPT
                    && let Some(proof) = self.attempt_again(&mut proved)?
                {
                    return Ok(Some(proof));
                }
            }
            if proved > 0
                && let Some(proof) = self.attempt_again(&mut proved)?
            {
                return Ok(Some(proof));
            }
        }
        Ok(None)
    }

    fn attempt_again(&mut self, new_lemmas: &mut usize) -> Limited<Option<Proof>> {
        *new_lemmas = 0;
        self.prover.failures.clear();
        self.attempt(1, 10)
    }

    /// Whether a side of `statement` that is a call fits a call at which the search was stuck.
    fn is_relevant(&mut self, statement: &Statement) -> Limited<bool> {
        let Prover { terms, stuck_calls, .. } = &mut self.prover;
        let start = Binding::new(statement, false, terms)?;
        terms.pay(10 * stuck_calls.len())?;
        let fits = |side: TermId, call: TermId| {
            terms.head_of(side) == terms.head_of(call) && {
                let mut binding = start.clone();
                binding.fit(side, call, terms) && !binding.values.contains(&None)
            }
        };
        Ok(statement
            .claim
            .sides
            .iter()
            .any(|&side| terms.is_call(side) && stuck_calls.iter().any(|&call| fits(side, call))))
    }

    /// The smallest conjecture that passed the tests, and would have got the law past a goal at which it stopped.
    pub fn wanted(&mut self) -> Option<Equation> {
        let Prover { terms, wanted, .. } = &mut self.prover;
        terms.meter.limits.steps = u64::MAX;
        wanted
            .iter()
            .min_by_key(|statement| statement.claim.size(terms))?
            .clone()
            .export(terms)
            .ok()
    }

    /// The proof of the law, with the lemmas that it needs.
    fn proof(&mut self, found: &Found) -> Limited<Proof> {
        let Prover { terms, lemmas, .. } = &mut self.prover;
        terms.meter.limits.steps = terms.meter.limits.steps.saturating_mul(2);
        let mut is_used = vec![false; lemmas.len()];
        let (law, mut exported) = (export(found, terms, &mut is_used), vec![None; lemmas.len()]);
        for (number, (statement, found)) in lemmas.iter().enumerate().rev() {
            if is_used[number] {
                exported[number] =
                    Some((statement.export(terms)?, export(found, terms, &mut is_used)));
            }
        }
        Ok(Proof { lemmas: exported, law })
    }
}

/// Whether `statement` says `f x y == case …`, of a function that does not call itself.
fn is_definition(statement: &Statement, terms: &mut Terms) -> Limited<bool> {
    let (Claim { premises, sides: [left, right] }, variables) =
        (&statement.claim, statement.variables(terms)?);
    let (head, arguments) = terms.spine(*left);
    let calls_itself = |function: Function| function.unfolded().has(|op| op == Op::Fix(function));
    let is_plain_call = arguments == variables
        && terms.op(head).and_then(Op::function).is_some_and(|function| !calls_itself(function));
    Ok(is_plain_call
        && premises.is_empty()
        && statement.givens == 0
        && terms.op(*right) == Some(Op::Match))
}

/// `found` for the checker, without the steps that are repeated on one branch. It marks the lemmas that it uses.
fn export(found: &Found, terms: &mut Terms, is_used: &mut [bool]) -> Induction {
    let (mut steps, mut branches) = (Vec::new(), vec![FxHashSet::default()]);
    for step in &found.moves {
        let Some(mut taken) = branches.pop() else { break };
        let is_new = matches!(step, Step::Split(..) | Step::Close) || taken.insert(step);
        match step {
            Step::Split(_, ty) => branches.extend(vec![taken; terms.constructors(*ty).len()]),
            Step::Close => {}
            Step::Unfold(..) | Step::Unroll(..) | Step::Use(..) | Step::Short(_) => {
                branches.push(taken)
            }
        }
        if let Step::Use(Source::Lemma(number), ..) = step {
            is_used[*number] = true;
        }
        steps.extend(is_new.then(|| {
            step.map(|&term| terms.export(term, &|number| number), |&ty| terms.export_type(ty))
        }));
    }
    Induction { measure: found.measure, steps }
}
