//! The paper's reification `↓`, as a loop over tasks that writes the normal form in prefix order.

use crate::limits::{LimitExceeded, Limits};
use crate::machine::{
    Cell, Client, Frame, Goal, GoalId, Goals, Machine, Origin, Outcome, Plan, Ref,
};
use crate::syntax::{Calculus, Judgement, Level, Op, Side, Word};

/// A subterm of the normal form that is still to be written.
#[derive(Clone, Copy)]
pub struct Task {
    pub phase: Phase,
    pub goal: GoalId,
    pub depth: Level,
    pub value: Ref,
    /// Eliminations, innermost first, that wait for `value`. They come from around a stuck `case`
    /// or `bind`, and each of its branches continues with them: these are the π laws.
    pub pending: Ref,
}

#[derive(Clone, Copy)]
pub enum Phase {
    Reify,
    /// CBPV writes all its `λ` and `<,>` before it splits a variable. These steps wait, last first.
    Deferred(Ref),
    /// Follow a plan, with the parts of a value built so far.
    Reflect {
        plan: Ref,
        parts: Ref,
    },
    /// One arm of a stuck `case` of STLC, with its payload's type.
    Arm(Side, GoalId),
    /// The pattern of a stuck `abort`.
    Absurd,
}

/// The tasks, where the collector can find them.
pub struct Agenda {
    pub current: Task,
    pub later: Vec<Task>,
}

impl Client for Agenda {
    const ASKS: bool = false;

    fn trace(&mut self, visit: &mut dyn FnMut(&mut Ref)) {
        for task in self.later.iter_mut().chain([&mut self.current]) {
            visit(&mut task.value);
            visit(&mut task.pending);
            match &mut task.phase {
                Phase::Deferred(plan) => visit(plan),
                Phase::Reflect { plan, parts } => [plan, parts].into_iter().for_each(&mut *visit),
                Phase::Reify | Phase::Arm(..) | Phase::Absurd => {}
            }
        }
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.later)
    }
}

pub struct ReadBack {
    pub machine: Machine,
    pub(super) calculus: Calculus,
    pub(super) goals: Goals,
    pub(super) agenda: Agenda,
    pub(super) keeps_names: bool,
    /// Whether the newest task is always the next, so that the machine may stream.
    is_in_order: bool,
    /// What the machine's last stream left unwritten.
    waiting: Vec<Ref>,
    /// The eliminations of the stuck value at hand, outermost first.
    spine: Vec<Frame>,
    /// Those that make up its neutral, innermost first, with the types of their arguments.
    neutral: Vec<(Frame, GoalId)>,
}

pub type Step<T = ()> = Result<T, LimitExceeded>;

impl ReadBack {
    pub fn new(term: &Judgement, limits: &Limits, keeps_names: bool) -> Step<ReadBack> {
        let mut machine = Machine::new(limits);
        let mut goals = Goals::default();
        let thunk = machine.load(&term.expr, term.depth());
        let current = Task {
            phase: Phase::Reify,
            goal: goals.add(&term.ty),
            depth: Level(0),
            value: machine.heap.alloc(thunk),
            pending: Ref::NIL,
        };
        let mut read_back = ReadBack {
            machine,
            calculus: term.calculus,
            goals,
            agenda: Agenda { current, later: Vec::new() },
            keeps_names,
            is_in_order: false,
            waiting: Vec::new(),
            spine: Vec::new(),
            neutral: Vec::new(),
        };
        for ty in term.context_types() {
            let ty = read_back.goals.add(ty);
            let variable = read_back.fresh(ty, Origin::NONE);
            read_back.supply(variable, ty)?;
        }
        read_back.agenda.later.push(read_back.agenda.current);
        Ok(read_back)
    }

    /// Does the newest tasks, which writes the normal form in prefix order, until the output has
    /// `words` words.
    pub fn depth_first(&mut self, words: usize) -> Step {
        self.is_in_order = true;
        while self.machine.output.len() < words
            && let Some(task) = self.agenda.later.pop()
        {
            self.perform(task)?;
        }
        Ok(())
    }

    /// Does task `number` out of turn, unless it takes more than `steps` or exceeds a limit.
    pub fn attempt(&mut self, number: usize, steps: u64) -> bool {
        let limit = self.machine.allow(steps);
        let outcome = self.perform(self.agenda.later[number]);
        self.machine.abandon(limit);
        outcome.is_ok()
    }

