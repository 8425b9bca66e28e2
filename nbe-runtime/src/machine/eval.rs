//! Evaluation to weak head normal form.

use super::code::{Code, Instr, Program};
use super::heap::{Cell, Frame, Heap, Origin, Ref};
use crate::limits::{LimitExceeded, Limits};
use crate::syntax::{Expr, Level, Name, NameId, Side, Word};

/// The part of a client that the machine must know: its handles, and its share of the memory.
pub trait Roots {
    fn trace(&mut self, visit: &mut dyn FnMut(&mut Ref));
    fn bytes(&self) -> usize;
}

pub enum Outcome {
    Value(Ref),
    /// A `case` met this unknown. Only a machine that [asks](Machine::asking) stops for that.
    Asks(Ref),
}

pub struct Machine {
    program: Program,
    pub heap: Heap,
    stack: Vec<Frame>,
    /// The normal form so far. Evaluation only names its binders.
    pub output: Vec<Word>,
    asks: bool,
    limits: Limits,
    /// Steps until the next checkpoint.
    fuel: i64,
    /// Steps taken when the fuel runs out.
    steps: u64,
}

enum Control {
    Eval(Code, Ref),
    Enter(Ref),
}

impl Machine {
    const STEPS_PER_CHECKPOINT: u64 = 2048;
    /// Beyond this, one word could not address the output.
    const MAX_MEMORY: u64 = (16 << 30) - (1 << 20);

    pub fn new(limits: &Limits) -> Machine {
        Machine {
            program: Program::new(),
            heap: Heap::new(),
            stack: Vec::new(),
            output: Vec::new(),
            asks: false,
            limits: limits.clone(),
            fuel: 0,
            steps: 0,
        }
    }

    pub fn asking(limits: &Limits) -> Machine {
        Machine { asks: true, ..Machine::new(limits) }
    }

    /// A thunk for `expr` as a function of its free variables. It holds no handle, and so outlives
    /// collections and resets.
    pub fn load(&mut self, expr: &Expr, context: Level) -> Cell {
        Cell::Thunk(self.program.compile(expr, context), Ref::NIL)
    }

    pub fn reset(&mut self) {
        self.heap.clear();
        self.stack.clear();
    }

    pub fn into_output(self) -> (Vec<Word>, Vec<Name>) {
        (self.output, self.program.names)
    }

    /// Counts work that a client did itself.
    #[inline(always)]
    pub fn spend(&mut self, steps: usize) {
        self.fuel -= steps as i64;
    }

