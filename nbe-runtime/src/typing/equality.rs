//! Spelling `==` on pairs and sums out as `case`s, so that the evaluator compares only atoms.
//!
//! This cannot be done when a term is elaborated, since a definition may compare at a type that only
//! its users choose. And the evaluator cannot do it, since it has no types.

use super::Annotated;
use crate::primitive::{Binary, Primitive};
use crate::syntax::{DynType, Expr, Index, Judgement, Op, Shape};

/// A term that is larger than this, written out, is too large to find the types in.
pub const MAX_COMPARING_SIZE: usize = 1 << 23;

pub fn is_comparison(op: Op) -> bool {
    matches!(op, Op::Primitive(Primitive::Binary(Binary::Eq | Binary::Ne)))
}

fn call(function: Expr, a: Expr, b: Expr) -> Expr {
    Expr::binary(Op::App, Expr::binary(Op::App, function, a), b)
}

/// `λa b. a == b` at the type `ty`.
fn equality(ty: &DynType) -> Expr {
    let var = |index| Expr::variable(Op::Var, Index(index));
    let case = |test, left, right| Expr::case(test, (None, left), (None, right));
    ty.fold(|shape| {
        let body = match shape {
            Shape::Unit | Shape::Void => Expr::boolean(true),
            Shape::Prod(first, second) => {
                let part = |op, index| Expr::unary(op, var(index));
                let rest = call(second, part(Op::Snd, 2), part(Op::Snd, 1));
                case(call(first, part(Op::Fst, 1), part(Op::Fst, 0)), rest, Expr::boolean(false))
            }
            Shape::Sum(left, right) => {
                let [left, right] = [left, right].map(|same| call(same, var(1), var(0)));
                case(
                    var(1),
                    case(var(1), left, Expr::boolean(false)),
                    case(var(1), Expr::boolean(false), right),
                )
            }
            Shape::Atom(_) => {
                Expr::binary(Op::Primitive(Primitive::Binary(Binary::Eq)), var(1), var(0))
            }
            Shape::Fun(..) | Shape::Top | Shape::Thunk(_) | Shape::Comp(_) | Shape::With(..) => {
                unreachable!("only data is compared")
            }
        };
        Expr::lam(None, Expr::lam(None, body))
    })
}

/// The same term, in which `==` and `!=` stand only at atoms.
pub fn compare_only_atoms(term: &Judgement) -> Judgement {
    if !term.expr.has(is_comparison) {
        return term.clone();
    }
    let annotated = Annotated::of(term);
    let scoped = &annotated.term;
    let mut types: Vec<_> = scoped
        .positions()
        .filter(|&pos| is_comparison(scoped.op(pos)))
        .map(|pos| annotated.ty(pos.first()))
        .collect();
    if types.iter().all(|ty| matches!(ty.view(), Shape::Atom(_))) {
        return term.clone();
    }
    // An array is rewritten from its last word to its first.
    term.with_expr(scoped.to_expr().rewrite(|node| {
        let ty = is_comparison(node.op()).then(|| types.pop()).flatten();
        let Some(ty) = ty.filter(|ty| !matches!(ty.view(), Shape::Atom(_))) else { return node };
        let same = call(equality(ty), node.first(), node.second());
        match node.op() == Op::Primitive(Primitive::Binary(Binary::Eq)) {
            true => same,
            false => Expr::case(same, (None, Expr::boolean(false)), (None, Expr::boolean(true))),
        }
    }))
}
