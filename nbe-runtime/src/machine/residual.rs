//! What is left of a function's body once it is normalized, and the term for that.
//!
//! The term must never do more work than the body did. So a part that is used twice, or under a `λ`
//! that it was not made under, gets a `let` where it was made.

use super::cell::Ref;
use crate::syntax::{Expr, Hint, HintId, Level, Op, Piece, Slot, expand};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ValueId(usize);

impl ValueId {
    /// The function itself.
    pub const ROOT: ValueId = ValueId(0);
}

#[derive(Clone, Copy)]
pub enum Value {
    /// A thunk or a function that has not been looked into.
    Suspended,
    Same(ValueId),
    /// A cell of the machine's heap.
    Constant(Ref),
    Parameter,
    /// Its name, its parameter and its body.
    Lam(HintId, ValueId, ValueId),
    Node(Op, [Option<ValueId>; 2]),
}

impl Value {
    pub fn parts(self) -> impl Iterator<Item = ValueId> {
        let parts = match self {
            Value::Lam(_, _, body) => [Some(body), None],
            Value::Node(_, parts) => parts,
            _ => [None; 2],
        };
        parts.into_iter().flatten()
    }
}

/// Each value with its *home*: the parameter of the `λ` in whose body it was made.
#[derive(Default)]
pub struct Residual(Vec<(Value, ValueId)>);

impl Residual {
    /// A `let` costs a thunk and a constant a longer look-up, even in a call that does not need them.
    const MAX_LETS: usize = 8;
    const MAX_CONSTANTS: usize = 12;

    pub fn add(&mut self, value: Value, home: ValueId) -> ValueId {
        self.0.push((value, home));
        ValueId(self.0.len() - 1)
    }

    pub fn home(&self, value: ValueId) -> ValueId {
        self.0[value.0].1
    }

    fn resolve(&self, value: ValueId) -> ValueId {
        if let Value::Same(other) = self[value] { other } else { value }
    }

    /// The values that need a variable, each after those that it uses.
    fn named(&self) -> Vec<ValueId> {
        let (mut is_seen, mut is_named) = (vec![false; self.0.len()], vec![false; self.0.len()]);
        let (mut order, mut todo) = (Vec::new(), vec![(ValueId::ROOT, Some(ValueId::ROOT))]);
        while let Some((value, user)) = todo.pop() {
            let Some(user) = user else {
                order.push(value);
                continue;
            };
            is_named[value.0] |= is_seen[value.0] || user != self.home(value);
            if !std::mem::replace(&mut is_seen[value.0], true) {
                let home = match self[value] {
                    Value::Lam(_, parameter, _) => parameter,
                    _ => self.home(value),
                };
                todo.push((value, None));
                todo.extend(self[value].parts().map(|part| (self.resolve(part), Some(home))));
            }
        }
        order.retain(|&value| {
            is_named[value.0] && !matches!(self[value], Value::Parameter | Value::Node(Op::Unit, _))
        });
        order
    }

    /// The function as a term, and the cells that its free variables stand for, outermost first.
    pub fn term(&self, names: &[Hint]) -> Option<(Expr, Vec<Ref>)> {
        let (constants, lets): (Vec<_>, Vec<_>) =
            self.named().into_iter().partition(|&value| matches!(self[value], Value::Constant(_)));
        if lets.len() > Residual::MAX_LETS || constants.len() > Residual::MAX_CONSTANTS {
            return None;
        }
        let slot = |value: ValueId| {
            let constant = constants.iter().position(|&constant| constant == value);
            Slot(constant.unwrap_or(constants.len() + value.0) as u32)
        };
        let mention = |value| match self.resolve(value) {
            value if lets.contains(&value) => Piece::Variable(Op::Var, slot(value)),
            value => Piece::Later(value),
        };
        let context = Level(constants.len() as u32);
        let term = expand(context, ValueId::ROOT, |value, out| match self[value] {
            Value::Lam(name, parameter, body) => {
                let binder = Piece::Binder(Op::Hyp, slot(parameter), name.lookup(names).cloned());
                out.extend([Piece::Op(Op::Abs), binder]);
                let own = lets.iter().filter(|&&value| self.home(value) == parameter);
                for &value in own.clone() {
                    let binder = Piece::Binder(Op::Hyp, slot(value), None);
                    out.extend([Piece::Op(Op::App), Piece::Op(Op::Abs), binder]);
                }
                out.push(mention(body));
                out.extend(own.rev().copied().map(Piece::Later));
            }
            node @ Value::Node(op, _) => {
                out.extend([Piece::Op(op)].into_iter().chain(node.parts().map(mention)))
            }
            _ => out.push(Piece::Variable(Op::Var, slot(value))),
        });
        let cell = |&value: &ValueId| {
            if let Value::Constant(cell) = self[value] { Some(cell) } else { None }
        };
        Some((term, constants.iter().filter_map(cell).collect()))
    }
}

impl std::ops::Index<ValueId> for Residual {
    type Output = Value;

    fn index(&self, value: ValueId) -> &Value {
        &self.0[value.0].0
    }
}

impl std::ops::IndexMut<ValueId> for Residual {
    fn index_mut(&mut self, value: ValueId) -> &mut Value {
        &mut self.0[value.0].0
    }
}
