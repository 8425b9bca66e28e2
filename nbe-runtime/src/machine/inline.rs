//! Normalizing the body of a much-used function once, so that its later calls do less.
//!
//! With `not = λb t f. b f t`, the closure `λz. not (not z)` becomes `λz t f. z t f`. A closure that
//! calls that one twice becomes the same, so a million negations take a few thousand steps.
//!
//! This is a small evaluator of its own, which applies the function to an unknown. It only reads
//! the machine's heap: a thunk there stays a constant, so nothing runs before it is needed. It gives
//! up at a pattern, and after [`Inliner::FUEL`] steps.

use super::cell::{Cell, Ref};
use super::code::{Code, Instr, Operand};
use super::env;
use super::residual::{Residual, Value, ValueId};
use crate::syntax::{HintId, Index, Op, Side};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
enum Env {
    Heap(Ref),
    /// A place in [`Inliner::bindings`].
    Local(usize),
}

/// The code of a value that is a thunk or a function.
#[derive(Clone, Copy)]
enum Suspension {
    Thunk(Code, Env),
    Closure(Code, Env, HintId),
}

enum Frame {
    Apply(ValueId),
    Project(Side),
    /// A thunk to overwrite, and the home to go back to.
    Update(ValueId, ValueId),
}

enum Control {
    Eval(Code, Env),
    Enter(ValueId),
}

pub struct Inliner<'a> {
    instrs: &'a [Instr],
    cells: &'a mut [Cell],
    residual: Residual,
    suspended: FxHashMap<ValueId, Suspension>,
    constants: FxHashMap<u32, ValueId>,
    bindings: Vec<(ValueId, Env)>,
    frames: Vec<Frame>,
    /// The parameter of the `λ` in whose body the present work belongs.
    home: ValueId,
    reductions: usize,
    pub steps: usize,
}

impl<'a> Inliner<'a> {
    const FUEL: usize = 1_000;

