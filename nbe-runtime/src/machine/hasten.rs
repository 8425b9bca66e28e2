//! Evaluating at once what would cost less than its thunk: a field of a pair, arithmetic on numbers that are
//! there, and a constructor. No result changes, since every term terminates.
//!
//! Only programs with integers or recursion are run this way. In others, a thunk hides a variable from the
//! pattern that would lend it a name, so the names in a normal form would change.

use super::arena::Arena;
use super::cell::{Cell, Origin, Ref, number_at};
use super::code::{Code, Instr, Operand, Path, halves};
use crate::primitive::{Answer, Integer, Primitive};
use crate::syntax::{Index, Side};

/// How far into an operand it looks.
const DEPTH: u32 = 5;

impl Arena<'_> {
    /// Follows `path` from a variable as far as there are pairs. It gives the value there, and the rest of the path.
    #[inline(always)]
    pub fn follow(&mut self, env: Ref, index: Index, mut path: Path) -> (Ref, Path) {
        let mut value = self.lookup(env, index);
        while let Some((side, rest)) = path.split_first()
            && let Cell::Pair(first, second, _) = self[value]
        {
            (value, path) = (side.pick(first, second), rest);
        }
        (value, path)
    }

    /// The cell that `code` stands for, if it is a variable or a field that can be reached.
    #[inline(always)]
    pub fn peek(&mut self, code: Code, env: Ref) -> Option<Ref> {
        match *code.read(self.instrs) {
            Instr::Var(index) => Some(self.lookup(env, index)),
            Instr::Field(index, path)
                if let (value, Path::EMPTY) = self.follow(env, index, path) =>
            {
                Some(value)
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn number(&mut self, code: Code, env: Ref, depth: u32) -> Option<Integer> {
        match *code.read(self.instrs) {
            literal @ Instr::Number(..) => literal.number(self.instrs),
            Instr::Operate(primitive, first, second) => {
                match self.answer(primitive, first, second, env, depth.checked_sub(1)?)? {
                    Answer::Number(number) => Some(number),
                    Answer::Bool(_) => None,
                }
            }
            _ => {
                let value = self.peek(code, env)?;
                number_at(self.cells, value)
            }
        }
    }

    fn answer(
        &mut self,
        primitive: Primitive,
        first: Code,
        second: Operand,
        env: Ref,
        depth: u32,
    ) -> Option<Answer> {
        let first = self.number(first, env, depth)?;
        let second = match (primitive, second.code()) {
            (Primitive::Unary(_), _) => first,
            (_, Ok(code)) => self.number(code, env, depth)?,
            (_, Err(index)) => {
                let value = self.lookup(env, index);
                number_at(self.cells, value)?
            }
        };
        primitive.compute(first, second)
    }

    /// What an operation gives, if all that it needs has been evaluated.
    #[inline(always)]
    pub fn calculate(
        &mut self,
        primitive: Primitive,
        first: Code,
        second: Operand,
        env: Ref,
    ) -> Option<Answer> {
        self.answer(primitive, first, second, env, DEPTH)
    }

    /// It allocates one cell at most.
    #[inline(always)]
    pub fn cell_of(&mut self, answer: Answer) -> Cell {
        match answer {
            Answer::Bool(holds) => {
                Cell::Inject(if holds { Side::Left } else { Side::Right }, Ref::NIL, Origin::NONE)
            }
            Answer::Number(number) => {
                let [low, high] = halves(number);
                let rest = if high == [0; 2] {
                    Ref::NIL
                } else {
                    self.alloc(Cell::Number(number.ty(), high, Ref::NIL))
                };
                Cell::Number(number.ty(), low, rest)
            }
        }
    }

    /// Like [`Arena::delay`]. The cells that it allocates beyond one are paid for from `fuel`.
    #[inline(always)]
    pub fn hasten(&mut self, operand: Operand, env: Ref, fuel: &mut usize) -> Ref {
        self.hasten_to(DEPTH, operand, env, fuel)
    }

    #[inline(always)]
    fn hasten_to(&mut self, depth: u32, operand: Operand, env: Ref, fuel: &mut usize) -> Ref {
        let Ok(code) = operand.code() else { return self.delay(operand, env) };
        let value = match *code.read(self.instrs) {
            Instr::Field(..) => self.peek(code, env),
            Instr::Number(..) | Instr::Operate(..) | Instr::Pair(..) | Instr::Inject(..)
                if depth > 0 && *fuel > 0 =>
            {
                self.build(depth - 1, code, env, fuel)
            }
            _ => None,
        };
        if let Some(value) = value { value } else { self.delay(operand, env) }
    }

    fn build(&mut self, depth: u32, code: Code, env: Ref, fuel: &mut usize) -> Option<Ref> {
        *fuel -= 1;
        let cell = match *code.read(self.instrs) {
            Instr::Pair(first, second) => Cell::Pair(
                self.hasten_to(depth, first, env, fuel),
                self.hasten_to(depth, second, env, fuel),
                Origin::NONE,
            ),
            Instr::Inject(side, payload) => {
                Cell::Inject(side, self.hasten_to(depth, payload, env, fuel), Origin::NONE)
            }
            Instr::Operate(primitive, first, second) => {
                self.calculate(primitive, first, second, env).map(|answer| self.cell_of(answer))?
            }
            literal => self.cell_of(Answer::Number(literal.number(self.instrs)?)),
        };
        Some(self.alloc(cell))
    }
}
