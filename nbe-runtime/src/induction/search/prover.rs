//! Looking for the proof of one statement: choosing the induction, the instances, the splits and the lemmas.

use super::evaluate::{Definitions, Move};
use super::generalize::conjectures;
use super::goal::{Goal, Origin, Tools, Variable};
use super::rule::Rule;
use super::statement::{Binding, Claim, Statement};
use super::terms::{FALSE, Head, TRUE, TermId, Terms};
use super::testing::{Tested, Tester};
use crate::induction::checker::Checker;
use crate::induction::proof::{Source, Step};
use crate::limits::{LimitExceeded, Limited};
use crate::primitive::{Binary, IntType, Integer, Primitive};
use crate::syntax::{Family, Function, Op, Shape, TypeRef};
use rustc_hash::{FxHashMap, FxHashSet};

/// How one statement was proved.
pub struct Found {
    pub measure: Option<usize>,
    pub moves: Vec<Move>,
}

/// One try at a statement.
struct Attempt {
    hypothesis: Rule,
    measure: Option<usize>,
    /// How many levels of lemmas it may conjecture.
    depth: usize,
    /// Whether a call that waits for another splits on that call, or on the variable that holds both up.
    splits_calls: bool,
    has_met_choice: bool,
    /// `List::len`, if lists may be taken to be short.
    length: Option<Function>,
    log: Vec<Move>,
}

pub struct Prover {
    pub terms: Terms,
    pub definitions: Definitions,
    pub tester: Tester,
    /// The types of the variables that the assumptions speak of.
    pub givens: Vec<TypeRef>,
    /// The known equations, and the lemmas that have been proved.
    pub rules: Vec<Rule>,
    pub lemmas: Vec<(Statement, Found)>,
    /// The statements that are being proved, outermost first.
    open: Vec<Statement>,
    /// For each statement that has failed, the greatest depth that it was tried at.
    pub failures: FxHashMap<Statement, usize>,
    tests: FxHashMap<Claim, Tested>,
    /// The calls in the goals that were stuck, and the conjectures that would have finished a goal of the law itself.
    pub stuck_calls: Vec<TermId>,
    pub wanted: Vec<Statement>,
    checker: Checker,
    obvious: FxHashMap<TermId, bool>,
}

impl Prover {
    const MAX_SPLITS: usize = 14;
    const MAX_GENERATION: usize = 2;
    const ROUNDS_OF_INSTANCES: usize = 4;
    const INSTANCES_PER_ROUND: usize = 16;
    const CONJECTURES_PER_GOAL: usize = 4;
    const STEPS_PER_QUESTION: u64 = 1_500_000;

    pub fn new(terms: Terms, givens: Vec<TypeRef>) -> Prover {
        let (
            definitions,
            tester,
            rules,
            lemmas,
            open,
            failures,
            tests,
            stuck_calls,
            wanted,
            checker,
            obvious,
        ) = Default::default();
        Prover {
            terms,
            definitions,
            tester,
            givens,
            rules,
            lemmas,
            open,
            failures,
            tests,
            stuck_calls,
            wanted,
            checker,
            obvious,
        }
    }

