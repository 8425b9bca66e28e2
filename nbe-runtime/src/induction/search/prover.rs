//! Looking for the proof of one statement: choosing the induction, and the lemmas to conjecture.

use super::evaluate::{Definitions, Move};
use super::generalize::conjectures;
use super::goal::{Goal, Origin, Tools, Variable};
use super::rule::Rule;
use super::statement::{Claim, Statement};
use super::terms::{FALSE, TRUE, TermId, Terms};
use super::testing::{Tested, Tester};
use crate::induction::checker::Checker;
use crate::induction::proof::{Source, Step};
use crate::limits::{LimitExceeded, Limited};
use crate::syntax::{Function, Op, Shape, TypeRef};
use rustc_hash::{FxHashMap, FxHashSet};

/// How one statement was proved.
pub struct Found {
    pub measure: Option<usize>,
    pub moves: Vec<Move>,
}

/// One try at a statement.
pub struct Attempt {
    pub hypothesis: Rule,
    pub measure: Option<usize>,
    /// How many levels of lemmas it may conjecture.
    pub depth: usize,
    /// Whether a call that waits for another splits on that call, or on the variable that holds both up.
    pub splits_calls: bool,
    pub has_met_choice: bool,
    /// `List::len`, if lists may be taken to be short.
    pub length: Option<Function>,
    pub log: Vec<Move>,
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
    pub checker: Checker,
    /// What the solver has answered about each Boolean term that it was asked to prove.
    pub obvious: FxHashMap<TermId, bool>,
}

impl Prover {
    const CONJECTURES_PER_GOAL: usize = 4;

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

    pub(super) fn assume(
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

    pub(super) fn solve(&mut self, attempt: &mut Attempt, mut goal: Goal) -> Limited<bool> {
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
