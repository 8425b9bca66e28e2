//! The transitions of the machine, which evaluate to weak head normal form.

use super::arena::Arena;
use super::cell::{Cell, Frame, Origin, Ref};
use super::code::{Code, Instr, Operand};
use crate::syntax::{Index, NameId, Word};

/// No step allocates more cells, or pushes more frames.
pub const ROOM_PER_STEP: usize = 4;

#[derive(Clone, Copy)]
pub enum Control {
    Eval(Code, Ref),
    /// Hand this value to the frames on the stack.
    Enter(Ref),
}

pub enum Halt {
    OutOfFuel(Control),
    Value(Ref),
    Asks(Ref),
}

pub struct Registers<'a> {
    pub instrs: &'a [Instr],
    pub heap: Arena<'a>,
    pub frames: &'a mut [Frame],
    pub height: usize,
    pub fuel: usize,
    pub output: &'a mut [Word],
    /// See [`Client::ASKS`](super::Client::ASKS).
    pub asks: bool,
}

/// Offers `name` to the binder of `value` in `output`.
#[inline(always)]
pub fn christen(value: &Cell, name: NameId, output: &mut [Word]) {
    if let Cell::Var { origin, .. } | Cell::Pair(.., origin) | Cell::Inject(.., origin) = value
        && let Some(binder) = output.get_mut(origin.0 as usize)
        && binder.name() == NameId::ANONYMOUS
    {
        *binder = Word::binder(binder.op(), name);
    }
}

impl Registers<'_> {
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

    #[inline(always)]
    fn eliminate(&mut self, frame: Frame, code: Code, env: Ref) -> Control {
        self.push(frame);
        Control::Eval(code, env)
    }

    #[inline(always)]
    fn execute(&mut self, code: Code, env: Ref) -> Control {
        match *code.read(self.instrs) {
            Instr::Var(index) => Control::Enter(self.heap.lookup(env, index)),
            Instr::Lam(body, name) => match self.pop_argument() {
                Some(argument) => self.bind(argument, body, env),
                None => self.produce(Cell::Closure(body, env, name)),
            },
            Instr::Abs(arms) => match self.innermost() {
                Frame::Apply(_) => Control::Eval(arms, env),
                _ => self.produce(Cell::Cases(arms, env)),
            },
            Instr::Call(head, argument) => self.call(head, argument, env),
            Instr::Call2(head, first, second) => {
                let second = self.heap.delay(second, env);
                self.push(Frame::Apply(second));
                self.call(head, first, env)
            }
            Instr::App(function, argument) => {
                let argument = self.heap.delay(argument, env);
                self.eliminate(Frame::Apply(argument), function, env)
            }
            Instr::Unit => Control::Enter(Ref::NIL),
            Instr::Pair(first, second) => {
                let pair = Cell::Pair(
                    self.heap.delay(first, env),
                    self.heap.delay(second, env),
                    Origin::NONE,
                );
                self.produce(pair)
            }
            Instr::Inject(side, payload) => {
                let payload = self.heap.delay(payload, env);
                self.produce(Cell::Inject(side, payload, Origin::NONE))
            }
            Instr::Ret(value) => {
                let value = self.heap.delay(value, env);
                self.produce(Cell::Ret(value))
            }
            Instr::Project(side, pair) => self.eliminate(Frame::Project(side), pair, env),
            Instr::Match(scrutinee, arms) => {
                self.eliminate(Frame::Match(arms, env), scrutinee, env)
            }
            Instr::Bind(first, arms) => self.eliminate(Frame::Bind(arms, env), first, env),
            Instr::Hyp(rest, name) => {
                let value = self.pop_argument().expect("a pattern has a value");
                christen(&self.heap[value], name, self.output);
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
    fn call(&mut self, head: Index, argument: Operand, env: Ref) -> Control {
        let (function, argument) = (self.heap.lookup(env, head), self.heap.delay(argument, env));
        if let Cell::Closure(body, env, _) = self.heap[function] {
            return self.bind(argument, body, env);
        }
        self.push(Frame::Apply(argument));
        Control::Enter(function)
    }

    #[inline(always)]
    fn enter(&mut self, value: Ref) -> Result<Control, Halt> {
        let (cell, frame) = (&self.heap[value], &self.frames[self.height - 1]);
        if let Cell::Thunk(code, env) = *cell {
            // A thunk must not keep its environment alive while it runs. If its value is that of
            // the thunk below, it refers to that one, so that a loop runs in constant space.
            let stand_in = match *frame {
                Frame::Update(outer) => {
                    Cell::Thunk(Code::V0, self.heap.alloc(Cell::Env(outer, Ref::NIL)))
                }
                _ => {
                    self.push(Frame::Update(value));
                    Cell::Unit
                }
            };
            self.heap[value] = stand_in;
            return Ok(Control::Eval(code, env));
        }
        self.height -= 1;
        Ok(match (frame, cell) {
            (Frame::Done, _) => return Err(Halt::Value(value)),
            (&Frame::Update(thunk), _) => {
                self.heap[thunk] = *cell;
                Control::Enter(value)
            }
            (&Frame::Apply(argument), &Cell::Closure(body, env, _)) => {
                self.bind(argument, body, env)
            }
            (&Frame::Apply(argument), &Cell::Cases(arms, env)) => {
                self.eliminate(Frame::Apply(argument), arms, env)
            }
            (&Frame::Apply(argument), _) => self.produce(Cell::Applied(value, argument)),
            (Frame::Project(side), &Cell::Pair(first, second, _)) => {
                Control::Enter(side.pick(first, second))
            }
            (&Frame::Project(side), _) => self.produce(Cell::Projected(value, side)),
            (&Frame::Match(arms, env), &Cell::Inject(side, payload, _))
                if let Instr::Branch2(left, right) = *arms.read(self.instrs) =>
            {
                self.eliminate(Frame::Apply(payload), side.pick(left, right), env)
            }
            (&Frame::Match(arms, env), &Cell::Pair(first, second, _))
                if let Instr::Split2(rest) = *arms.read(self.instrs) =>
            {
                self.push(Frame::Apply(second));
                self.eliminate(Frame::Apply(first), rest, env)
            }
            (Frame::Match(..), _) if self.asks => {
                self.height += 1;
                return Err(Halt::Asks(value));
            }
            (&Frame::Match(arms, env), _) => self.produce(Cell::Matched(value, arms, env)),
            (&Frame::Bind(arms, env), &Cell::Ret(result)) => {
                self.eliminate(Frame::Apply(result), arms, env)
            }
            (&Frame::Bind(arms, env), _) => self.produce(Cell::Bound(value, arms, env)),
        })
    }
}