    /// Counts a step, and now and then collects garbage and enforces the limits.
    #[inline(always)]
    pub fn tick(&mut self, roots: &mut impl Roots) -> Result<(), LimitExceeded> {
        self.fuel -= 1;
        if self.fuel < 0 { self.checkpoint(roots, Ref::NIL).map(drop) } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn checkpoint(&mut self, roots: &mut dyn Roots, mut held: Ref) -> Result<Ref, LimitExceeded> {
        self.steps += self.fuel.unsigned_abs();
        let left = self.limits.steps.checked_sub(self.steps);
        let fuel = left.ok_or(LimitExceeded::Steps(self.limits.steps))?;
        self.fuel = fuel.min(Machine::STEPS_PER_CHECKPOINT) as i64;
        self.steps += self.fuel as u64;
        if self.heap.is_full() {
            self.heap.collect(|visit| {
                visit(&mut held);
                self.stack.iter_mut().for_each(|frame| frame.trace(visit));
                roots.trace(visit);
            });
        }
        let own = size_of_val(&*self.stack) + size_of_val(&*self.output) + self.heap.bytes();
        let used = own + size_of_val(&*self.program.instrs) + roots.bytes();
        let limit = (self.limits.memory as u64).min(Machine::MAX_MEMORY) as usize;
        if used > limit { Err(LimitExceeded::Memory(limit)) } else { Ok(held) }
    }

    /// Evaluates `value`, and then eliminates it by `frame` if there is one.
    #[inline(always)]
    pub fn start(
        &mut self,
        value: Ref,
        frame: Option<Frame>,
        roots: &mut impl Roots,
    ) -> Result<Outcome, LimitExceeded> {
        self.stack.push(Frame::Done);
        if let Some(frame) = frame {
            self.stack.push(frame);
        }
        self.resume(value, roots)
    }

    /// A thunk that applies or projects `value`.
    pub fn suspend(&mut self, value: Ref, frame: Frame) -> Ref {
        let env = self.heap.alloc(Cell::env(value, Ref::NIL));
        let thunk = match frame {
            Frame::Apply(argument) => {
                Cell::Thunk(Code::APPLY, self.heap.alloc(Cell::env(argument, env)))
            }
            Frame::Project(side) => Cell::Thunk(side.pick(Code::FST, Code::SND), env),
            _ => unreachable!("only negative eliminations are suspended"),
        };
        self.heap.alloc(thunk)
    }

    /// The name that the function `closure` gives its parameter.
    pub fn parameter(&self, closure: Ref) -> NameId {
        match self.heap[closure] {
            Cell::Closure(code, _) => self.name_bound_by(code),
            _ => NameId::ANONYMOUS,
        }
    }

    /// The name that the `case` now asking gives the payload on `side`.
    pub fn payload_name(&self, side: Side) -> NameId {
        match self.stack.last() {
            Some(&Frame::Match(arms, _))
                if let Instr::Branch2(left, right) = self.program[arms] =>
            {
                self.name_bound_by(side.pick(left, right))
            }
            _ => NameId::ANONYMOUS,
        }
    }

    fn name_bound_by(&self, code: Code) -> NameId {
        match self.program[code] {
            Instr::Lam(_, name) | Instr::Hyp(_, name) => name,
            _ => NameId::ANONYMOUS,
        }
    }

    pub fn name(&self, name: NameId) -> Option<&Name> {
        name.lookup(&self.program.names)
    }

    /// Offers `name` to the binder of `value` in the output.
    #[inline(always)]
    pub fn christen(&mut self, value: Ref, name: NameId) {
        if let Cell::Var(.., origin) | Cell::Pair(.., origin) | Cell::Inject(.., origin) =
            self.heap[value]
            && let Some(binder) = self.output.get_mut(origin.0 as usize)
            && binder.name() == NameId::ANONYMOUS
        {
            *binder = Word::binder(binder.op(), name);
        }
    }

    #[inline(always)]
    fn delay(&mut self, code: Code, env: Ref) -> Ref {
        match self.program[code] {
            Instr::Var(index) => self.heap.lookup(env, index),
            Instr::Unit => Ref::NIL,
            _ => self.heap.alloc(Cell::Thunk(code, env)),
        }
    }

    /// Stores a result, in the thunk that waits for it if there is one.
    #[inline(always)]
    fn store(&mut self, cell: Cell) -> Ref {
        if let Some(&Frame::Update(thunk)) = self.stack.last() {
            self.stack.pop();
            self.heap[thunk] = cell;
            thunk
        } else {
            self.heap.alloc(cell)
        }
    }

    #[inline(always)]
    fn pop_argument(&mut self) -> Ref {
        let Some(Frame::Apply(value)) = self.stack.pop() else {
            unreachable!("a pattern has a value")
        };
        value
    }

    /// Hands `value` to the frames on the stack, and runs until one of them is [`Frame::Done`].
    pub fn resume(&mut self, value: Ref, roots: &mut impl Roots) -> Result<Outcome, LimitExceeded> {
        let mut control = Control::Enter(value);
        loop {
            control = match control {
                Control::Eval(code, mut env) => {
                    self.fuel -= 1;
                    if self.fuel < 0 {
                        env = self.checkpoint(roots, env)?;
                    }
                    self.execute(code, env)
                }
                Control::Enter(value) => match (self.heap[value], self.stack.last()) {
                    (Cell::Thunk(code, env), _) => {
                        self.stack.push(Frame::Update(value));
                        // The thunk must not keep its environment alive while it runs.
                        self.heap[value] = Cell::Unit;
                        Control::Eval(code, env)
                    }
                    (Cell::Closure(code, env), Some(Frame::Apply(_))) => Control::Eval(code, env),
                    (_, Some(Frame::Done)) => {
                        self.stack.pop();
                        return Ok(Outcome::Value(value));
                    }
                    (cell, Some(Frame::Match(..))) if self.asks && cell.is_stuck() => {
                        return Ok(Outcome::Asks(value));
                    }
                    (cell, _) => self.continue_with(value, cell),
                },
            };
        }
    }

    #[inline(always)]
    fn execute(&mut self, code: Code, env: Ref) -> Control {
        let (frame, next) = match self.program[code] {
            Instr::Var(index) => return Control::Enter(self.heap.lookup(env, index)),
            Instr::Lam(body, _) if let Some(&Frame::Apply(argument)) = self.stack.last() => {
                self.stack.pop();
                return Control::Eval(body, self.heap.alloc(Cell::env(argument, env)));
            }
            Instr::Abs(arms) if let Some(Frame::Apply(_)) = self.stack.last() => {
                return Control::Eval(arms, env);
            }
            Instr::Lam(..) | Instr::Abs(_) => {
                return Control::Enter(self.store(Cell::Closure(code, env)));
            }
            Instr::Unit => return Control::Enter(Ref::NIL),
            Instr::Pair(first, second) => {
                let pair =
                    Cell::Pair(self.delay(first, env), self.delay(second, env), Origin::NONE);
                return Control::Enter(self.store(pair));
            }
            Instr::Inject(side, payload) => {
                let injection = Cell::Inject(side, self.delay(payload, env), Origin::NONE);
                return Control::Enter(self.store(injection));
            }
            Instr::Ret(value) => {
                let result = Cell::Ret(self.delay(value, env));
                return Control::Enter(self.store(result));
            }
            Instr::App(function, argument) => (Frame::Apply(self.delay(argument, env)), function),
            Instr::Project(side, pair) => (Frame::Project(side), pair),
            Instr::Match(scrutinee, arms) => (Frame::Match(arms, env), scrutinee),
            Instr::Bind(first, arms) => (Frame::Bind(arms, env), first),
            Instr::Hyp(rest, name) => {
                let value = self.pop_argument();
                self.christen(value, name);
                return Control::Eval(rest, self.heap.alloc(Cell::env(value, env)));
            }
            Instr::Split0(rest) => {
                self.pop_argument();
                return Control::Eval(rest, env);
            }
            Instr::Branch0 | Instr::Branch2(..) | Instr::Split2(_) => {
                let value = self.pop_argument();
                self.stack.push(Frame::Match(code, env));
                return Control::Enter(value);
            }
        };
        self.stack.push(frame);
        Control::Eval(next, env)
    }

    /// Hands the evaluated `cell`, which is at `value`, to the innermost frame.
    #[inline(always)]
    fn continue_with(&mut self, value: Ref, cell: Cell) -> Control {
        match (self.stack.pop().expect("the caller's frame is last"), cell) {
            (Frame::Update(thunk), _) => {
                self.heap[thunk] = cell;
                Control::Enter(value)
            }
            (Frame::Project(side), Cell::Pair(first, second, _)) => {
                Control::Enter(side.pick(first, second))
            }
            (Frame::Match(arms, env), Cell::Inject(side, payload, _))
                if let Instr::Branch2(left, right) = self.program[arms] =>
            {
                self.stack.push(Frame::Apply(payload));
                Control::Eval(side.pick(left, right), env)
            }
            (Frame::Match(arms, env), Cell::Pair(first, second, _))
                if let Instr::Split2(rest) = self.program[arms] =>
            {
                self.stack.extend([Frame::Apply(second), Frame::Apply(first)]);
                Control::Eval(rest, env)
            }
            (Frame::Bind(arms, env), Cell::Ret(result)) => {
                self.stack.push(Frame::Apply(result));
                Control::Eval(arms, env)
            }
            (frame, _) => {
                debug_assert!(cell.is_stuck(), "{frame:?} cannot eliminate {cell:?}");
                Control::Enter(self.store(Cell::link(frame, value)))
            }
        }
    }
}
