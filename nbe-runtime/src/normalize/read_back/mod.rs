//! Read-back: turning a value of the machine into a normal form, guided by its type.
//!
//! This is the paper's reification `↓`. At a function type it applies the value to a new variable, and at
//! a pair type it takes both parts. It is a loop over tasks, which writes the normal form in prefix order.

mod reflect;

use super::shortcuts::Shortcuts;
use super::splitting::{Splitting, have_values};
use super::task::{Agenda, Phase, Task};
use crate::limits::{Limited, Limits};
use crate::machine::{Cell, Frame, Machine, Origin, Plan, Ref};
use crate::primitive::{Binary, Primitive, Sort};
use crate::syntax::{Calculus, Family, Function, Judgement, Level, Op, Side, Word};
use crate::syntax::{Shape, TypeRef, TypeTable};
use rustc_hash::FxHashMap;

pub struct ReadBack {
    pub machine: Machine,
    calculus: Calculus,
    table: TypeTable,
    /// The types of what a primitive takes and gives. Read-back is the same at every atom, so one serves.
    atom: TypeRef,
    boolean: TypeRef,
    /// For each type, its unrolled form if it is recursive; and the type of each recursive function.
    unrolled: Vec<TypeRef>,
    functions: FxHashMap<Function, TypeRef>,
    pub agenda: Agenda,
    splitting: Splitting,
    have_values: Vec<bool>,
    /// The key of a variable that was left whole, and has been looked at. Read-back stops there.
    pub looked_at: Option<Origin>,
    /// Whether the newest task is always the next, so that the machine may stream.
    is_in_order: bool,
    /// What the machine's last stream left unwritten.
    waiting: Vec<Ref>,
    /// The eliminations of the stuck value at hand, outermost first.
    spine: Vec<Frame>,
    /// Those that make up its neutral, innermost first.
    neutral: Vec<Elimination>,
}

/// One step from the head of a neutral outwards.
enum Elimination {
    /// With the type of the argument.
    Apply(Ref, TypeRef),
    Project(Side),
    Unfold(Family),
}

impl ReadBack {
    pub fn new(
        term: &Judgement,
        limits: &Limits,
        splitting: Splitting,
        keeps_names: bool,
    ) -> Limited<ReadBack> {
        let mut machine = Machine::new(limits);
        machine.names_binders = keeps_names;
        let mut table = TypeTable::default();
        let context: Vec<_> = term.context_types().map(|ty| table.add(ty)).collect();
        let thunk = machine.load(&term.expr, term.depth());
        let current = Task {
            phase: Phase::Reify,
            goal: table.add(&term.ty),
            depth: Level(0),
            roots: 0,
            value: machine.heap.alloc(thunk),
            pending: Ref::NIL,
        };
        let (atom, unit) =
            (table.intern(Shape::Atom(Default::default())), table.intern(Shape::Unit));
        let boolean = table.intern(Shape::Sum(unit, unit));
        let functions = machine
            .functions()
            .into_iter()
            .map(|function| (function, table.add(function.ty())))
            .collect();
        let mut read_back = ReadBack {
            functions,
            unrolled: table.unroll_all(),
            atom,
            boolean,
            machine,
            calculus: term.calculus,
            have_values: have_values(&table),
            table,
            agenda: Agenda { current, later: Vec::new(), shortcuts: Shortcuts::default() },
            splitting,
            looked_at: None,
            is_in_order: false,
            waiting: Vec::new(),
            spine: Vec::new(),
            neutral: Vec::new(),
        };
        for ty in context {
            let origin = read_back.origin(None, Origin::NONE);
            let variable = read_back.fresh(ty, origin);
            read_back.supply(variable, ty)?;
        }
        read_back.agenda.later.push(read_back.agenda.current);
        Ok(read_back)
    }

    /// Does the newest tasks, which writes the normal form in prefix order, until the output has
    /// `words` words.
    pub fn depth_first(&mut self, words: usize) -> Limited {
        self.is_in_order = true;
        while self.machine.output.len() < words
            && self.looked_at.is_none()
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
        self.agenda.shortcuts.finish(None);
        outcome.is_ok()
    }

