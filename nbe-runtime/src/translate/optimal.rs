//! The optimal translation: each former keeps the polarity of section 2.2, and a `Thunk` or a
//! `Comp` stands only where polarities meet.

use super::{Source, comp, thunk, translated};
use crate::syntax::Piece::{Later, Op as Node};
use crate::syntax::{
    Calculus, DynType, Judgement, Op, Pos, Shape, constant_op, expand, not_a_term, not_in_stlc,
};
use crate::typing::Annotated;

fn is_positive(ty: &DynType) -> bool {
    matches!(ty.view(), Shape::Atom(_) | Shape::Void | Shape::Sum(..))
}

/// `ty` as a value type, and as a computation type.
fn both_polarities(ty: &DynType) -> (DynType, DynType) {
    let from_positive = |shape| {
        let ty = DynType::new(shape);
        (ty.clone(), comp(ty))
    };
    let from_negative = |shape| {
        let ty = DynType::new(shape);
        (thunk(ty.clone()), ty)
    };
    ty.fold(|shape: Shape<(DynType, DynType)>| match shape {
        Shape::Unit => from_negative(Shape::Top),
        Shape::Prod((_, n), (_, m)) => from_negative(Shape::With(n, m)),
        Shape::Fun((p, _), (_, n)) => from_negative(Shape::Fun(p, n)),
        other => from_positive(other.map(|(p, _)| p.clone())),
    })
}

#[derive(Clone, Copy)]
enum As {
    Computation(Pos),
    Value(Pos),
}

#[deny(clippy::wildcard_enum_match_arm)]
pub fn polarize(judgement: &Judgement) -> Judgement {
    let annotated = Annotated::of(judgement);
    let term = &annotated.term;
    // Anything of negative type can wait in a thunk; of positive type, only what needs no bind.
    let mut is_value = vec![false; term.words().len()];
    for pos in term.positions().rev() {
        is_value[pos.at()] = match term.op(pos) {
            Op::Var | constant_op!() => true,
            Op::Inl | Op::Inr => is_value[pos.first().at()],
            Op::Abs
            | Op::App
            | Op::Unit
            | Op::Pair
            | Op::Fst
            | Op::Snd
            | Op::Match
            | not_a_term!()
            | not_in_stlc!() => !is_positive(annotated.ty(pos)),
        };
    }
    let mut source = Source::new(judgement, term);
    let expr = expand(judgement.depth(), As::Computation(Pos::ROOT), |part, out| {
        let pos = match part {
            As::Computation(pos) => pos,
            As::Value(pos) if matches!(term.op(pos), Op::Var | Op::Inl | Op::Inr) => {
                return source.keep(pos, As::Value, out);
            }
            As::Value(pos) => return out.extend([Node(Op::Thunk), Later(As::Computation(pos))]),
        };
        let mut value_of = |child: Pos| {
            if is_value[child.at()] {
                return Later(As::Value(child));
            }
            let (binder, value) = source.temporary();
            out.extend([Node(Op::Bind), Later(As::Computation(child)), binder]);
            value
        };
        match term.op(pos) {
            Op::Var => {
                let shift = if is_positive(annotated.ty(pos)) { Op::Ret } else { Op::Force };
                out.extend([Node(shift), source.variable(pos)]);
            }
            Op::App => {
                let argument = value_of(term.second(pos));
                out.extend([Node(Op::App), Later(As::Computation(pos.first())), argument]);
            }
            op @ (Op::Inl | Op::Inr) => {
                let payload = value_of(pos.first());
                out.extend([Node(Op::Ret), Node(op), payload]);
            }
            Op::Match => {
                let scrutinee = value_of(pos.first());
                out.extend([Node(Op::Match), scrutinee, Later(As::Computation(term.second(pos)))]);
            }
            Op::Unit => out.push(Node(Op::Top)),
            Op::Pair => {
                out.push(Node(Op::Record));
                out.extend(term.children(pos).map(|child| Later(As::Computation(child))));
            }
            constant_op!() => unreachable!("a term with constants is refused"),
            Op::Abs | Op::Fst | Op::Snd | not_a_term!() | not_in_stlc!() => {
                source.keep(pos, As::Computation, out)
            }
        }
    });
    let (_, ty) = both_polarities(&judgement.ty);
    translated(judgement, Calculus::Cbpv, |ty| both_polarities(ty).0, expr, ty)
}
