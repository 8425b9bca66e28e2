//! Closing a goal without a split: by instances of the induction hypothesis and of lemmas, and then by the solver.

use super::goal::{Goal, Origin, Tools};
use super::prover::{Attempt, Prover};
use super::statement::{Binding, Claim};
use super::terms::{TRUE, TermId, Terms};
use crate::induction::proof::Step;
use crate::limits::Limited;
use crate::primitive::{Binary, IntType, Integer, Primitive};
use crate::syntax::{Family, Op, Shape};

impl Prover {
    const ROUNDS_OF_INSTANCES: usize = 4;
    const INSTANCES_PER_ROUND: usize = 16;
    const STEPS_PER_QUESTION: u64 = 1_500_000;

    /// The instances of the hypothesis that `calls` suggest. Each comes with the terms that its step names.
    fn hypotheses(
        &mut self,
        attempt: &mut Attempt,
        goal: &mut Goal,
        calls: &[TermId],
    ) -> Limited<Vec<(Binding, Option<[TermId; 2]>)>> {
        let Some(measure) = attempt.measure else { return Ok(Vec::new()) };
        let (whole, mut found) = (goal.variables[measure].term, Vec::new());
        let start = Binding::new(&attempt.hypothesis.statement, false, &mut self.terms)?;
        let value_of = |term: TermId| goal.knowledge.rewrites.get(&term).copied().unwrap_or(term);
        let complete = |mut binding: Binding| {
            binding
                .values
                .iter_mut()
                .zip(&goal.variables)
                .for_each(|(value, own)| _ = value.get_or_insert(own.term));
            binding
        };
        if !self.terms.is_recursive(whole) {
            for binding in
                attempt.hypothesis.matches(&start, calls, &mut self.terms).into_iter().map(complete)
            {
                if let Some(value) =
                    binding.values[measure].filter(|&value| value != value_of(whole))
                {
                    found.push((
                        binding,
                        Some([
                            self.terms.node(
                                Op::Primitive(Primitive::Binary(Binary::Lt)),
                                [value, whole],
                                self.terms.boolean,
                            )?,
                            TRUE,
                        ]),
                    ));
                }
            }
        }
        for part in goal
            .variables
            .iter()
            .filter(|part| part.is_smaller && self.terms[part.term].ty == self.terms[whole].ty)
            .collect::<Vec<_>>()
        {
            let mut start = start.clone();
            start.values[measure] = Some(value_of(part.term));
            let mut bindings =
                attempt.hypothesis.matches_at(&start, measure, calls, &mut self.terms);
            bindings.extend(bindings.is_empty().then_some(start));
            for mut binding in bindings.into_iter().map(complete) {
                binding.values[measure] = Some(part.term);
                found.push((binding, None));
            }
        }
        if attempt.length.is_some() {
            // Only a variable is known to be short.
            let as_input = |value: TermId| {
                goal.variables
                    .iter()
                    .find(|each| {
                        each.is_input && (each.term == value || value_of(each.term) == value)
                    })
                    .map(|each| each.term)
            };
            found.retain_mut(|(binding, _)| {
                let lists = binding.values.iter_mut().filter(|value| {
                    value.is_some_and(|value| {
                        self.terms.export_type(self.terms[value].ty).is_recursive()
                    })
                });
                lists.into_iter().all(|value| {
                    *value = value.and_then(as_input);
                    value.is_some()
                })
            });
        }
        Ok(found)
    }