    #[inline(always)]
    fn perform(&mut self, task: Task) -> Limited {
        self.agenda.current = task;
        // A task takes about as long as two steps of the machine.
        self.machine.spend(1);
        self.machine.tick(&mut self.agenda)?;
        match task.phase {
            Phase::Reify | Phase::Deferred(_) => return self.reify(),
            Phase::Reflect { .. } => return self.reflect(),
            Phase::Absurd => self.emit(Op::Branch0),
            Phase::Arms(left, right) => {
                self.emit(Op::Branch2);
                self.schedule(Task { phase: Phase::RightArm(right), ..self.agenda.current });
                self.begin_arm(Side::Left, left);
            }
            Phase::RightArm(payload) => self.begin_arm(Side::Right, payload),
        }
        Ok(())
    }

    fn begin_arm(&mut self, side: Side, payload: TypeRef) {
        let payload = self.bind(Op::Hyp, payload, None);
        let value = self.machine.heap.alloc(Cell::Inject(side, payload, Origin::NONE));
        self.schedule(Task { phase: Phase::Reify, value, ..self.agenda.current });
    }

    #[inline(always)]
    fn emit(&mut self, op: Op) {
        self.machine.output.push(Word::plain(op));
    }

    #[inline(always)]
    fn emit_variable(&mut self, op: Op, level: Level) {
        self.machine.output.push(Word::variable(op, level.index_at(self.agenda.current.depth)));
    }

    #[inline(always)]
    fn schedule(&mut self, task: Task) {
        self.agenda.later.push(task);
    }

    #[inline(always)]
    fn schedule_reify(&mut self, value: Ref, goal: TypeRef) {
        self.schedule(Task {
            phase: Phase::Reify,
            goal,
            value,
            pending: Ref::NIL,
            ..self.agenda.current
        });
    }

    /// Evaluates the current value, and eliminates it by `frame` if there is one.
    #[inline(always)]
    fn eliminate(&mut self, frame: Option<Frame>) -> Limited {
        // Holding on to the value would keep alive all that its evaluation goes through.
        let value = std::mem::replace(&mut self.agenda.current.value, Ref::NIL);
        self.agenda.current.value = self.machine.run(value, frame, &mut self.agenda)?;
        Ok(())
    }

    #[inline(always)]
    fn force(&mut self) -> Limited<Cell> {
        if self.machine.heap[self.agenda.current.value].is_thunk() {
            self.eliminate(None)?;
        }
        Ok(self.machine.heap[self.agenda.current.value])
    }

    /// Evaluates the current value through the pending eliminations, until one gets stuck.
    #[inline(always)]
    fn settle(&mut self) -> Limited<Cell> {
        /// The first few eliminations may name a binder, and are too few to be worth remembering.
        const ALWAYS_RUN: usize = 8;
        let mut passed = 0;
        loop {
            let cell = self.force()?;
            let (task, heap) = (&mut self.agenda.current, &mut self.machine.heap);
            // A call that a `case` has been moved out of must see the neutral that is now its guard.
            let may_be_guard = || {
                !self.functions.is_empty()
                    && heap.is_neutral(task.value)
                    && !matches!(heap[task.pending], Cell::Matched(..))
            };
            if task.pending == Ref::NIL || (cell.is_stuck() && !may_be_guard()) {
                self.agenda.shortcuts.finish(Some([task.value, task.pending]));
                return Ok(cell);
            }
            passed += 1;
            if let Cell::Inject(side, payload, _) = cell
                && passed > ALWAYS_RUN
                && (payload == Ref::NIL
                    || matches!(heap[payload], Cell::Var { ty, .. } if self.table[ty] == Shape::Unit))
                && let Some(end) = self.agenda.shortcuts.pass(heap.note(task.pending), side)
            {
                [task.value, task.pending] = end;
                continue;
            }
            let (frame, rest) = self.machine.heap[task.pending].unlink().expect("a list of frames");
            task.pending = rest;
            match frame {
                Frame::Apply(argument) => self.apply(argument)?,
                Frame::Guard(guard, env) => {
                    task.value = self.machine.call_with(guard, env, task.value)
                }
                _ => self.eliminate(Some(frame))?,
            }
        }
    }

    /// Applies the current value, which is evaluated or has no name to offer.
    fn apply(&mut self, argument: Ref) -> Limited {
        self.machine.name_binder(self.agenda.current.value, argument);
        self.eliminate(Some(Frame::Apply(argument)))
    }

