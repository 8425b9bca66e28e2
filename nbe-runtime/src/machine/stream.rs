//! A faster loop for the parts of a normal form that are only variables applied to atoms, like `s (s z)`.
//!
//! Large normal forms are mostly such trees. For them, the ordinary machine would build a value only for
//! read-back to take it apart at once. This loop evaluates and writes in one go. It stops at anything else,
//! and leaves what it has not done in the thunk that it was working on.

use super::arena::Arena;
use super::cell::{Calls, Cell, Ref};
use super::code::{Code, Instr};
use super::heap::Note;
use super::repeats::Repeats;
use super::reuse::Prefixes;
use crate::syntax::{Level, Op, Word};

/// No step allocates more cells, or writes more words besides those it copies.
const ROOM_PER_STEP: usize = 9;
const APP: Word = Word::plain(Op::App);

/// It runs until the free cells or the words are used up.
pub struct Stream<'a> {
    pub heap: Arena<'a>,
    pub words: &'a mut [Word],
    pub written: usize,
    /// The output before `words`.
    pub earlier: &'a [Word],
    /// One for each cell, free ones included.
    pub notes: &'a mut [Note],
    pub repeats: &'a mut Repeats,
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
    /// The present value is written whole.
    Done,
    Stop,
}

impl Stream<'_> {
    /// Writes `value`, which is at an atom. What it does not get to, it leaves in `waiting`; the last
    /// of those is then the one that it stopped at.
    #[inline(always)]
    pub fn run(&mut self, mut value: Ref) {
        loop {
            self.prefixes.reach(value, self.written, self.waiting.len());
            let mut next = if self.has_room() { self.begin(value) } else { Next::Stop };
            value = loop {
                match next {
                    Next::Eval(code, env) => {
                        next = self.step(value, code, env);
                        if let Next::Stop = next {
                            self.heap[value] = Cell::Thunk(code, env);
                        }
                    }
                    Next::Write(next) => break next,
                    Next::Done if let Some(next) = self.waiting.pop() => break next,
                    Next::Done => return,
                    Next::Stop => return self.waiting.push(value),
                }
            };
        }
    }

    #[inline(always)]
    fn begin(&mut self, value: Ref) -> Next {
        if let Cell::Var { arity: 0, level, .. } = self.heap[value] {
            self.write([self.variable(level)]);
            return Next::Done;
        }
        let note = &mut self.notes[value.0 as usize];
        if let Some(link) =
            self.repeats.visit(note, self.depth, None, [self.earlier, &self.words[..self.written]])
        {
            self.write([link]);
            return Next::Done;
        }
        match self.heap[value] {
            Cell::Thunk(code, env) => Next::Eval(code, env),
            Cell::Call(function, argument) => self.call(value, function, argument, false),
            Cell::Call2(function, first, second) => self.call2(value, function, first, second),
            Cell::Applied(head, last) => match self.heap[head] {
                Cell::Applied(function, first) => self.unknown2(value, function, first, last),
                _ => self.unknown(value, head, last),
            },
            _ => Next::Stop,
        }
    }

    #[inline(always)]
    fn step(&mut self, value: Ref, code: Code, env: Ref) -> Next {
        if !self.has_room() {
            return Next::Stop;
        }
        match *code.read(self.heap.instrs) {
            Instr::Call(head, operand) => {
                let (function, argument) =
                    (self.heap.lookup(env, head), self.heap.delay(operand, env));
                self.call(value, function, argument, operand.code().is_ok() && argument != Ref::NIL)
            }
            Instr::Call2(head, first, second) => {
                let (first, second) = (self.heap.delay(first, env), self.heap.delay(second, env));
                let function = self.heap.lookup(env, head);
                self.call2(value, function, first, second)
            }
            Instr::App(call, last)
                if let Instr::Call2(head, first, second) = *call.read(self.heap.instrs) =>
            {
                let [first, second, last] =
                    [first, second, last].map(|operand| self.heap.delay(operand, env));
                let function = self.heap.lookup(env, head);
                let partial = self.heap.alloc(Cell::Call2(function, first, second));
                self.saturate(value, partial, last)
            }
            Instr::Let(operand, body) => {
                let bound = self.heap.delay(operand, env);
                Next::Eval(body, self.heap.alloc(Cell::Env(bound, env)))
            }
            Instr::Var(index) => {
                let target = self.heap.lookup(env, index);
                let head = match self.heap[target] {
                    Cell::Call(head, _) | Cell::Call2(head, ..) => head,
                    _ => target,
                };
                // A chain of thunks is left to the machine, which shortens it.
                if !matches!(self.heap[head], Cell::Var { .. } | Cell::Applied(..)) {
                    return Next::Stop;
                }
                self.heap[value] = Cell::Same(target);
                Next::Write(target)
            }
            _ => Next::Stop,
        }
    }

    #[inline(always)]
    fn unknown(&mut self, value: Ref, function: Ref, argument: Ref) -> Next {
        let Cell::Var { arity: 1, level, .. } = self.heap[function] else { return Next::Stop };
        self.write([APP, self.variable(level)]);
        self.heap[value] = Cell::Applied(function, argument);
        Next::Write(argument)
    }

    #[inline(always)]
    fn unknown2(&mut self, value: Ref, function: Ref, first: Ref, second: Ref) -> Next {
        let Cell::Var { arity: 2, level, .. } = self.heap[function] else {
            let partial = self.heap.alloc(Cell::Call(function, first));
            return self.saturate(value, partial, second);
        };
        self.write([APP, APP, self.variable(level)]);
        self.heap[value] = Cell::Call2(function, first, second);
        self.waiting.push(second);
        Next::Write(first)
    }

    /// Writes a call of `function`, if that is an unknown with all of its arguments but the `last`.
    #[inline(never)]
    fn saturate(&mut self, value: Ref, function: Ref, last: Ref) -> Next {
        let (mut head, waiting) = (function, self.waiting.len());
        self.waiting.push(last);
        while self.waiting.len() - waiting < ROOM_PER_STEP {
            match self.heap[head] {
                Cell::Same(other) => head = other,
                Cell::Applied(inner, argument) | Cell::Call(inner, argument) => {
                    self.waiting.push(argument);
                    head = inner;
                }
                Cell::Call2(inner, first, second) => {
                    self.waiting.extend([second, first]);
                    head = inner;
                }
                Cell::Var { arity, level, .. }
                    if usize::from(arity) == self.waiting.len() - waiting =>
                {
                    (0..arity).for_each(|_| self.write([APP]));
                    self.write([self.variable(level)]);
                    self.heap[value] = Cell::Call(function, last);
                    return self.waiting.pop().map_or(Next::Done, Next::Write);
                }
                _ => break,
            }
        }
        self.waiting.truncate(waiting);
        Next::Stop
    }

    /// `is_fresh` says that nothing else refers to `argument`.
    #[inline(always)]
    fn call(&mut self, value: Ref, function: Ref, argument: Ref, is_fresh: bool) -> Next {
        let (body, outer) = match self.heap[function] {
            Cell::Closure(_, body, outer, _) => (body, outer),
            Cell::Call(inner, first) => match self.apply_partially(function, inner, first) {
                Some(closure) => closure,
                None => return self.saturate(value, function, argument),
            },
            Cell::Call2(..) => return self.saturate(value, function, argument),
            Cell::Applied(..) | Cell::Same(_) => return self.saturate(value, function, argument),
            _ => return self.unknown(value, function, argument),
        };
        if let Some(prefix) = self.prefixes.of(function)
            && prefix.len() <= self.words.len() - self.written
        {
            self.words.copy_within(prefix.clone(), self.written);
            self.written += prefix.len();
            // Should the value be read again, it is the same call of the same shared argument.
            self.heap[value] = Cell::Call(function, argument);
            return Next::Write(argument);
        }
        if is_fresh {
            self.prefixes.watch(function, argument, self.written, self.waiting.len());
        }
        Next::Eval(body, self.heap.alloc(Cell::Env(argument, outer)))
    }

    #[inline(always)]
    fn call2(&mut self, value: Ref, function: Ref, first: Ref, second: Ref) -> Next {
        match self.heap[function] {
            Cell::Closure(_, body, outer, _)
                if let Instr::Lam(body, _) = *body.read(self.heap.instrs) =>
            {
                let outer = self.heap.alloc(Cell::Env(first, outer));
                Next::Eval(body, self.heap.alloc(Cell::Env(second, outer)))
            }
            _ => self.unknown2(value, function, first, second),
        }
    }

    /// Evaluates `thunk` to a closure at once, if it gives a function of two arguments its first.
    #[inline(always)]
    fn apply_partially(&mut self, thunk: Ref, function: Ref, first: Ref) -> Option<(Code, Ref)> {
        let Cell::Closure(_, body, outer, _) = self.heap[function] else { return None };
        let Instr::Lam(body, name) = *body.read(self.heap.instrs) else { return None };
        let outer = self.heap.alloc(Cell::Env(first, outer));
        self.heap[thunk] = Cell::Closure(Calls::NONE, body, outer, name);
        Some((body, outer))
    }

    #[inline(always)]
    fn has_room(&self) -> bool {
        self.heap.top + ROOM_PER_STEP <= self.heap.cells.len()
            && self.written + ROOM_PER_STEP <= self.words.len()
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
