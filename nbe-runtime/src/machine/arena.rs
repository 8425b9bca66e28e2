//! The heap as the two inner loops see it: a plain slice in which the driver has made room.
//! Nothing can reallocate it, so its address and its top can stay in the processor's registers.

use super::cell::{Calls, Cell, Ref};
use super::code::{Instr, Operand};
use super::env::lookup;
use crate::syntax::Index;

pub struct Arena<'a> {
    pub instrs: &'a [Instr],
    pub cells: &'a mut [Cell],
    /// The cells from here on are free.
    pub top: usize,
}

impl Arena<'_> {
    #[inline(always)]
    pub fn alloc(&mut self, cell: Cell) -> Ref {
        self.cells[self.top] = cell;
        self.top += 1;
        Ref(self.top as u32 - 1)
    }

    #[inline(always)]
    pub fn lookup(&mut self, env: Ref, index: Index) -> Ref {
        lookup(self.cells, env, index)
    }

    /// The value of `operand` in `env`, not evaluated. What costs nothing to evaluate gets no thunk.
    #[inline(always)]
    pub fn delay(&mut self, operand: Operand, env: Ref) -> Ref {
        let code = match operand.code() {
            Ok(code) => code,
            Err(index) => return self.lookup(env, index),
        };
        let cell = match *code.read(self.instrs) {
            Instr::Unit => return Ref::NIL,
            Instr::Lam(body, name) => Cell::Closure(Calls::NONE, body, env, name),
            Instr::Call(f, a) if let Err(a) = a.code() => {
                Cell::Call(self.lookup(env, f), self.lookup(env, a))
            }
            Instr::Call2(f, a, b) if let (Err(a), Err(b)) = (a.code(), b.code()) => {
                Cell::Call2(self.lookup(env, f), self.lookup(env, a), self.lookup(env, b))
            }
            _ => Cell::Thunk(code, env),
        };
        self.alloc(cell)
    }
}

impl std::ops::Index<Ref> for Arena<'_> {
    type Output = Cell;

    #[inline(always)]
    fn index(&self, handle: Ref) -> &Cell {
        &self.cells[handle.0 as usize]
    }
}

impl std::ops::IndexMut<Ref> for Arena<'_> {
    #[inline(always)]
    fn index_mut(&mut self, handle: Ref) -> &mut Cell {
        &mut self.cells[handle.0 as usize]
    }
}