    pub fn new(instrs: &'a [Instr], cells: &'a mut [Cell]) -> Inliner<'a> {
        let (residual, suspended, constants, bindings, frames) = Default::default();
        Inliner {
            instrs,
            cells,
            residual,
            suspended,
            constants,
            bindings,
            frames,
            home: ValueId::ROOT,
            reductions: 0,
            steps: 0,
        }
    }

    /// The normal form of the closure `function`, if it is within reach and saves a reduction.
    pub fn normalize(&mut self, function: Ref) -> Option<Residual> {
        let Cell::Closure(_, body, env, name) = self.cells[function.0 as usize] else {
            return None;
        };
        let mut todo = vec![self.suspend(Suspension::Closure(body, Env::Heap(env), name))];
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(value) = todo.pop() {
            let value = self.force(value)?;
            if !seen.insert(value) {
                continue;
            }
            if let Some(&Suspension::Closure(body, env, name)) = self.suspended.get(&value) {
                let parameter = self.residual.add(Value::Parameter, self.home);
                self.home = parameter;
                let env = self.bind(parameter, env);
                let body = self.suspend(Suspension::Thunk(body, env));
                self.residual[value] = Value::Lam(name, parameter, body);
            }
            todo.extend(self.residual[value].parts());
        }
        (self.reductions > 0).then(|| std::mem::take(&mut self.residual))
    }

    fn add(&mut self, value: Value) -> ValueId {
        self.residual.add(value, self.home)
    }

    fn suspend(&mut self, work: Suspension) -> ValueId {
        let value = self.add(Value::Suspended);
        self.suspended.insert(value, work);
        value
    }

    fn bind(&mut self, value: ValueId, env: Env) -> Env {
        self.bindings.push((value, env));
        Env::Local(self.bindings.len() - 1)
    }

    fn lookup(&mut self, mut env: Env, Index(mut index): Index) -> ValueId {
        let mut cell = loop {
            match env {
                Env::Local(at) if index == 0 => return self.bindings[at].0,
                Env::Local(at) => (env, index) = (self.bindings[at].1, index - 1),
                Env::Heap(outer) => break env::lookup(self.cells, outer, Index(index)),
            }
        };
        if let Cell::Same(other) = self.cells[cell.0 as usize] {
            cell = other;
        }
        let constant = || self.residual.add(Value::Constant(cell), ValueId::ROOT);
        *self.constants.entry(cell.0).or_insert_with(constant)
    }

    fn delay(&mut self, operand: Operand, env: Env) -> ValueId {
        match operand.code() {
            Ok(code) => self.suspend(Suspension::Thunk(code, env)),
            Err(index) => self.lookup(env, index),
        }
    }

    fn force(&mut self, value: ValueId) -> Option<ValueId> {
        let mut control = Control::Enter(value);
        while self.steps < Inliner::FUEL {
            self.steps += 1;
            control = match control {
                Control::Eval(code, env) => self.execute(code, env)?,
                Control::Enter(value) if let Value::Same(other) = self.residual[value] => {
                    Control::Enter(other)
                }
                Control::Enter(thunk)
                    if let Some(&Suspension::Thunk(code, env)) = self.suspended.get(&thunk) =>
                {
                    let home = std::mem::replace(&mut self.home, self.residual.home(thunk));
                    self.frames.push(Frame::Update(thunk, home));
                    Control::Eval(code, env)
                }
                Control::Enter(value) => match self.frames.pop() {
                    Some(frame) => self.eliminate(value, frame),
                    None => return Some(value),
                },
            };
        }
        None
    }

    fn execute(&mut self, code: Code, env: Env) -> Option<Control> {
        let instr = *code.read(self.instrs);
        let mut apply = |arguments: &[Operand]| {
            for &argument in arguments.iter().rev() {
                let argument = self.delay(argument, env);
                self.frames.push(Frame::Apply(argument));
            }
        };
        let node = |this: &mut Self, op, parts: [Option<Operand>; 2]| {
            let parts = parts.map(|part| part.map(|part| this.delay(part, env)));
            this.add(Value::Node(op, parts))
        };
        Some(Control::Enter(match instr {
            Instr::Var(index) => self.lookup(env, index),
            Instr::Lam(body, name) => self.suspend(Suspension::Closure(body, env, name)),
            Instr::Call(head, argument) => {
                apply(&[argument]);
                self.lookup(env, head)
            }
            Instr::Call2(head, first, second) => {
                apply(&[first, second]);
                self.lookup(env, head)
            }
            Instr::App(function, argument) => {
                apply(&[argument]);
                return Some(Control::Eval(function, env));
            }
            Instr::Let(value, body) => {
                let value = self.delay(value, env);
                return Some(Control::Eval(body, self.bind(value, env)));
            }
            Instr::Project(side, pair) => {
                self.frames.push(Frame::Project(side));
                return Some(Control::Eval(pair, env));
            }
            Instr::Field(index, path) => {
                let sides =
                    std::iter::successors(path.split_first(), |(_, rest)| rest.split_first());
                self.frames.extend(
                    Vec::from_iter(sides).into_iter().rev().map(|(side, _)| Frame::Project(side)),
                );
                self.lookup(env, index)
            }
            Instr::Unit => node(self, Op::Unit, [None, None]),
            Instr::Pair(first, second) => node(self, Op::Pair, [Some(first), Some(second)]),
            Instr::Inject(side, payload) => node(self, side.injection(), [Some(payload), None]),
            Instr::Ret(value) => node(self, Op::Ret, [Some(value), None]),
            // A pattern names the binders of the normal form, so it must run in its turn.
            _ => return None,
        }))
    }

    /// The body and the environment of a function.
    fn code_of(&self, function: ValueId) -> Option<(Code, Env)> {
        match (self.residual[function], self.suspended.get(&function)) {
            (_, Some(&Suspension::Closure(body, env, _))) => Some((body, env)),
            (Value::Constant(cell), _)
                if let Cell::Closure(_, body, env, _) = self.cells[cell.0 as usize] =>
            {
                Some((body, Env::Heap(env)))
            }
            _ => None,
        }
    }

    fn eliminate(&mut self, value: ValueId, frame: Frame) -> Control {
        Control::Enter(match (frame, self.residual[value]) {
            (Frame::Update(thunk, home), _) => {
                (self.residual[thunk], self.home) = (Value::Same(value), home);
                value
            }
            (Frame::Apply(argument), _) if let Some((body, env)) = self.code_of(value) => {
                self.reductions += 1;
                return Control::Eval(body, self.bind(argument, env));
            }
            (Frame::Apply(argument), _) => {
                self.add(Value::Node(Op::App, [Some(value), Some(argument)]))
            }
            (Frame::Project(side), Value::Node(Op::Pair, [Some(first), Some(second)])) => {
                side.pick(first, second)
            }
            (Frame::Project(side), _) => {
                self.add(Value::Node(side.projection(), [Some(value), None]))
            }
        })
    }
}
