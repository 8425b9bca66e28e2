//! Call by name: every type of STLC becomes negative, and every variable a thunk.

use super::{Source, comp, thunk, translated};
use crate::syntax::Piece::{Later, Op as Node};
use crate::syntax::{
    Calculus, DynType, Judgement, Op, Pos, Scoped, Shape, constant_op, expand, not_a_term,
    not_in_stlc,
};

fn negative(ty: &DynType) -> DynType {
    ty.fold(|shape| match shape {
        Shape::Unit => DynType::new(Shape::Top),
        Shape::Void => comp(DynType::new(Shape::Void)),
        Shape::Prod(a, b) => DynType::new(Shape::With(a, b)),
        Shape::Sum(a, b) => comp(DynType::new(Shape::Sum(thunk(a), thunk(b)))),
        Shape::Fun(a, b) => DynType::new(Shape::Fun(thunk(a), b)),
        atom => DynType::new(atom),
    })
}

#[deny(clippy::wildcard_enum_match_arm)]
pub fn cbn(judgement: &Judgement) -> Judgement {
    let term = &Scoped::new(&judgement.expr);
    let mut source = Source::new(judgement, term);
    let expr = expand(judgement.depth(), Pos::ROOT, |pos, out| {
        let (first, second) = (Later(pos.first()), || Later(term.second(pos)));
        match term.op(pos) {
            Op::Var => out.extend([Node(Op::Force), source.variable(pos)]),
            Op::App => out.extend([Node(Op::App), first, Node(Op::Thunk), second()]),
            Op::Unit => out.push(Node(Op::Top)),
            Op::Pair => out.extend([Node(Op::Record), first, second()]),
            op @ (Op::Inl | Op::Inr) => {
                out.extend([Node(Op::Ret), Node(op), Node(Op::Thunk), first])
            }
            Op::Match => {
                let (bind_z, z) = source.temporary();
                out.extend([Node(Op::Bind), first, bind_z, Node(Op::Match), z, second()]);
            }
            constant_op!() => unreachable!("a term with constants is refused"),
            Op::Abs | Op::Fst | Op::Snd | not_a_term!() | not_in_stlc!() => {
                source.keep(pos, |child| child, out)
            }
        }
    });
    translated(judgement, Calculus::Cbpv, |ty| thunk(negative(ty)), expr, negative(&judgement.ty))
}