    /// Assumes the instances that the calls in `goal` suggest, for a few rounds. Returns whether that proves it.
    pub(super) fn saturate(&mut self, attempt: &mut Attempt, goal: &mut Goal) -> Limited<bool> {
        for _ in 0..Prover::ROUNDS_OF_INSTANCES {
            let mut calls = goal.reach(&goal.roots(Origin::Lemma), &mut self.terms);
            calls.retain(|&term| self.terms.is_call(term) && self.terms.is_closed(term));
            let mut found: Vec<_> = self
                .hypotheses(attempt, goal, &calls)?
                .into_iter()
                .map(|(binding, condition)| (None, binding, condition))
                .collect();
            for (number, rule) in self.rules.iter().enumerate() {
                let start = Binding::new(&rule.statement, rule.is_general(), &mut self.terms)?;
                let mut bindings = rule.matches(&start, &calls, &mut self.terms);
                bindings.push(start);
                found.extend(
                    bindings
                        .into_iter()
                        .filter(|binding| !binding.values.contains(&None))
                        .map(|binding| (Some(number), binding, None)),
                );
            }
            let mut news = Vec::new();
            for (number, binding, condition) in found {
                let rule = number.map_or(&attempt.hypothesis, |number| &self.rules[number]);
                let mut claim =
                    rule.statement.claim.map(|term| binding.image(term, &mut self.terms))?;
                claim.premises.extend(condition);
                let step = Step::Use(
                    rule.source,
                    binding.atoms.unwrap_or_default(),
                    binding.values.into_iter().flatten().skip(rule.statement.givens).collect(),
                );
                let origin = if number.is_none() { Origin::Hypothesis } else { Origin::Lemma };
                news.extend((!goal.instances.contains(&claim)).then_some((claim, origin, step)));
            }
            news.sort_by_key(|(claim, origin, _)| (*origin, claim.size(&self.terms)));
            let mut useful = 0;
            for (claim, origin, step) in news {
                if useful == Prover::INSTANCES_PER_ROUND || !goal.instances.insert(claim.clone()) {
                    continue;
                }
                let tools = &mut Tools {
                    terms: &mut self.terms,
                    definitions: &mut self.definitions,
                    log: &mut attempt.log,
                };
                if goal.evaluator(tools).compare(claim.sides)? != Ok(TRUE) {
                    useful += 1;
                    attempt.log.push(step);
                    if self.assume(attempt, goal, vec![(claim, origin)])? {
                        return Ok(true);
                    }
                }
            }
            if useful == 0 {
                break;
            }
        }
        let is_proved = self.ask_solver(attempt, goal)?;
        attempt.log.extend(is_proved.then_some(Step::Close));
        Ok(is_proved)
    }

    /// Whether a goal that has arithmetic follows from its facts.
    fn ask_solver(&mut self, attempt: &mut Attempt, goal: &Goal) -> Limited<bool> {
        let terms = &mut self.terms;
        let parts = terms.subterms(&goal.roots(Origin::Lemma));
        let is_arithmetic = |&term: &TermId| {
            terms.is_closed(term)
                && matches!(terms.op(term), Some(Op::Primitive(_)))
                && terms.types[terms[terms[term].parts[0]].ty].as_integer().is_some()
        };
        if !parts.iter().any(is_arithmetic) {
            return Ok(false);
        }
        let mut premises: Vec<_> = goal
            .rewrites
            .iter()
            .filter(|rewrite| terms.variable(rewrite.from).is_none())
            .map(|rewrite| [rewrite.from, rewrite.to])
            .collect();
        for pending in &goal.pending {
            premises.push([pending.claim.truth(terms)?, TRUE]);
        }
        let is_input_list = |terms: &Terms, list: TermId| {
            matches!(terms.types[terms[list].ty], Shape::Rec(family, _) if family == Family::list())
                && goal.variables.iter().any(|each| each.is_input && each.term == list)
        };
        for call in parts {
            if let [head, list] = terms[call].parts
                && attempt.length.is_some()
                && terms.op(head) == attempt.length.map(Op::Fix)
                && is_input_list(terms, list)
            {
                let bound =
                    terms.literal(Integer::wrapping(IntType::Usize, 1 << 63), terms[call].ty)?;
                premises.push([
                    terms.node(
                        Op::Primitive(Primitive::Binary(Binary::Lt)),
                        [call, bound],
                        terms.boolean,
                    )?,
                    TRUE,
                ]);
                attempt.log.push(Step::Short(list));
            }
        }
        let claim = Claim { premises, sides: goal.sides };
        if claim.terms().iter().any(|&term| terms.export_type(terms[term].ty).holds_function()) {
            return Ok(false);
        }
        let truth = claim.truth(terms)?;
        if !self.obvious.contains_key(&truth) {
            let types = goal
                .variables
                .iter()
                .map(|variable| terms.export_type(terms[variable.term].ty))
                .collect();
            let limits = terms.meter.limits.clone().with_steps(Prover::STEPS_PER_QUESTION);
            self.obvious.insert(
                truth,
                self.checker.is_obvious(&terms.export(truth, &|number| number), types, &limits),
            );
            terms
                .pay(std::mem::take(&mut self.checker.steps) as usize + 400 * terms.size(truth))?;
        }
        Ok(self.obvious[&truth])
    }
}
