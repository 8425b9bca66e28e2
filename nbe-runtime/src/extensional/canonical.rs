//! Evaluating under assumptions, and reading values back as canonical forms.
//!
//! A neutral is decided at the innermost `λ` whose variable it mentions. A thunk cannot reach a
//! variable bound inside it, so what it has computed holds for as long as anything refers to it.

use super::form::{Form, Forms};
use super::search::{Search, Stop};
use crate::machine::{Cell, Client, FormId, Frame, Goal, GoalId, Origin, Outcome, Ref};
use crate::syntax::{Level, Side};

#[derive(Clone, Copy)]
pub enum Job {
    /// Evaluate a thunk in place.
    Force(Ref),
    /// Go on with an evaluation that asked about this neutral, which is now an injection.
    Resume(Ref),
    /// Overwrite a neutral with its canonical form.
    Name(Ref),
    /// The same, with the form of its argument on the stack of results.
    NameApplication(Ref),
    /// Overwrite a neutral of sum type with the injection that it is assumed to be.
    Decide(Ref),
    /// Push the canonical form of a value.
    Reify(Ref, GoalId),
    ReifyEvaluated(Ref, GoalId),
    MakePair,
    MakeInjection(Side),
    /// Apply this function to the innermost open variable, and reify the result.
    EnterBody(Ref, GoalId),
    /// Put the result into that variable's tree, and enter again if a branch is left.
    LeaveBody(Ref, GoalId),
}

/// What the collector and the memory limit must know of a search.
#[derive(Default)]
pub struct Jobs {
    pub todo: Vec<Job>,
    /// The two values being compared.
    pub compared: Vec<Ref>,
    pub form_bytes: usize,
}

impl Client for Jobs {
    const ASKS: bool = true;

    fn trace(&mut self, visit: &mut dyn FnMut(&mut Ref)) {
        use Job::*;
        self.compared.iter_mut().for_each(&mut *visit);
        for job in &mut self.todo {
            match job {
                Force(cell) | Resume(cell) | Name(cell) | NameApplication(cell) | Decide(cell) => {
                    visit(cell)
                }
                Reify(cell, _)
                | ReifyEvaluated(cell, _)
                | EnterBody(cell, _)
                | LeaveBody(cell, _) => visit(cell),
                MakePair | MakeInjection(_) => {}
            }
        }
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.todo) + self.form_bytes
    }
}

/// A neutral decided under a `λ`, and the tree for its left side once that is finished.
pub type Split = (FormId, Option<FormId>);