    #[inline(always)]
    fn perform(&mut self, task: Task) -> Step {
        self.agenda.current = task;
        // A task takes about as long as two steps of the machine.
        self.machine.spend(1);
        self.machine.tick(&mut self.agenda)?;
        match task.phase {
            Phase::Reify | Phase::Deferred(_) => return self.reify(),
            Phase::Reflect { .. } => return self.reflect(),
            Phase::Absurd => self.emit(Op::Branch0),
            Phase::Arm(side, payload) => {
                if side == Side::Left {
                    self.emit(Op::Branch2);
                }
                let payload = self.bind(Op::Hyp, payload);
                let value = self.machine.heap.alloc(Cell::Inject(side, payload, Origin::NONE));
                self.schedule(Task { phase: Phase::Reify, value, ..self.agenda.current });
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn emit(&mut self, op: Op) {
        self.machine.output.push(Word::plain(op));
    }

    #[inline(always)]
    pub(super) fn emit_variable(&mut self, op: Op, level: Level) {
        self.machine.output.push(Word::variable(op, level.index_at(self.agenda.current.depth)));
    }

    #[inline(always)]
    pub(super) fn schedule(&mut self, task: Task) {
        self.agenda.later.push(task);
    }

    #[inline(always)]
    fn schedule_reify(&mut self, value: Ref, goal: GoalId) {
        let depth = self.agenda.current.depth;
        self.schedule(Task { phase: Phase::Reify, goal, depth, value, pending: Ref::NIL });
    }

    /// Evaluates the current value, and eliminates it by `frame` if there is one.
    #[inline(always)]
    pub(super) fn eliminate(&mut self, frame: Option<Frame>) -> Step {
        self.machine.push(Frame::Done);
        frame.into_iter().for_each(|frame| self.machine.push(frame));
        let value = self.agenda.current.value;
        let (Outcome::Value(value) | Outcome::Asks(value)) =
            self.machine.run(value, &mut self.agenda)?;
        self.agenda.current.value = value;
        Ok(())
    }

    #[inline(always)]
    fn force(&mut self) -> Step<Cell> {
        if let Cell::Thunk(..) = self.machine.heap[self.agenda.current.value] {
            self.eliminate(None)?;
        }
        Ok(self.machine.heap[self.agenda.current.value])
    }

    /// Evaluates the current value through the pending eliminations, until one gets stuck.
    #[inline(always)]
    fn settle(&mut self) -> Step<Cell> {
        loop {
            let cell = self.force()?;
            let task = &mut self.agenda.current;
            if task.pending == Ref::NIL || cell.is_stuck() {
                return Ok(cell);
            }
            let (frame, rest) = self.machine.heap[task.pending].unlink().expect("a list of frames");
            task.pending = rest;
            match frame {
                Frame::Apply(argument) => self.apply(argument)?,
                _ => self.eliminate(Some(frame))?,
            }
        }
    }

    /// Applies the current value, which is evaluated or has no name to offer.
    pub(super) fn apply(&mut self, argument: Ref) -> Step {
        self.machine.christen(self.agenda.current.value, argument);
        self.eliminate(Some(Frame::Apply(argument)))
    }

    #[inline(always)]
    fn reify(&mut self) -> Step {
        let Task { goal, phase, pending, .. } = self.agenda.current;
        match self.goals[goal] {
            Goal::Unit => self.emit(Op::Unit),
            Goal::Top => self.emit(Op::Top),
            Goal::Fun(domain, codomain) => {
                self.force()?;
                self.emit(Op::Abs);
                self.agenda.current.goal = codomain;
                self.abstract_over(domain)?;
            }
            Goal::Prod(first, second) => self.reify_pair(Op::Pair, first, second)?,
            Goal::With(first, second) => self.reify_pair(Op::Record, first, second)?,
            Goal::Thunk(negative) => {
                self.emit(Op::Thunk);
                self.schedule_reify(self.agenda.current.value, negative);
            }
            _ if let Phase::Deferred(steps) = phase => self.begin_splitting(steps),
            Goal::Atom(_) if pending == Ref::NIL => self.reify_atom()?,
            base => match (self.settle()?, base) {
                (Cell::Inject(side, payload, _), Goal::Sum(left, right)) => {
                    self.emit(side.injection());
                    self.schedule_reify(payload, side.pick(left, right));
                }
                (Cell::Ret(value), Goal::Comp(positive)) => {
                    self.emit(Op::Ret);
                    self.schedule_reify(value, positive);
                }
                _ => self.reify_stuck(),
            },
        }
        Ok(())
    }

    fn reify_atom(&mut self) -> Step {
        if self.is_in_order {
            let Task { value, depth, goal, .. } = self.agenda.current;
            self.machine.stream(value, depth, &mut self.waiting);
            let Some(stopped_at) = self.waiting.pop() else { return Ok(()) };
            self.agenda.current.value = stopped_at;
            // Read-back is the same at every atom, so this goal serves for them all.
            let task = |value| Task { phase: Phase::Reify, goal, depth, value, pending: Ref::NIL };
            self.agenda.later.extend(self.waiting.drain(..).map(task));
        }
        self.force()?;
        self.reify_stuck();
        Ok(())
    }

    fn reify_pair(&mut self, op: Op, first: GoalId, second: GoalId) -> Step {
        let cell = self.force()?;
        self.emit(op);
        for (side, goal) in [(Side::Right, second), (Side::Left, first)] {
            let (task, heap) = (self.agenda.current, &mut self.machine.heap);
            let (phase, value) = match (task.phase, cell) {
                (Phase::Deferred(steps), _) => (
                    Phase::Deferred(heap.alloc(Cell::Plan(Plan::Project(side), steps))),
                    task.value,
                ),
                (_, Cell::Pair(first, second, _)) => (Phase::Reify, side.pick(first, second)),
                _ => (Phase::Reify, heap.alloc(Cell::Projected(task.value, side))),
            };
            self.schedule(Task { phase, goal, value, ..task });
        }
        Ok(())
    }

    /// Writes the longest neutral at the head of the current value. If that has a type with
    /// cases, the remaining eliminations move into its branches.
    fn reify_stuck(&mut self) {
        let Task { value: mut head, mut pending, .. } = self.agenda.current;
        let heap = &mut self.machine.heap;
        while let Some((frame, inner)) = heap[head].unlink() {
            self.spine.push(frame);
            head = inner;
        }
        let Cell::Var { level, mut ty, .. } = heap[head] else {
            unreachable!("terms are well typed")
        };
        let steps = self.spine.len();
        let is_forced = matches!(self.goals[ty], Goal::Thunk(_));
        loop {
            let (first, second) = match self.goals[ty] {
                Goal::Thunk(negative) => {
                    ty = negative;
                    continue;
                }
                Goal::Fun(a, b) | Goal::Prod(a, b) | Goal::With(a, b) => (a, b),
                _ => break,
            };
            let frame = self.spine.pop().unwrap_or_else(|| {
                let (frame, rest) = heap[pending].unlink().expect("neutrals end at a base type");
                pending = rest;
                frame
            });
            self.neutral.push((frame, first));
            ty = if let Frame::Project(Side::Left) = frame { first } else { second };
        }
        for frame in self.spine.drain(..) {
            pending = heap.alloc(Cell::link(frame, pending));
        }
        self.machine.spend(steps + self.neutral.len());

        let branch = Task { value: Ref::NIL, pending, ..self.agenda.current };
        match self.goals[ty] {
            Goal::Sum(left, right) => {
                self.emit(Op::Match);
                self.schedule(Task { phase: Phase::Arm(Side::Right, right), ..branch });
                self.schedule(Task { phase: Phase::Arm(Side::Left, left), ..branch });
            }
            Goal::Void => {
                self.emit(Op::Match);
                self.schedule(Task { phase: Phase::Absurd, pending: Ref::NIL, ..branch });
            }
            Goal::Comp(positive) => {
                self.emit(Op::Bind);
                let plan = self.plan([Plan::Match(positive), Plan::Return], Ref::NIL);
                self.schedule(Task { phase: Phase::Reflect { plan, parts: Ref::NIL }, ..branch });
            }
            _ => {}
        }
        while let Some((frame, goal)) = self.neutral.pop() {
            match frame {
                Frame::Apply(argument) => {
                    self.emit(Op::App);
                    self.schedule_reify(argument, goal);
                }
                Frame::Project(side) => self.emit(side.projection()),
                _ => unreachable!("terms are well typed"),
            }
        }
        match (is_forced, self.calculus) {
            (false, _) => self.emit_variable(Op::Var, level),
            (true, Calculus::Polarized) => self.emit_variable(Op::NegVar, level),
            (true, _) => {
                self.emit(Op::Force);
                self.emit_variable(Op::Var, level);
            }
        }
    }
}
