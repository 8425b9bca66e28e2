//! The transitions of the machine, which evaluate to weak head normal form.

use super::arena::Arena;
use super::cell::{Calls, Cell, Frame, Origin, Ref, is_neutral, number_at};
use super::code::{Code, Instr, Operand, Path};
use crate::primitive::{Answer, Primitive};
use crate::syntax::{HintId, Word};

/// No step allocates more cells, or pushes more frames.
pub const ROOM_PER_STEP: usize = 4 + MORE_ARGUMENTS;
const MORE_ARGUMENTS: usize = 3;
const _: () = assert!(Path::MAX_LENGTH < ROOM_PER_STEP);

#[derive(Clone, Copy)]
pub enum Control {
    Eval(Code, Ref),
    /// Hand this value to the frames on the stack.
    Enter(Ref),
}

pub enum Halt {
    OutOfFuel(Control),
    Value(Ref),
}

/// There is a loop for each kind of program, so that one with no constants pays nothing for them.
pub struct Registers<'a, const IS_HASTENED: bool> {
    pub heap: Arena<'a>,
    pub frames: &'a mut [Frame],
    pub height: usize,
    pub fuel: usize,
    pub output: &'a mut [Word],
    /// The closures that have just been called many times.
    pub much_used: &'a mut Vec<Ref>,
}

/// If the binder in `output` that introduced `value` has no name yet, calls it `name`.
#[inline(always)]
pub fn name_binder(value: &Cell, name: HintId, output: &mut [Word]) {
    if let Cell::Var { origin, .. } | Cell::Pair(.., origin) | Cell::Inject(.., origin) = value
        && let Some(binder) = output.get_mut(origin.0 as usize)
        && binder.name() == HintId::ANONYMOUS
    {
        *binder = Word::binder(binder.op(), name);
    }
}

#[cold]
#[inline(never)]
fn note(much_used: &mut Vec<Ref>, function: Ref) {
    much_used.push(function);
}

#[inline(never)]
fn compute(cells: &[Cell], primitive: Primitive, first: Ref, second: Ref) -> Option<Answer> {
    let second = if let Primitive::Unary(_) = primitive { first } else { second };
    primitive.compute(number_at(cells, first)?, number_at(cells, second)?)
}

