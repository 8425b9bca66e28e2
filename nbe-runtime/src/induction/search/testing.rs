//! Testing conjectures. A test only saves the search time: nothing is proved or refuted by one.

use super::evaluate::{Definitions, Evaluator, Knowledge};
use super::statement::Claim;
use super::terms::{FALSE, TRUE, TermId, Terms};
use super::values::sample;
use crate::limits::{LimitExceeded, Limited};

#[derive(Default)]
pub struct Tester {
    /// The results of all the calls on values so far.
    knowledge: Knowledge,
    /// For each variable, its value in each test so far.
    values: rustc_hash::FxHashMap<TermId, Vec<Option<TermId>>>,
}

/// What the tests of a claim have shown.
#[derive(Clone, Copy, PartialEq)]
pub enum Tested {
    Fails,
    Passes,
    /// No test met its premises.
    Untried,
}

/// What `work` gives, unless it takes over `steps` or gives up.
pub fn within<T>(
    terms: &mut Terms,
    steps: u64,
    work: impl FnOnce(&mut Terms) -> Limited<T>,
) -> Limited<Option<T>> {
    let limit = terms.meter.limits.steps;
    terms.meter.limits.steps = limit.min(terms.meter.steps.saturating_add(steps));
    let outcome = work(terms);
    terms.meter.limits.steps = limit;
    terms.pay(0).map(|()| outcome.ok())
}

impl Tester {
    const STEPS_PER_TEST: u64 = 150_000;

    /// The value of `variable` in test `number`. Later tests have larger values.
    pub fn value(&mut self, variable: TermId, number: usize, terms: &mut Terms) -> Option<TermId> {
        let values = self.values.entry(variable).or_default();
        for test in values.len()..=number {
            let mut dice = crate::dice::Dice(
                (test as u64) << 32
                    | (terms.variable(variable)? as u64) << 16
                    | u64::from(terms[variable].ty.0),
            );
            values.push(
                sample(terms, terms[variable].ty, [2, 3, 1, 3, 4, 2, 5][test % 7], &mut dice).ok(),
            );
        }
        values[number]
    }

    /// The value of a term with no variables, if it is quick to find.
    pub fn run(
        &mut self,
        term: TermId,
        terms: &mut Terms,
        definitions: &mut Definitions,
    ) -> Limited<Option<TermId>> {
        let value = within(terms, Tester::STEPS_PER_TEST, |terms| {
            Evaluator::new(terms, definitions, &mut self.knowledge, None).normal(term)
        })?;
        Ok(value.and_then(Result::ok))
    }

    /// The same for a constructor or a function on values.
    pub fn run_call(
        &mut self,
        term: TermId,
        terms: &mut Terms,
        definitions: &mut Definitions,
    ) -> Limited<Option<TermId>> {
        if terms.is_constructor(term) {
            return Ok(Some(term));
        }
        let value = within(terms, Tester::STEPS_PER_TEST / 5, |terms| {
            Evaluator::new(terms, definitions, &mut self.knowledge, None).normal(term)
        })?;
        Ok(value.and_then(Result::ok))
    }

    pub fn test(
        &mut self,
        claim: &Claim,
        terms: &mut Terms,
        definitions: &mut Definitions,
    ) -> Limited<Tested> {
        /// The tests that must meet the premises, the most that are tried, and the most that may have no answer.
        const PASSES: usize = 42;
        const TESTS: usize = 300;
        const SLOW: usize = 12;
        let mut variables = terms.subterms(&claim.terms());
        variables.retain(|&term| terms.variable(term).is_some());
        let (premise, conclusion, mut passes, mut slow) =
            (claim.premise(terms)?, terms.equation(claim.sides)?, 0, 0);
        for number in 0..TESTS {
            let values: Option<Vec<_>> =
                variables.iter().map(|&variable| self.value(variable, number, terms)).collect();
            let mut run = |term| {
                let values = values.as_ref().ok_or(LimitExceeded::Unknown)?;
                let closed = terms.replace(term, true, &|part| {
                    Some(values[variables.iter().position(|&variable| variable == part)?])
                })?;
                self.run(closed, terms, definitions)
            };
            match run(premise).and_then(|holds| {
                Ok((holds, if holds == Some(TRUE) { run(conclusion)? } else { None }))
            }) {
                Ok((_, Some(FALSE))) => return Ok(Tested::Fails),
                Ok((_, Some(TRUE))) => passes += 1,
                Ok((Some(FALSE), _)) => {}
                Ok(_) | Err(LimitExceeded::Unknown) => slow += 1,
                Err(limit) => return Err(limit),
            }
            if passes == PASSES || slow == SLOW {
                break;
            }
        }
        Ok(if passes == 0 { Tested::Untried } else { Tested::Passes })
    }
}
