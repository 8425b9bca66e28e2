//! Splitting a goal into cases, and choosing the value to split on.

use super::goal::{Goal, Origin, Variable};
use super::prover::{Attempt, Prover};
use super::statement::Claim;
use super::terms::{FALSE, Head, TRUE, TermId};
use crate::induction::proof::Step;
use crate::limits::Limited;
use crate::syntax::Shape;

impl Prover {
    pub(super) const MAX_SPLITS: usize = 14;
    const MAX_GENERATION: usize = 2;

    /// The innermost value that `term` waits for.
    pub(super) fn root_of(&self, goal: &Goal, mut term: TermId) -> TermId {
        for _ in 0..Prover::MAX_SPLITS {
            match goal.knowledge.waits.get(&term) {
                Some(wait) if self.terms.is_recursive(wait.on) || wait.has_begun => term = wait.on,
                _ => break,
            }
            if !self.terms.is_recursive(term)
                && goal.knowledge.waits.get(&term).is_none_or(|wait| !wait.has_begun)
            {
                break;
            }
        }
        term
    }

    /// The value that is best split on, if a split is likely to get anywhere.
    pub(super) fn choose_split(&mut self, attempt: &mut Attempt, goal: &Goal) -> Option<TermId> {
        let mut candidates = Vec::from_iter(goal.blocked.map(|on| (on, true)));
        for origin in [Origin::Given, Origin::Hypothesis] {
            candidates.extend(
                goal.pending
                    .iter()
                    .filter(|pending| pending.origin == origin)
                    .map(|pending| (pending.on, true)),
            );
            let waits = self
                .terms
                .subterms(&goal.roots(origin))
                .into_iter()
                .filter_map(|call| goal.knowledge.waits.get(&call));
            candidates.extend(waits.filter(|wait| wait.has_begun).map(|wait| (wait.on, false)));
        }
        candidates.into_iter().find_map(|(mut on, is_direct)| {
            for _ in 0..Prover::MAX_SPLITS {
                on = goal
                    .knowledge
                    .waits
                    .get(&on)
                    .filter(|wait| wait.has_begun)
                    .map_or(on, |wait| wait.on);
            }
            if self.terms.is_recursive(on) && goal.knowledge.waits.contains_key(&on) && !is_direct {
                attempt.has_met_choice = true;
                on = if attempt.splits_calls { on } else { self.root_of(goal, on) };
            }
            let is_young = self.terms.variable(on).is_none_or(|number| {
                !self.terms.is_recursive(on)
                    || goal.variables[number].generation < Prover::MAX_GENERATION
            });
            (is_young && !goal.knowledge.rewrites.contains_key(&on)).then_some(on)
        })
    }

    /// Proves `goal` for each constructor of `term`.
    pub(super) fn split(
        &mut self,
        attempt: &mut Attempt,
        goal: &Goal,
        term: TermId,
    ) -> Limited<bool> {
        let (ty, number) = (self.terms[term].ty, self.terms.variable(term));
        let whole = number.map(|number| Variable {
            is_smaller: goal.variables[number].is_smaller || Some(number) == attempt.measure,
            ..goal.variables[number]
        });
        let whole = whole.unwrap_or(Variable {
            term,
            generation: Prover::MAX_GENERATION - 1,
            is_smaller: false,
            is_input: false,
        });
        let constructors = self.terms.constructors(ty);
        if constructors.is_empty() && self.terms.types[ty] != Shape::Void {
            return Ok(false);
        }
        attempt.log.push(if constructors.is_empty() { Step::Close } else { Step::Split(term, ty) });
        for (number, types) in constructors.into_iter().enumerate() {
            let (mut case, mut fields) =
                (Goal { splits: goal.splits + 1, ..goal.clone() }, Vec::new());
            self.terms.pay(200 + 20 * (goal.knowledge.waits.len() + goal.instances.len()))?;
            for field in types {
                let term = self.terms.leaf(Head::Variable(case.variables.len()), field)?;
                let generation = if field == ty { whole.generation + 1 } else { whole.generation };
                case.variables.push(Variable { term, generation, ..whole });
                fields.push(term);
            }
            let value = self.terms.construct(ty, number, &fields)?;
            if !self.assume(
                attempt,
                &mut case,
                vec![(Claim::plain([term, value]), Origin::Given)],
            )? && !self.solve(attempt, case)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Proves each of `parts` in turn, which together make the sides of `goal` equal.
    pub(super) fn solve_all(
        &mut self,
        attempt: &mut Attempt,
        goal: &Goal,
        parts: &[[TermId; 2]],
    ) -> Limited<bool> {
        for (number, &sides) in parts.iter().enumerate() {
            // The last part needs no split of its own. For another, the case in which it holds comes first.
            if number + 1 < parts.len() {
                let same = self.terms.node(super::terms::EQUAL, sides, self.terms.boolean)?;
                let differ = self.terms.choose(same, [FALSE, TRUE])?;
                attempt.log.push(Step::Split(differ, self.terms.boolean));
            }
            let mut case = Goal { sides, ..goal.clone() };
            // Each split has brought in a variable, for the `()` in its Boolean.
            let unit = Variable {
                term: super::terms::UNIT,
                generation: 0,
                is_smaller: false,
                is_input: false,
            };
            case.variables.extend(std::iter::repeat_n(unit, (number + 1).min(parts.len() - 1)));
            if !self.solve(attempt, case)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