impl<const IS_HASTENED: bool> Registers<'_, IS_HASTENED> {
    #[inline(always)]
    pub fn run(&mut self, mut control: Control) -> Halt {
        loop {
            let mut value = match control {
                Control::Enter(value) => value,
                Control::Eval(mut code, mut env) => loop {
                    if self.fuel == 0 {
                        return Halt::OutOfFuel(Control::Eval(code, env));
                    }
                    self.fuel -= 1;
                    match self.execute(code, env) {
                        Control::Eval(next, inner) => (code, env) = (next, inner),
                        Control::Enter(value) => break value,
                    }
                },
            };
            control = loop {
                if self.fuel == 0 {
                    return Halt::OutOfFuel(Control::Enter(value));
                }
                self.fuel -= 1;
                match self.enter(value) {
                    Ok(Control::Enter(next)) => value = next,
                    Ok(eval) => break eval,
                    Err(halt) => return halt,
                }
            };
        }
    }

    #[inline(always)]
    fn delay(&mut self, operand: Operand, env: Ref) -> Ref {
        if IS_HASTENED {
            self.heap.hasten(operand, env, &mut self.fuel)
        } else {
            self.heap.delay(operand, env)
        }
    }

    #[inline(always)]
    fn innermost(&mut self) -> &mut Frame {
        &mut self.frames[self.height - 1]
    }

    #[inline(always)]
    fn push(&mut self, frame: Frame) {
        self.frames[self.height] = frame;
        self.height += 1;
    }

    #[inline(always)]
    fn pop_argument(&mut self) -> Option<Ref> {
        let Frame::Apply(argument) = *self.innermost() else { return None };
        self.height -= 1;
        Some(argument)
    }

    /// Returns a new value, stored in the thunk that waits for it if there is one.
    #[inline(always)]
    fn produce(&mut self, cell: Cell) -> Control {
        let Frame::Update(thunk) = *self.innermost() else {
            return Control::Enter(self.heap.alloc(cell));
        };
        self.height -= 1;
        self.heap[thunk] = cell;
        Control::Enter(thunk)
    }

    #[inline(always)]
    fn bind(&mut self, value: Ref, body: Code, env: Ref) -> Control {
        Control::Eval(body, self.heap.alloc(Cell::Env(value, env)))
    }

    /// Also binds as many more arguments as are there for the `λ`s that `body` begins with.
    #[inline(always)]
    fn bind_all(&mut self, value: Ref, mut body: Code, env: Ref) -> Control {
        let mut env = self.heap.alloc(Cell::Env(value, env));
        for _ in 0..MORE_ARGUMENTS {
            let Instr::Lam(inner, name) = *body.read(self.heap.instrs) else { break };
            match self.pop_argument() {
                Some(argument) => (body, env) = (inner, self.heap.alloc(Cell::Env(argument, env))),
                None => return self.produce(Cell::Closure(Calls::NONE, inner, env, name)),
            }
        }
        Control::Eval(body, env)
    }

    #[inline(always)]
    fn eliminate(&mut self, frame: Frame, code: Code, env: Ref) -> Control {
        self.push(frame);
        Control::Eval(code, env)
    }

    #[inline(always)]
    fn execute(&mut self, code: Code, env: Ref) -> Control {
        match *code.read(self.heap.instrs) {
            Instr::Var(index) => Control::Enter(self.heap.lookup(env, index)),
            Instr::Lam(body, name) => match self.pop_argument() {
                Some(argument) => self.bind_all(argument, body, env),
                None => self.produce(Cell::Closure(Calls::NONE, body, env, name)),
            },
            Instr::Abs(arms) => match self.innermost() {
                Frame::Apply(_) => Control::Eval(arms, env),
                _ => self.produce(Cell::Cases(arms, env)),
            },
            Instr::Call(head, argument) => {
                let (function, argument) = (self.heap.lookup(env, head), self.delay(argument, env));
                self.call(function, argument)
            }
            Instr::Call2(head, first, second) => {
                let (first, second) = (self.delay(first, env), self.delay(second, env));
                let function = self.heap.lookup(env, head);
                self.push(Frame::Apply(second));
                self.call(function, first)
            }
            Instr::Let(value, body) => {
                let value = self.delay(value, env);
                self.bind(value, body, env)
            }
            Instr::App(function, argument) => {
                let argument = self.delay(argument, env);
                self.eliminate(Frame::Apply(argument), function, env)
            }
            Instr::Unit => Control::Enter(Ref::NIL),
            Instr::Pair(first, second) => {
                let pair =
                    Cell::Pair(self.delay(first, env), self.delay(second, env), Origin::NONE);
                self.produce(pair)
            }
            Instr::Inject(side, payload) => {
                let payload = self.delay(payload, env);
                self.produce(Cell::Inject(side, payload, Origin::NONE))
            }
            Instr::Ret(value) => {
                let value = self.delay(value, env);
                self.produce(Cell::Ret(value))
            }
            literal @ Instr::Number(..) => {
                let number = literal.number(self.heap.instrs).expect("it is a literal");
                self.produce_answer(Answer::Number(number))
            }
            Instr::Operate(primitive, first, second)
                if IS_HASTENED
                    && let Some(answer) = self.heap.calculate(primitive, first, second, env) =>
            {
                self.produce_answer(answer)
            }
            Instr::Operate(primitive, first, second) => {
                let second = self.delay(second, env);
                self.eliminate(Frame::First(primitive, second), first, env)
            }
            Instr::Jump(function) => Control::Eval(function, Ref::NIL),
            Instr::Invoke(function, argument) => {
                let argument = self.delay(argument, env);
                self.invoke(function, argument)
            }
            Instr::Invoke2(function, first, second) => {
                let (first, second) = (self.delay(first, env), self.delay(second, env));
                self.push(Frame::Apply(second));
                self.invoke(function, first)
            }
            Instr::Field(index, path) => {
                let (value, mut rest) = self.heap.follow(env, index, path);
                let first = self.height;
                while let Some((side, more)) = rest.split_first() {
                    self.push(Frame::Project(side));
                    rest = more;
                }
                self.frames[first..self.height].reverse();
                Control::Enter(value)
            }
            Instr::Guard(index, body, _) => {
                let guard = self.heap.lookup(env, index);
                if let Cell::Inject(..) | Cell::Pair(..) | Cell::Number(..) = self.heap[guard] {
                    return Control::Eval(body, env);
                }
                self.push(Frame::Guard(code, env));
                Control::Enter(guard)
            }
            Instr::Project(side, pair) => self.eliminate(Frame::Project(side), pair, env),
            Instr::Match(scrutinee, arms) if IS_HASTENED => self.examine(scrutinee, arms, env),
            Instr::Match(scrutinee, arms) => {
                self.eliminate(Frame::Match(arms, env), scrutinee, env)
            }
            Instr::Bind(first, arms) => self.eliminate(Frame::Bind(arms, env), first, env),
            Instr::Hyp(rest, name) => {
                let value = self.pop_argument().expect("a pattern has a value");
                name_binder(&self.heap[value], name, self.output);
                self.bind(value, rest, env)
            }
            Instr::Split0(rest) => {
                self.height -= 1;
                Control::Eval(rest, env)
            }
            Instr::Branch0 | Instr::Branch2(..) | Instr::Split2(_) => {
                let value = self.pop_argument().expect("a pattern has a value");
                self.push(Frame::Match(code, env));
                Control::Enter(value)
            }
        }
    }

    #[inline(always)]
    fn call(&mut self, function: Ref, argument: Ref) -> Control {
        if let Cell::Closure(ref mut calls, body, env, _) = self.heap[function] {
            if calls.count() {
                note(self.much_used, function);
            }
            return self.bind_all(argument, body, env);
        }
        self.push(Frame::Apply(argument));
        Control::Enter(function)
    }

    #[inline(always)]
    fn invoke(&mut self, function: Code, argument: Ref) -> Control {
        match *function.read(self.heap.instrs) {
            Instr::Lam(body, _) => self.bind_all(argument, body, Ref::NIL),
            _ => self.eliminate(Frame::Apply(argument), function, Ref::NIL),
        }
    }

    /// A `case`, in one step if what it tests is at hand.
    #[inline(always)]
    fn examine(&mut self, scrutinee: Code, arms: Code, env: Ref) -> Control {
        if let Instr::Branch2(left, right) = *arms.read(self.heap.instrs) {
            if let Some(value) = self.heap.peek(scrutinee, env) {
                if let Cell::Inject(side, payload, _) = self.heap[value] {
                    return self.take_arm(side.pick(left, right), payload, env);
                }
                self.push(Frame::Match(arms, env));
                return Control::Enter(value);
            } else if let Instr::Operate(primitive, first, second) =
                *scrutinee.read(self.heap.instrs)
                && let Some(Answer::Bool(holds)) =
                    self.heap.calculate(primitive, first, second, env)
            {
                return self.take_arm(if holds { left } else { right }, Ref::NIL, env);
            }
        }
        self.eliminate(Frame::Match(arms, env), scrutinee, env)
    }

    #[inline(always)]
    fn take_arm(&mut self, arm: Code, payload: Ref, env: Ref) -> Control {
        match *arm.read(self.heap.instrs) {
            Instr::Hyp(body, name) if IS_HASTENED => {
                name_binder(&self.heap[payload], name, self.output);
                self.bind(payload, body, env)
            }
            _ => self.eliminate(Frame::Apply(payload), arm, env),
        }
    }

    #[inline(always)]
    fn produce_answer(&mut self, answer: Answer) -> Control {
        let cell = self.heap.cell_of(answer);
        self.produce(cell)
    }

    #[inline(always)]
    fn operate(&mut self, primitive: Primitive, first: Ref, second: Ref) -> Control {
        match compute(self.heap.cells, primitive, first, second) {
            Some(answer) => self.produce_answer(answer),
            None => self.produce(Cell::Operated(primitive, first, second)),
        }
    }

    /// A thunk must not keep anything alive while it runs. If its value is that of the thunk below,
    /// it refers to that one, so that a loop runs in constant space.
    #[inline(always)]
    fn begin(&mut self, thunk: Ref) {
        self.heap[thunk] = match *self.innermost() {
            Frame::Update(outer) => Cell::Same(outer),
            _ => {
                self.push(Frame::Update(thunk));
                Cell::Unit
            }
        };
    }

    #[inline(always)]
    fn enter(&mut self, value: Ref) -> Result<Control, Halt> {
        match self.heap[value] {
            Cell::Thunk(code, env) => {
                self.begin(value);
                return Ok(Control::Eval(code, env));
            }
            Cell::Call(function, argument) => {
                self.begin(value);
                return Ok(self.call(function, argument));
            }
            Cell::Call2(function, first, second) => {
                self.begin(value);
                self.push(Frame::Apply(second));
                return Ok(self.call(function, first));
            }
            Cell::Same(other) => return Ok(Control::Enter(other)),
            _ => {}
        }
        let (cell, frame) = (&self.heap[value], &self.frames[self.height - 1]);
        self.height -= 1;
        Ok(match (frame, cell) {
            (Frame::Done, _) => return Err(Halt::Value(value)),
            (&Frame::Update(thunk), _) => {
                // A copy of a stuck value would hide that it is shared.
                self.heap[thunk] = if matches!(
                    cell,
                    Cell::Matched(..)
                        | Cell::Bound(..)
                        | Cell::Operated(..)
                        | Cell::Called(..)
                        | Cell::Guarded(..)
                ) {
                    Cell::Same(value)
                } else {
                    *cell
                };
                Control::Enter(value)
            }
            (&Frame::First(primitive @ Primitive::Binary(_), second), Cell::Number(..)) => {
                self.push(Frame::Second(primitive, value));
                Control::Enter(second)
            }
            (&Frame::First(primitive, second), _) => self.operate(primitive, value, second),
            (&Frame::Second(primitive, first), _) => self.operate(primitive, first, value),
            (&Frame::Apply(argument), Cell::Closure(..)) => self.call(value, argument),
            (&Frame::Apply(argument), &Cell::Cases(arms, env)) => {
                self.eliminate(Frame::Apply(argument), arms, env)
            }
            (&Frame::Apply(argument), _) => self.produce(Cell::Applied(value, argument)),
            (Frame::Project(side), &Cell::Pair(first, second, _)) => {
                Control::Enter(side.pick(first, second))
            }
            (&Frame::Project(side), _) => self.produce(Cell::Projected(value, side)),
            (&Frame::Match(arms, env), &Cell::Inject(side, payload, _))
                if let Instr::Branch2(left, right) = *arms.read(self.heap.instrs) =>
            {
                self.take_arm(side.pick(left, right), payload, env)
            }
            (&Frame::Match(arms, env), &Cell::Pair(first, second, _))
                if let Instr::Split2(rest) = *arms.read(self.heap.instrs) =>
            {
                self.push(Frame::Apply(second));
                self.eliminate(Frame::Apply(first), rest, env)
            }
            (&Frame::Match(arms, env), _) => self.produce(Cell::Matched(value, arms, env)),
            (&Frame::Bind(arms, env), &Cell::Ret(result)) => {
                self.eliminate(Frame::Apply(result), arms, env)
            }
            (&Frame::Bind(arms, env), _) => self.produce(Cell::Bound(value, arms, env)),
            (&Frame::Guard(code, env), Cell::Inject(..) | Cell::Pair(..) | Cell::Number(..))
                if let Instr::Guard(_, body, _) = *code.read(self.heap.instrs) =>
            {
                Control::Eval(body, env)
            }
            (&Frame::Guard(code, env), _) if is_neutral(self.heap.cells, value) => {
                self.produce(Cell::Called(code, env))
            }
            (&Frame::Guard(code, env), _) => self.produce(Cell::Guarded(value, code, env)),
        })
    }
}
