//! Call by value, left to right: every type of STLC becomes positive, and every term a `Comp`.

use super::{Source, comp, thunk, translated};
use crate::syntax::Piece::{Later, Op as Node};
use crate::syntax::{
    Calculus, DynType, Judgement, Op, Pos, Scoped, Shape, constant_op, expand, not_a_term,
    not_in_stlc,
};

fn positive(ty: &DynType) -> DynType {
    ty.fold(|shape| match shape {
        Shape::Fun(a, b) => thunk(DynType::new(Shape::Fun(a, comp(b)))),
        other => DynType::new(other),
    })
}

#[deny(clippy::wildcard_enum_match_arm)]
pub fn cbv(judgement: &Judgement) -> Judgement {
    let term = &Scoped::new(&judgement.expr);
    let mut source = Source::new(judgement, term);
    let expr = expand(judgement.depth(), Pos::ROOT, |pos, out| {
        let mut evaluate = |child| {
            let (binder, value) = source.temporary();
            out.extend([Node(Op::Bind), Later(child), binder]);
            value
        };
        match term.op(pos) {
            Op::App => {
                let (f, a) = (evaluate(pos.first()), evaluate(term.second(pos)));
                out.extend([Node(Op::App), Node(Op::Force), f, a]);
            }
            Op::Pair => {
                let (a, b) = (evaluate(pos.first()), evaluate(term.second(pos)));
                out.extend([Node(Op::Ret), Node(Op::Pair), a, b]);
            }
            op @ (Op::Inl | Op::Inr) => {
                let a = evaluate(pos.first());
                out.extend([Node(Op::Ret), Node(op), a]);
            }
            op @ (Op::Fst | Op::Snd) => {
                let pair = evaluate(pos.first());
                let ((bind_x, x), (bind_y, y)) = (source.temporary(), source.temporary());
                let component = if op == Op::Fst { x } else { y };
                out.extend([
                    Node(Op::Match),
                    pair,
                    Node(Op::Split2),
                    bind_x,
                    bind_y,
                    Node(Op::Ret),
                    component,
                ]);
            }
            Op::Match => {
                let scrutinee = evaluate(pos.first());
                out.extend([Node(Op::Match), scrutinee, Later(term.second(pos))]);
            }
            constant_op!() => unreachable!("a term with constants is refused"),
            op @ (Op::Var | Op::Unit | Op::Abs | not_a_term!() | not_in_stlc!()) => {
                out.extend((!op.is_pattern()).then_some(Node(Op::Ret)));
                out.extend((op == Op::Abs).then_some(Node(Op::Thunk)));
                source.keep(pos, |child| child, out);
            }
        }
    });
    translated(judgement, Calculus::Cbpv, positive, expr, comp(positive(&judgement.ty)))
}