    /// What `work` gives, unless it takes over `steps` or gives up.
    pub fn within<T>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Prover) -> Limited<Option<T>>,
    ) -> Limited<Option<T>> {
        let (limit, open) = (self.terms.meter.limits.steps, self.open.len());
        self.terms.meter.limits.steps = limit.min(self.terms.meter.steps.saturating_add(steps));
        let outcome = work(self);
        self.terms.meter.limits.steps = limit;
        self.open.truncate(open);
        self.terms.pay(0).map(|()| outcome.ok().flatten())
    }

    pub fn test(&mut self, claim: &Claim) -> Limited<Tested> {
        Prover::test_with(
            claim,
            self.givens.len(),
            &mut self.terms,
            (&mut self.tests, &mut self.tester, &mut self.definitions),
        )
    }

    fn test_with(
        claim: &Claim,
        givens: usize,
        terms: &mut Terms,
        (tests, tester, definitions): (
            &mut FxHashMap<Claim, Tested>,
            &mut Tester,
            &mut Definitions,
        ),
    ) -> Limited<Tested> {
        // Random values for the given variables would not meet the assumptions, so a failure shows nothing.
        let has_givens = claim
            .terms()
            .iter()
            .any(|&term| terms.variables(term) & ((1 << givens.min(63)) - 1) != 0);
        if has_givens && claim.sides.iter().all(|&side| terms.variable(side).is_none()) {
            return Ok(Tested::Untried);
        } else if !tests.contains_key(claim) {
            tests.insert(claim.clone(), tester.test(claim, terms, definitions)?);
        }
        Ok(tests[claim])
    }

    fn assume(
        &mut self,
        attempt: &mut Attempt,
        goal: &mut Goal,
        facts: Vec<(Claim, Origin)>,
    ) -> Limited<bool> {
        let is_proved = goal.assume(
            facts,
            &mut Tools {
                terms: &mut self.terms,
                definitions: &mut self.definitions,
                log: &mut attempt.log,
            },
        )?;
        attempt.log.extend(is_proved.then_some(Step::Close));
        Ok(is_proved)
    }

    /// The variables to try induction on: those that hold the most calls up come first.
    fn measures(&mut self, statement: &Statement, goal: &Goal) -> Vec<Option<usize>> {
        let mut counts = vec![0; statement.types.len()];
        for call in
            goal.reach(&goal.roots(Origin::Given), &mut self.terms).into_iter().chain(goal.blocked)
        {
            let on = self.root_of(goal, call);
            let parts =
                if self.terms.is_recursive(on) { vec![on] } else { self.terms.subterms(&[on]) };
            let (head, arguments) = self.terms.spine(call);
            let guard = self
                .terms
                .op(head)
                .and_then(Op::function)
                .and_then(|function| arguments.get(function.guard()).copied());
            for number in parts
                .into_iter()
                .filter(|&part| on != call && (part == on || Some(part) == guard))
                .chain(guard)
                .filter_map(|part| self.terms.variable(part))
            {
                counts[number] += 1;
            }
        }
        let is_measure = |&number: &usize| {
            matches!(self.terms.types[statement.types[number]], Shape::Rec(..))
                || counts[number] > 0
                    && self.terms.types[statement.types[number]].as_integer().is_some()
        };
        let mut measures: Vec<_> = (statement.givens..counts.len()).filter(is_measure).collect();
        measures.sort_by_key(|&number| std::cmp::Reverse(counts[number]));
        let useful = measures.iter().filter(|&&number| counts[number] > 0).count();
        measures.truncate(useful.clamp(1, 4));
        if measures.is_empty() { vec![None] } else { measures.into_iter().map(Some).collect() }
    }

    /// A proof of `statement` that conjectures lemmas at most `depth` deep. With no `depth`, it uses no induction.
    pub fn prove(
        &mut self,
        statement: &Statement,
        depth: Option<usize>,
        length: Option<Function>,
    ) -> Limited<Option<Found>> {
        let hypothesis = Rule::new(
            Source::Hypothesis,
            statement.clone(),
            &mut self.terms,
            &mut self.definitions,
        )?;
        let variables = statement.variables(&mut self.terms)?.into_iter().map(|term| Variable {
            term,
            generation: 0,
            is_smaller: false,
            is_input: true,
        });
        let mut goal = Goal::new(variables.collect(), statement.claim.sides);
        let mut attempt = Attempt {
            hypothesis,
            measure: None,
            depth: 0,
            splits_calls: false,
            has_met_choice: false,
            length,
            log: Vec::new(),
        };
        let premises = statement
            .claim
            .premises
            .iter()
            .map(|&premise| (Claim::plain(premise), Origin::Given))
            .collect();
        if self.assume(&mut attempt, &mut goal, premises)? {
            return Ok(Some(Found { measure: None, moves: attempt.log }));
        }
        let start = attempt.log.len();
        if self.saturate(&mut attempt, &mut goal.clone())? {
            return Ok(Some(Found { measure: None, moves: attempt.log }));
        }
        let Some(depth) = depth else { return Ok(None) };
        self.open.push(statement.clone());
        let mut is_proved = false;
        'measures: for measure in self.measures(statement, &goal) {
            (attempt.measure, attempt.depth, attempt.has_met_choice) = (measure, depth, false);
            for splits_calls in [false, true] {
                attempt.log.truncate(start);
                attempt.splits_calls = splits_calls;
                let outcome = match measure
                    .map(|number| goal.variables[number].term)
                    .filter(|&term| self.terms.is_recursive(term))
                {
                    _ if splits_calls && !attempt.has_met_choice => continue,
                    Some(term) => self.split(&mut attempt, &goal, term),
                    None => self.solve(&mut attempt, goal.clone()),
                };
                is_proved = outcome.or_else(|limit| {
                    if limit == LimitExceeded::Unknown { Ok(false) } else { Err(limit) }
                })?;
                if is_proved {
                    break 'measures;
                }
            }
        }
        self.open.pop();
        Ok(is_proved.then_some(Found { measure: attempt.measure, moves: attempt.log }))
    }

    /// The number of the lemma that says `statement`, if there is one or it can be proved.
    pub fn lemma(
        &mut self,
        statement: &Statement,
        depth: usize,
        steps: u64,
    ) -> Limited<Option<usize>> {
        if let Some(number) = self.lemmas.iter().position(|(lemma, _)| lemma == statement) {
            return Ok(Some(number));
        } else if self.open.contains(statement)
            || self.failures.get(statement).is_some_and(|&tried| tried >= depth)
        {
            return Ok(None);
        }
        let Some(found) =
            self.within(steps, |prover| prover.prove(statement, Some(depth), None))?
        else {
            self.failures.insert(statement.clone(), depth);
            return Ok(None);
        };
        // What needed no induction follows from the other rules, so it would only repeat their instances.
        if found.measure.is_some() {
            self.rules.push(Rule::new(
                Source::Lemma(self.lemmas.len()),
                statement.clone(),
                &mut self.terms,
                &mut self.definitions,
            )?);
        }
        self.lemmas.push((statement.clone(), found));
        Ok(Some(self.lemmas.len() - 1))
    }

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
    fn saturate(&mut self, attempt: &mut Attempt, goal: &mut Goal) -> Limited<bool> {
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

    /// The innermost value that `term` waits for.
    fn root_of(&self, goal: &Goal, mut term: TermId) -> TermId {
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
    fn choose_split(&mut self, attempt: &mut Attempt, goal: &Goal) -> Option<TermId> {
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
    fn split(&mut self, attempt: &mut Attempt, goal: &Goal, term: TermId) -> Limited<bool> {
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
    fn solve_all(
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

    fn solve(&mut self, attempt: &mut Attempt, mut goal: Goal) -> Limited<bool> {
        // A smaller value inside a pair can be used only once it is a variable.
        let is_pair = |each: &&Variable| {
            each.is_smaller
                && matches!(self.terms.types[self.terms[each.term].ty], Shape::Prod(..))
                && !goal.split_pairs.contains(&each.term)
        };
        if let Some(pair) = goal.variables.iter().find(is_pair).map(|pair| pair.term) {
            goal.split_pairs.push(pair);
            return self.split(attempt, &goal, pair);
        } else if self.saturate(attempt, &mut goal)? {
            return Ok(true);
        }
        if goal.blocked.is_none() {
            let (sides, tools) = (
                goal.sides,
                &mut Tools {
                    terms: &mut self.terms,
                    definitions: &mut self.definitions,
                    log: &mut attempt.log,
                },
            );
            match goal.evaluator(tools).decompose(sides)?.as_deref() {
                None => goal.sides = [FALSE, TRUE],
                Some([]) => {
                    attempt.log.push(Step::Close);
                    return Ok(true);
                }
                Some(&[sides]) => goal.sides = sides,
                Some(parts) => return self.solve_all(attempt, &goal, parts),
            }
        }
        let start = attempt.log.len();
        let by_cases = (goal.blocked.is_none()
            && self.terms[goal.sides[0]].ty == self.terms.boolean)
            .then(|| {
                goal.sides
                    .into_iter()
                    .find(|&side| !self.terms.is_call(side) && !self.terms.is_constructor(side))
            })
            .flatten();
        if let Some(term) = self
            .choose_split(attempt, &goal)
            .or(by_cases)
            .filter(|_| goal.splits < Prover::MAX_SPLITS)
        {
            if self.split(attempt, &goal, term)? {
                return Ok(true);
            }
            attempt.log.truncate(start);
        }
        if goal.blocked.is_some() { Ok(false) } else { self.speculate(attempt, &goal) }
    }

    /// Proves `goal` by a new lemma.
    fn speculate(&mut self, attempt: &mut Attempt, goal: &Goal) -> Limited<bool> {
        const MAX_STUCK_CALLS: usize = 2_000;
        for term in self.terms.subterms(&goal.roots(Origin::Hypothesis)) {
            if self.terms.is_call(term)
                && self.stuck_calls.len() < MAX_STUCK_CALLS
                && !self.stuck_calls.contains(&term)
            {
                self.stuck_calls.push(term);
            }
        }
        let Some(depth) = attempt.depth.checked_sub(1) else { return Ok(false) };
        let (givens, tools) =
            (self.givens.len(), (&mut self.tests, &mut self.tester, &mut self.definitions));
        let found = conjectures(goal, &mut self.terms, &mut |claim, terms| {
            Ok(Prover::test_with(claim, givens, terms, (tools.0, tools.1, tools.2))?
                != Tested::Fails)
        })?;
        let mut tried = FxHashSet::default();
        for conjecture in found {
            let (statement, variables) =
                Statement::of(&conjecture.claim, &self.givens, &mut self.terms)?;
            if tried.len() == Prover::CONJECTURES_PER_GOAL
                || self.open.contains(&statement)
                || !tried.insert(statement.clone())
            {
                continue;
            }
            let Some(number) =
                self.lemma(&statement, depth, self.terms.meter.steps_left() as u64 / 3)?
            else {
                self.wanted.extend((self.open.len() == 1).then_some(statement));
                continue;
            };
            let original = |part: TermId| {
                conjecture
                    .forgotten
                    .iter()
                    .find(|(variable, _)| *variable == part)
                    .map(|(_, term)| *term)
            };
            let (start, claim) = (
                attempt.log.len(),
                conjecture.claim.map(|term| self.terms.replace(term, true, &original))?,
            );
            attempt.log.push(Step::Use(
                Source::Lemma(number),
                Vec::new(),
                variables
                    .into_iter()
                    .map(|variable| original(variable).unwrap_or(variable))
                    .collect(),
            ));
            let mut rest = goal.clone();
            if self.assume(attempt, &mut rest, vec![(claim, Origin::Lemma)])?
                || self.saturate(attempt, &mut rest)?
            {
                return Ok(true);
            }
            attempt.log.truncate(start);
        }
        Ok(false)
    }
}
