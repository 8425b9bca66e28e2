//! A flat term in which each variable knows its binder.

use super::{Expr, Flat, Index, Op, Pos, Side, Structure};
use std::ops::Deref;
use std::sync::Arc;

pub struct Scoped {
    flat: Arc<Flat>,
    /// For a variable, its binder's position, or the number of words plus its index outside.
    binders: Vec<u32>,
}

impl Scoped {
    pub fn new(expr: &Expr) -> Scoped {
        let flat = expr.flatten();
        let words = flat.words().len() as u32;
        let mut binders = vec![0; words as usize];
        let mut scope: Vec<Pos> = Vec::new();
        for pos in flat.positions() {
            while scope.pop_if(|binder| flat.end(*binder) <= pos).is_some() {}
            if flat.op(pos).binds() {
                scope.push(pos);
            } else if flat.op(pos).is_variable() {
                let (Index(index), depth) = (flat.index(pos), scope.len() as u32);
                binders[pos.at()] = match index.checked_sub(depth) {
                    Some(outside) => words.saturating_add(outside),
                    None => scope[(depth - 1 - index) as usize].0,
                };
            }
        }
        Scoped { flat, binders }
    }

    pub fn to_expr(&self) -> Expr {
        self.flat.clone().into()
    }

    /// The binder of the variable at `pos`, or its index in the context if it is free.
    pub fn binder(&self, pos: Pos) -> Result<Pos, Index> {
        let binder = self.binders[pos.at()];
        binder.checked_sub(self.binders.len() as u32).map_or(Ok(Pos(binder)), |at| Err(Index(at)))
    }
}

impl Deref for Scoped {
    type Target = Flat;

    fn deref(&self) -> &Flat {
        &self.flat
    }
}

impl Structure for &Scoped {
    type Node = Pos;

    fn injection(&mut self, &pos: &Pos) -> Option<(Side, Pos)> {
        matches!(self.op(pos), Op::Inl | Op::Inr).then(|| (self.op(pos).side(), pos.first()))
    }

    fn pair(&mut self, &pos: &Pos) -> Option<[Pos; 2]> {
        (self.op(pos) == Op::Pair).then(|| [pos.first(), self.second(pos)])
    }

    fn is_unit(&mut self, &pos: &Pos) -> bool {
        self.op(pos) == Op::Unit
    }
}
