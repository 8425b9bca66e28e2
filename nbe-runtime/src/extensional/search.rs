//! The search for assumptions under which two terms differ.
//!
//! A run takes a type to be inhabited unless the assumptions make it empty. That can only hide an
//! equality, never invent one. So emptiness is looked into only when a run finds a difference.

use super::canonical::{Job, Jobs, Split};
use super::emptiness::{Assignment, inhabitation, satisfy, undecided_atom};
use super::form::{Form, Forms};
use crate::limits::{LimitExceeded, Limits};
use crate::machine::{AtomId, Cell, FormId, Frame, Goal, GoalId, Goals, Machine, Ref};
use crate::syntax::{Judgement, NameId, Side};
use rustc_hash::FxHashMap;

/// Something that the search answers one way, and then the other.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Question {
    Neutral(FormId),
    /// Which component to look at, in the pair that this many steps lead to.
    Component(usize),
    /// Left says that it has elements.
    Atom(AtomId),
}

/// Why a run ended early.
pub enum Stop {
    Limit(LimitExceeded),
    /// It produced an element of an empty type.
    Absurd,
}

impl From<LimitExceeded> for Stop {
    fn from(limit: LimitExceeded) -> Stop {
        Stop::Limit(limit)
    }
}

/// One step from the terms towards the place where they are compared.
#[derive(Clone, Copy)]
pub enum Observation {
    Argument(NameId),
    Component(Side),
    Payload(Side),
}

pub struct Assumption {
    pub neutral: FormId,
    pub side: Side,
    pub payloads: [GoalId; 2],
    pub name: NameId,
}

/// What one run has relied on.
#[derive(Default)]
pub struct Run {
    pub path: Vec<Observation>,
    pub assumptions: Vec<Assumption>,
    /// The types of which this run was given an element.
    required: Vec<GoalId>,
    /// The types that it took to be inhabited.
    presumed: Vec<GoalId>,
    hypotheses: u32,
}

pub struct Difference {
    /// The type at which [`Jobs::compared`] differ.
    pub goal: GoalId,
    /// An atom that this leaves open has elements.
    pub atoms: Assignment,
}

pub struct Search<'a> {
    pub(super) term: &'a Judgement,
    pub(super) machine: Machine,
    pub(super) goals: Goals,
    pub(super) forms: Forms,
    pub(super) jobs: Jobs,
    pub(super) results: Vec<FormId>,
    /// For each open `λ`, the neutrals decided there.
    pub(super) splits: Vec<Vec<Split>>,
    pub(super) sides: FxHashMap<FormId, Side>,
    pub(super) run: Run,
    programs: [Cell; 2],
    context: Vec<GoalId>,
    goal: GoalId,
    /// The questions answered so far, oldest first.
    trail: Vec<Question>,
    /// Each answer, and the last run that used it.
    answers: FxHashMap<Question, (Side, u64)>,
    runs: u64,
    atoms: Assignment,
    inhabited: Vec<Option<bool>>,
}

impl<'a> Search<'a> {
    pub fn new(left: &'a Judgement, right: &Judgement, limits: &Limits) -> Search<'a> {
        let (mut machine, mut goals) = (Machine::new(limits), Goals::default());
        let programs = [left, right].map(|term| machine.load(&term.expr, term.depth()));
        let context = left.context_types().map(|ty| goals.add(ty)).collect();
        let goal = goals.add(&left.ty);
        let (atoms, inhabited) = (vec![None; goals.atoms.len()], inhabitation(&goals, |_| None));
        let (forms, jobs, results, splits, sides, run, trail, answers, runs) = Default::default();
        Search {
            term: left,
            machine,
            goals,
            forms,
            jobs,
            results,
            splits,
            sides,
            run,
            programs,
            context,
            goal,
            trail,
            answers,
            runs,
            atoms,
            inhabited,
        }
    }

    pub fn difference(&mut self) -> Result<Option<Difference>, LimitExceeded> {
        if self.is_vacuous()? {
            return Ok(None);
        }
        loop {
            let differs_at = match self.compare() {
                Ok(None) if self.backtrack() => continue,
                Ok(None) => return Ok(None),
                Ok(goal) => goal,
                Err(Stop::Absurd) => None,
                Err(Stop::Limit(limit)) => return Err(limit),
            };
            let required = std::mem::take(&mut self.run.required);
            let Some(atoms) = self.model_of(&required)? else {
                if self.backtrack() { continue } else { return Ok(None) }
            };
            let model = inhabitation(&self.goals, |atom| atoms[atom.0 as usize].or(Some(true)));
            match self.run.presumed.iter().find(|goal| model[goal.0 as usize] == Some(false)) {
                Some(&doubtful) => {
                    let atom = undecided_atom(&self.goals, &self.inhabited, doubtful);
                    self.answer(Question::Atom(atom));
                    self.assign(atom, Some(true));
                }
                None => {
                    let goal = differs_at.expect("a run that has a model is not absurd");
                    return Ok(Some(Difference { goal, atoms }));
                }
            }
        }
    }

    /// Whether the context and the leading arguments cannot all be given.
    fn is_vacuous(&mut self) -> Result<bool, LimitExceeded> {
        let (mut required, mut goal) = (self.context.clone(), self.goal);
        while let Goal::Fun(domain, codomain) = self.goals[goal] {
            required.push(domain);
            goal = codomain;
        }
        Ok(self.model_of(&required)?.is_none())
    }

    fn model_of(&mut self, required: &[GoalId]) -> Result<Option<Assignment>, LimitExceeded> {
        satisfy(&self.goals, &self.atoms, required, |steps| {
            self.machine.spend(steps);
            self.machine.tick(&mut self.jobs)
        })
    }

    fn assign(&mut self, atom: AtomId, inhabited: Option<bool>) {
        self.atoms[atom.0 as usize] = inhabited;
        self.machine.spend(self.inhabited.len());
        self.inhabited = inhabitation(&self.goals, |atom| self.atoms[atom.0 as usize]);
    }

    /// From now on, assumptions follow the model in which a difference was found.
    pub(super) fn adopt(&mut self, atoms: &Assignment) {
        self.inhabited = inhabitation(&self.goals, |atom| atoms[atom.0 as usize].or(Some(true)));
    }

    /// Moves to the next answers not yet tried, if there are any.
    fn backtrack(&mut self) -> bool {
        while let Some(&question) = self.trail.last() {
            let has_other =
                self.answers.remove(&question).is_some_and(|(side, _)| side == Side::Left);
            if let Question::Atom(atom) = question {
                self.assign(atom, has_other.then_some(false));
            }
            if has_other {
                self.answers.insert(question, (Side::Right, 0));
                return true;
            }
            self.trail.pop();
        }
        false
    }

    /// Also says whether this run asks for the first time.
    fn answer(&mut self, question: Question) -> (Side, bool) {
        const LOOKUP_STEPS: usize = 8;
        self.machine.spend(LOOKUP_STEPS);
        let (side, last_run) = self.answers.entry(question).or_insert_with(|| {
            self.trail.push(question);
            (Side::Left, 0)
        });
        (*side, std::mem::replace(last_run, self.runs) != self.runs)
    }

    /// The side of a neutral that mentions no open variable.
    pub(super) fn assume(
        &mut self,
        neutral: FormId,
        forced: Option<Side>,
        payloads: [GoalId; 2],
    ) -> Side {
        let used = |search: &Search<'_>| {
            search.run.assumptions.iter().rev().find(|a| a.neutral == neutral).map(|a| a.side)
        };
        let (side, is_new) = match forced {
            Some(side) => (side, used(self).is_none()),
            None => self.answer(Question::Neutral(neutral)),
        };
        if is_new {
            self.run.required.push(payloads[side as usize]);
            let name = self.machine.payload_name(side);
            self.run.assumptions.push(Assumption { neutral, side, payloads, name });
        }
        side
    }

