//! Evaluating and writing in one loop, for as long as the normal form is first-order.
//!
//! Large normal forms are mostly trees of unknowns at atoms. For those, the stack would only ever
//! hold the thunk to update, and read-back would only take apart what was just built. This loop
//! does without both. It stops at anything else, and leaves its progress in that thunk.

use super::arena::Arena;
use super::cell::{Cell, Ref};
use super::code::{Code, Instr, Operand};
use super::reuse::Prefixes;
use crate::syntax::{Index, Level, Op, Word};

/// No step allocates more cells, or writes more words besides those it copies.
const ROOM_PER_STEP: usize = 6;
const APP: Word = Word::plain(Op::App);

/// It runs until the free cells or the words are used up.
pub struct Stream<'a> {
    pub instrs: &'a [Instr],
    pub heap: Arena<'a>,
    pub words: &'a mut [Word],
    pub written: usize,
    pub prefixes: &'a mut Prefixes,
    /// Values at atoms that are still to be written, the next one last.
    pub waiting: &'a mut Vec<Ref>,
    pub depth: Level,
}

enum Next {
    /// Go on evaluating the present value.
    Eval(Code, Ref),
    /// The present value is written up to this one.
    Write(Ref),
    Stop,
}

impl Stream<'_> {
    /// Writes `value`, which is at an atom. What it does not get to, it leaves in `waiting`.
    #[inline(always)]
    pub fn run(&mut self, mut value: Ref) {
        loop {
            self.prefixes.reach(value, self.written, self.waiting.len());
            let (mut code, mut env) = match self.heap[value] {
                Cell::Thunk(code, env) => (code, env),
                Cell::Var { arity: 0, level, .. } if self.has_room() => {
                    self.write([self.variable(level)]);
                    let Some(next) = self.waiting.pop() else { return };
                    value = next;
                    continue;
                }
                _ => return self.waiting.push(value),
            };
            value = loop {
                match self.step(value, code, env) {
                    Next::Eval(next, inner) => (code, env) = (next, inner),
                    Next::Write(next) => break next,
                    Next::Stop => {
                        self.heap[value] = Cell::Thunk(code, env);
                        return self.waiting.push(value);
                    }
                }
            };
        }
    }

    #[inline(always)]
    fn step(&mut self, value: Ref, code: Code, env: Ref) -> Next {
        if !self.has_room() {
            return Next::Stop;
        }
        match *code.read(self.instrs) {
            Instr::Call(head, operand) => self.call(value, head, operand, env),
            Instr::Call2(head, first, second) => self.call2(value, head, [first, second], env),
            Instr::Var(index) => {
                let target = self.heap.lookup(env, index);
                // A chain of thunks is left to the machine, which shortens it.
                let Cell::Var { .. } = self.heap[target] else { return Next::Stop };
                self.heap[value] = Cell::Thunk(code, env);
                Next::Write(target)
            }
            _ => Next::Stop,
        }
    }

    #[inline(always)]
    fn call(&mut self, value: Ref, head: Index, operand: Operand, env: Ref) -> Next {
        let function = self.heap.lookup(env, head);
        let (body, outer) = match self.heap[function] {
            Cell::Var { arity: 1, level, .. } => {
                let argument = self.heap.delay(operand, env);
                self.write([APP, self.variable(level)]);
                self.heap[value] = Cell::Applied(function, argument);
                return Next::Write(argument);
            }
            Cell::Closure(body, outer, _) => (body, outer),
            Cell::Thunk(code, outer) => match self.apply_partially(function, code, outer) {
                Some(closure) => closure,
                None => return Next::Stop,
            },
            _ => return Next::Stop,
        };
        let argument = self.heap.delay(operand, env);
        if let Some(prefix) = self.prefixes.of(function)
            && prefix.len() <= self.words.len() - self.written
        {
            self.words.copy_within(prefix.clone(), self.written);
            self.written += prefix.len();
            // Should the value be read again, it is the same call of the same shared argument.
            let function = self.heap.alloc(Cell::Env(function, Ref::NIL));
            self.heap[value] =
                Cell::Thunk(Code::APPLY, self.heap.alloc(Cell::Env(argument, function)));
            return Next::Write(argument);
        }
        if operand.code().is_ok() {
            self.prefixes.watch(function, argument, self.written, self.waiting.len());
        }
        Next::Eval(body, self.heap.alloc(Cell::Env(argument, outer)))
    }

    #[inline(always)]
    fn call2(&mut self, value: Ref, head: Index, [first, second]: [Operand; 2], env: Ref) -> Next {
        let function = self.heap.lookup(env, head);
        match self.heap[function] {
            Cell::Var { arity: 2, level, .. } => {
                let (first, second) = (self.heap.delay(first, env), self.heap.delay(second, env));
                self.write([APP, APP, self.variable(level)]);
                let partial = self.heap.alloc(Cell::Applied(function, first));
                self.heap[value] = Cell::Applied(partial, second);
                self.waiting.push(second);
                Next::Write(first)
            }
            Cell::Closure(body, outer, _) if let Instr::Lam(body, _) = *body.read(self.instrs) => {
                let outer = self.bind(first, env, outer);
                Next::Eval(body, self.bind(second, env, outer))
            }
            _ => Next::Stop,
        }
    }

    /// Evaluates `thunk` to a closure at once, if it gives a function of two arguments its first.
    #[inline(always)]
    fn apply_partially(&mut self, thunk: Ref, code: Code, env: Ref) -> Option<(Code, Ref)> {
        let Instr::Call(head, operand) = *code.read(self.instrs) else { return None };
        let function = self.heap.lookup(env, head);
        let Cell::Closure(body, outer, _) = self.heap[function] else { return None };
        let Instr::Lam(body, name) = *body.read(self.instrs) else { return None };
        let outer = self.bind(operand, env, outer);
        self.heap[thunk] = Cell::Closure(body, outer, name);
        Some((body, outer))
    }

    #[inline(always)]
    fn has_room(&self) -> bool {
        self.heap.top + ROOM_PER_STEP <= self.heap.cells.len()
            && self.written + ROOM_PER_STEP <= self.words.len()
    }

    /// Extends `outer` by `operand`, which is in `env`.
    #[inline(always)]
    fn bind(&mut self, operand: Operand, env: Ref, outer: Ref) -> Ref {
        let argument = self.heap.delay(operand, env);
        self.heap.alloc(Cell::Env(argument, outer))
    }

    #[inline(always)]
    fn write<const N: usize>(&mut self, words: [Word; N]) {
        self.words[self.written..self.written + N].copy_from_slice(&words);
        self.written += N;
    }

    #[inline(always)]
    fn variable(&self, level: Level) -> Word {
        Word::variable(Op::Var, level.index_at(self.depth))
    }
}