impl Search<'_> {
    /// Does `jobs` in order.
    pub(super) fn perform<const N: usize>(&mut self, jobs: [Job; N]) -> Result<(), Stop> {
        self.schedule(jobs);
        while !self.jobs.todo.is_empty() {
            self.jobs.form_bytes = self.forms.bytes();
            self.machine.spend(std::mem::take(&mut self.forms.work));
            self.machine.tick(&mut self.jobs)?;
            let job = self.jobs.todo.pop().expect("there is a job");
            self.step(job)?;
        }
        Ok(())
    }

    fn schedule<const N: usize>(&mut self, jobs: [Job; N]) {
        self.jobs.todo.extend(jobs.into_iter().rev());
    }

    pub(super) fn result(&mut self) -> FormId {
        self.results.pop().expect("a job has left a result")
    }

    fn produce(&mut self, form: Form) {
        self.results.push(self.forms.intern(form));
    }

    pub(super) fn unknown(&mut self, form: Form, ty: GoalId) -> Ref {
        self.machine.heap.alloc(Cell::Canonical(self.forms.intern(form), ty))
    }

    fn step(&mut self, job: Job) -> Result<(), Stop> {
        match job {
            Job::Force(value) if !matches!(self.machine.heap[value], Cell::Thunk(..)) => {}
            Job::Force(value) | Job::Resume(value) => {
                if let Job::Force(_) = job {
                    self.machine.push(Frame::Done);
                }
                if let Outcome::Asks(neutral) = self.machine.run(value, &mut self.jobs)? {
                    self.schedule([Job::Name(neutral), Job::Decide(neutral), Job::Resume(neutral)]);
                }
            }
            Job::Name(neutral) | Job::NameApplication(neutral) => self.name(neutral, job),
            Job::Decide(neutral) => self.decide(neutral)?,
            Job::Reify(value, goal) => self.reify(value, goal)?,
            Job::ReifyEvaluated(value, goal) => {
                match (self.machine.heap[value], self.goals[goal]) {
                    (Cell::Inject(side, payload, _), Goal::Sum(a, b)) => {
                        match (self.goals[a], self.goals[b]) {
                            (Goal::Unit, Goal::Unit) => self.produce(Form::Bool(side)),
                            _ => self.schedule([
                                Job::Reify(payload, side.pick(a, b)),
                                Job::MakeInjection(side),
                            ]),
                        }
                    }
                    (Cell::Canonical(form, _), _) => self.results.push(form),
                    _ => unreachable!("terms are well typed"),
                }
            }
            Job::MakePair => {
                let (second, first) = (self.result(), self.result());
                self.produce(Form::Pair(first, second));
            }
            Job::MakeInjection(side) => {
                let payload = self.result();
                self.produce(Form::Inject(side, payload));
            }
            Job::EnterBody(function, goal) => {
                let Goal::Fun(domain, codomain) = self.goals[goal] else {
                    unreachable!("a function has a function type")
                };
                let variable = self.unknown(Form::Open(self.splits.len() as u32), domain);
                let body = self.machine.suspend(function, Frame::Apply(variable));
                self.schedule([Job::Reify(body, codomain), Job::LeaveBody(function, goal)]);
            }
            Job::LeaveBody(function, goal) => self.leave_body(function, goal)?,
        }
        Ok(())
    }

    /// The jobs that make a value of positive type an injection or a canonical neutral.
    pub(super) fn inspect(value: Ref) -> [Job; 3] {
        [Job::Force(value), Job::Name(value), Job::Decide(value)]
    }

    fn reify(&mut self, value: Ref, goal: GoalId) -> Result<(), Stop> {
        match self.goals[goal] {
            _ if self.is_empty(goal) => return Err(Stop::Absurd),
            Goal::Unit => self.produce(Form::Unit),
            Goal::Prod(a, b) => {
                let [first, second] = [Side::Left, Side::Right]
                    .map(|side| self.machine.suspend(value, Frame::Project(side)));
                self.schedule([Job::Reify(first, a), Job::Reify(second, b), Job::MakePair]);
            }
            Goal::Fun(domain, _) if self.is_empty(domain) => self.produce(Form::Vacuous),
            Goal::Fun(domain, _) => {
                self.presume(domain);
                self.splits.push(Vec::new());
                self.schedule([Job::EnterBody(value, goal)]);
            }
            _ => {
                self.schedule([Job::ReifyEvaluated(value, goal)]);
                self.schedule(Search::inspect(value));
            }
        }
        Ok(())
    }

    fn name(&mut self, neutral: Ref, job: Job) {
        let Some((frame, head)) = self.machine.heap[neutral].unlink() else { return };
        let Cell::Canonical(head, ty) = self.machine.heap[head] else {
            return self.schedule([Job::Name(head), job]);
        };
        let (form, ty) = match (frame, self.goals[ty], job) {
            (Frame::Project(side), Goal::Prod(a, b), _) => {
                (Form::Project(side, head), side.pick(a, b))
            }
            (Frame::Apply(argument), Goal::Fun(domain, _), Job::Name(_)) => {
                return self
                    .schedule([Job::Reify(argument, domain), Job::NameApplication(neutral)]);
            }
            (_, Goal::Fun(_, codomain), _) => (Form::App(head, self.result()), codomain),
            _ => unreachable!("terms are well typed"),
        };
        self.machine.heap[neutral] = Cell::Canonical(self.forms.intern(form), ty);
    }

    fn decide(&mut self, value: Ref) -> Result<(), Stop> {
        let Cell::Canonical(neutral, ty) = self.machine.heap[value] else { return Ok(()) };
        let (a, b) = match self.goals[ty] {
            _ if self.is_empty(ty) => return Err(Stop::Absurd),
            Goal::Sum(a, b) => (a, b),
            _ => return Ok(()),
        };
        let forced =
            self.is_empty(a).then_some(Side::Right).or(self.is_empty(b).then_some(Side::Left));
        let side = match (self.forms.level(neutral), forced) {
            (Level(0), _) => self.assume(neutral, forced, [a, b]),
            (_, Some(side)) => side,
            (Level(level), None) => {
                self.presume(a);
                self.presume(b);
                *self.sides.entry(neutral).or_insert_with(|| {
                    self.splits[level as usize - 1].push((neutral, None));
                    Side::Left
                })
            }
        };
        let payload = match self.goals[side.pick(a, b)] {
            Goal::Unit => Ref::NIL,
            _ => self.unknown(Form::Payload(side, neutral), side.pick(a, b)),
        };
        self.machine.heap[value] = Cell::Inject(side, payload, Origin::NONE);
        Ok(())
    }

    fn leave_body(&mut self, function: Ref, goal: GoalId) -> Result<(), Stop> {
        let mut tree = self.result();
        let level = Level(self.splits.len() as u32);
        // Paying may collect garbage, which must see `function`.
        self.schedule([Job::EnterBody(function, goal)]);
        let Search { machine, jobs, forms, splits, sides, .. } = self;
        let mut pay = |forms: &mut Forms| {
            jobs.form_bytes = forms.bytes();
            machine.spend(std::mem::take(&mut forms.work));
            machine.tick(jobs)
        };
        let own = splits.last_mut().expect("a body is open");
        while let Some((neutral, left)) = own.pop() {
            let Some(left) = left else {
                own.push((neutral, Some(tree)));
                sides.insert(neutral, Side::Right);
                return Ok(());
            };
            sides.remove(&neutral);
            tree = forms.test([neutral, left, tree], &mut pay)?;
        }
        self.results.push(forms.lambda(level, tree, &mut pay)?);
        self.splits.pop();
        self.jobs.todo.pop();
        Ok(())
    }
}