    #[inline(always)]
    fn reify(&mut self) -> Limited {
        let Task { goal, phase, pending, .. } = self.agenda.current;
        let is_whole =
            matches!(phase, Phase::Reify) && pending == Ref::NIL && self.machine.repeats.is_on;
        let may_link = is_whole
            && matches!(
                self.table[goal],
                Shape::Fun(..)
                    | Shape::Prod(..)
                    | Shape::With(..)
                    | Shape::Sum(..)
                    | Shape::Comp(_)
                    | Shape::Rec(..)
            );
        if may_link && self.is_repeat(Some(goal))? {
            return Ok(());
        }
        match self.table[goal] {
            Shape::Unit => self.emit(Op::Unit),
            Shape::Top => self.emit(Op::Top),
            Shape::Fun(domain, codomain) => {
                self.force()?;
                self.emit(Op::Abs);
                self.agenda.current.goal = codomain;
                self.abstract_over(domain)?;
            }
            Shape::Prod(first, second) => self.reify_pair(Op::Pair, first, second)?,
            Shape::With(first, second) => self.reify_pair(Op::Record, first, second)?,
            Shape::Thunk(negative) => {
                self.emit(Op::Thunk);
                self.schedule_reify(self.agenda.current.value, negative);
            }
            _ if let Phase::Deferred(steps) = phase => self.begin_splitting(steps),
            Shape::Atom(_) if pending == Ref::NIL => self.reify_atom()?,
            _ => match (self.settle()?, &self.table[goal]) {
                (Cell::Inject(side, payload, _), &Shape::Sum(left, right)) => {
                    self.emit(side.injection());
                    self.schedule_reify(payload, side.pick(left, right));
                }
                (Cell::Inject(side, payload, _), &Shape::Rec(family, _)) => {
                    self.emit(Op::Fold(family));
                    self.emit(side.injection());
                    self.schedule_reify(
                        payload,
                        self.table.part(self.unrolled[goal.at()], side as usize),
                    );
                }
                (Cell::Pair(..), &Shape::Rec(family, _)) => {
                    self.emit(Op::Fold(family));
                    let [first, second] =
                        [0, 1].map(|n| self.table.part(self.unrolled[goal.at()], n));
                    self.reify_pair(Op::Pair, first, second)?;
                }
                (Cell::Ret(value), &Shape::Comp(positive)) => {
                    self.emit(Op::Ret);
                    self.schedule_reify(value, positive);
                }
                _ => self.reify_stuck(),
            },
        }
        Ok(())
    }

    /// Writes a link if the current value has been written before.
    fn is_repeat(&mut self, goal: Option<TypeRef>) -> Limited<bool> {
        let is_small = match self.force()? {
            Cell::Var { .. } | Cell::Number(..) => true,
            Cell::Inject(_, payload, _) => {
                payload == Ref::NIL || matches!(self.machine.heap[payload], Cell::Var { .. })
            }
            _ => false,
        };
        Ok(!is_small
            && self.machine.write_link(self.agenda.current.value, self.agenda.current.depth, goal))
    }

    fn reify_atom(&mut self) -> Limited {
        if self.is_in_order {
            let current @ Task { value, depth, .. } = self.agenda.current;
            self.machine.stream(value, depth, &mut self.waiting);
            let Some(stopped_at) = self.waiting.pop() else { return Ok(()) };
            self.agenda.current.value = stopped_at;
            // Read-back is the same at every atom, so this goal serves for them all.
            let task = |value| Task { value, ..current };
            self.agenda.later.extend(self.waiting.drain(..).map(task));
        }
        // The stream has looked at a thunk, but not at another cell that its value turns out to be.
        self.force()?;
        if !(self.machine.repeats.is_on && self.is_repeat(None)?) {
            self.reify_stuck();
        }
        Ok(())
    }