    pub(super) fn is_empty(&self, goal: GoalId) -> bool {
        self.inhabited[goal.0 as usize] == Some(false)
    }

    pub(super) fn presume(&mut self, goal: GoalId) {
        if self.inhabited[goal.0 as usize].is_none()
            && !self.run.presumed.iter().rev().take(64).any(|&g| g == goal)
        {
            self.run.presumed.push(goal);
        }
    }

    fn eliminate_both(&mut self, frame: Frame) {
        for value in &mut self.jobs.compared {
            *value = self.machine.suspend(*value, frame);
        }
    }

    /// Applies both terms to a new hypothesis.
    fn suppose(&mut self, ty: GoalId) {
        self.run.required.push(ty);
        let hypothesis = self.unknown(Form::Hypothesis(self.run.hypotheses), ty);
        self.run.hypotheses += 1;
        self.eliminate_both(Frame::Apply(hypothesis));
    }

    fn restart(&mut self) {
        self.runs += 1;
        self.machine.reset();
        self.jobs.todo.clear();
        self.results.clear();
        self.splits.clear();
        self.sides.clear();
        self.run = Run::default();
        self.jobs.compared = self.programs.map(|program| self.machine.heap.alloc(program)).into();
        for entry in 0..self.context.len() {
            self.suppose(self.context[entry]);
        }
    }

    /// One run, along one path into the terms. Returns the type at which they differ, if they do.
    fn compare(&mut self) -> Result<Option<GoalId>, Stop> {
        self.restart();
        let mut goal = self.goal;
        loop {
            let observation = match self.goals[goal] {
                Goal::Unit => return Ok(None),
                Goal::Fun(domain, codomain) => {
                    let values = self.both(|value| [Job::Force(value)])?;
                    let [left, right] = values.map(|function| self.machine.parameter(function));
                    self.suppose(domain);
                    goal = codomain;
                    Observation::Argument(if left == NameId::ANONYMOUS { right } else { left })
                }
                Goal::Prod(a, b) => {
                    let (side, _) = self.answer(Question::Component(self.run.path.len()));
                    self.eliminate_both(Frame::Project(side));
                    goal = side.pick(a, b);
                    Observation::Component(side)
                }
                positive => match (
                    self.both(Search::inspect)?.map(|value| self.machine.heap[value]),
                    positive,
                ) {
                    (
                        [Cell::Inject(side, left, _), Cell::Inject(other, right, _)],
                        Goal::Sum(a, b),
                    ) if side == other => {
                        self.jobs.compared.copy_from_slice(&[left, right]);
                        goal = side.pick(a, b);
                        Observation::Payload(side)
                    }
                    ([Cell::Canonical(left, _), Cell::Canonical(right, _)], _) if left == right => {
                        return Ok(None);
                    }
                    _ => return Ok(Some(goal)),
                },
            };
            self.run.path.push(observation);
        }
    }

    fn both<const N: usize>(&mut self, jobs: fn(Ref) -> [Job; N]) -> Result<[Ref; 2], Stop> {
        self.perform(jobs(self.jobs.compared[0]))?;
        self.perform(jobs(self.jobs.compared[1]))?;
        Ok([self.jobs.compared[0], self.jobs.compared[1]])
    }
}