    fn reify_pair(&mut self, op: Op, first: TypeRef, second: TypeRef) -> Limited {
        let cell = self.force()?;
        if let (Cell::Var { origin, .. }, Op::Pair, Calculus::Cbpv) = (cell, op, self.calculus) {
            self.looked_at = Some(origin);
        }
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

    /// Writes a literal, or else the longest neutral at the head of the current value. If that has a type with
    /// cases, the remaining eliminations move into its branches.
    fn reify_stuck(&mut self) {
        let Task { value: mut head, mut pending, .. } = self.agenda.current;
        if let Some(number) = self.machine.heap.number(head) {
            return Op::spell(number).for_each(|op| self.emit(op));
        }
        let heap = &mut self.machine.heap;
        while let Some((frame, inner)) = heap[head].unlink() {
            self.spine.push(frame);
            head = inner;
        }
        let call = if let Cell::Called(guard, env) = heap[head] {
            Some(self.machine.call_at(guard, env))
        } else {
            None
        };
        let heap = &mut self.machine.heap;
        let (mut ty, origin) = match heap[head] {
            _ if let Some((function, arguments)) = &call => {
                let mut ty = self.functions[function];
                for &argument in arguments {
                    self.neutral.push(Elimination::Apply(argument, self.table.part(ty, 0)));
                    ty = self.table.part(ty, 1);
                }
                (ty, Origin::NONE)
            }
            Cell::Var { ty, origin, .. } => (ty, origin),
            Cell::Operated(primitive, ..) => (
                if primitive.result() == Sort::Bool { self.boolean } else { self.atom },
                Origin::NONE,
            ),
            _ => unreachable!("terms are well typed"),
        };
        if self.calculus == Calculus::Cbpv
            && matches!(self.table[ty], Shape::Sum(..) | Shape::Prod(..))
        {
            self.looked_at = Some(origin);
            return self.spine.clear();
        }
        let steps = self.spine.len();
        let is_forced = matches!(self.table[ty], Shape::Thunk(_));
        loop {
            let (first, second) = match self.table[ty] {
                Shape::Thunk(negative) => {
                    ty = negative;
                    continue;
                }
                // The machine does not record an `Unfold`. There was one if the value is used at another type.
                Shape::Rec(family, _)
                    if !self.spine.is_empty()
                        || pending != Ref::NIL
                        || matches!(self.table[self.agenda.current.goal], Shape::Sum(..)) =>
                {
                    self.neutral.push(Elimination::Unfold(family));
                    ty = self.unrolled[ty.at()];
                    continue;
                }
                Shape::Fun(a, b) | Shape::Prod(a, b) | Shape::With(a, b) => (a, b),
                _ => break,
            };
            let frame = self.spine.pop().unwrap_or_else(|| {
                let (frame, rest) = heap[pending].unlink().expect("neutrals end at a base type");
                pending = rest;
                frame
            });
            self.neutral.push(match frame {
                Frame::Apply(argument) => Elimination::Apply(argument, first),
                Frame::Project(side) => Elimination::Project(side),
                _ => unreachable!("terms are well typed"),
            });
            ty = if let Frame::Project(Side::Left) = frame { first } else { second };
        }
        for frame in self.spine.drain(..) {
            pending = heap.alloc(Cell::link(frame, pending));
        }
        self.machine.spend(steps + self.neutral.len());

        let branch = Task { value: Ref::NIL, pending, ..self.agenda.current };
        match self.table[ty] {
            Shape::Sum(left, right) => {
                self.emit(Op::Match);
                self.schedule(Task { phase: Phase::Arms(left, right), ..branch });
            }
            Shape::Void => {
                self.emit(Op::Match);
                self.schedule(Task { phase: Phase::Absurd, pending: Ref::NIL, ..branch });
            }
            Shape::Comp(positive) => {
                self.emit(Op::Bind);
                let plan = self.plan([Plan::Match(positive), Plan::Return], Ref::NIL);
                self.schedule(Task { phase: Phase::Reflect { plan, parts: Ref::NIL }, ..branch });
            }
            _ => {}
        }
        // `==` on a recursive type is a function too, but it is written as the operator.
        let origin = call.as_ref().map(|(function, _)| function.origin());
        while let Some(elimination) = self.neutral.pop() {
            match elimination {
                Elimination::Apply(argument, goal) => {
                    if origin != Some(None) {
                        self.emit(Op::App);
                    }
                    self.schedule_reify(argument, goal);
                }
                Elimination::Project(side) => self.emit(side.projection()),
                Elimination::Unfold(family) => self.emit(Op::Unfold(family)),
            }
        }
        let level = match self.machine.heap[head] {
            _ if let Some(origin) = origin => {
                return self
                    .emit(origin.map_or(Op::Primitive(Primitive::Binary(Binary::Eq)), Op::Fix));
            }
            Cell::Var { level, .. } => level,
            Cell::Operated(primitive, first, second) => {
                self.emit(Op::Primitive(primitive));
                return [first, second][..primitive.operands().len()]
                    .iter()
                    .rev()
                    .for_each(|&operand| self.schedule_reify(operand, self.atom));
            }
            _ => unreachable!("it is the head"),
        };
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
