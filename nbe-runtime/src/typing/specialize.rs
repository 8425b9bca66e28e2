//! Getting a term ready for the normalizers, which have no types.
//!
//! Two things need types. `==` on pairs, sums and recursive types is spelled out as `case`s, so that the
//! evaluator compares only atoms. And each recursive function becomes an *instance*, which knows the type
//! that it is used at. Neither can be done when a term is elaborated, since the users of a definition choose
//! its types.

use super::Annotated;
use crate::primitive::{Binary, Primitive};
use crate::syntax::{DynType, Expr, Function, FunctionKind, Judgement, Op, Shape};

/// A term that is larger than this, written out, is too large to find the types in.
pub const MAX_SPECIALIZED_SIZE: usize = 1 << 23;

const EQUAL: Op = Op::Primitive(Primitive::Binary(Binary::Eq));

pub fn is_comparison(op: Op) -> bool {
    matches!(op, EQUAL | Op::Primitive(Primitive::Binary(Binary::Ne)))
}

/// Whether a term that has `op` must be specialized.
pub fn needs_types(op: Op) -> bool {
    is_comparison(op) || matches!(op, Op::Fix(_))
}

/// `λa b. a == b` at the type `ty`.
fn equality(ty: &DynType) -> Expr {
    let (var, no) = (Expr::var, || Expr::boolean(false));
    let case = |test, left, right| Expr::case(test, (None, left), (None, right));
    let same = |shape: Shape<(Expr, DynType)>| {
        let ty = DynType::new(shape.map(|(_, ty)| ty.clone()));
        let body = match shape.map(|(same, _)| same.clone()) {
            Shape::Unit | Shape::Void => Expr::boolean(true),
            Shape::Prod(first, second) => {
                let parts =
                    |op, indices: [usize; 2]| indices.map(|index| Expr::unary(op, var(index)));
                case(
                    Expr::call(first, parts(Op::Fst, [1, 0])),
                    Expr::call(second, parts(Op::Snd, [2, 1])),
                    no(),
                )
            }
            Shape::Sum(left, right) => {
                let [left, right] = [left, right].map(|same| Expr::call(same, [var(1), var(0)]));
                case(var(1), case(var(1), left, no()), case(var(1), no(), right))
            }
            Shape::Rec(family, _) if family.declaration().is_some() => {
                let test = DynType::new(Shape::Fun(ty.clone(), DynType::boolean()));
                let function = Function::new(FunctionKind::Equality(DynType::new(Shape::Fun(
                    ty.clone(),
                    test,
                ))));
                return (Expr::leaf(Op::Fix(function)), ty);
            }
            Shape::Atom(_) | Shape::Rec(..) => Expr::binary(EQUAL, var(1), var(0)),
            Shape::Fun(..) | Shape::Top | Shape::Thunk(_) | Shape::Comp(_) | Shape::With(..) => {
                unreachable!("only data is compared")
            }
        };
        (Expr::lambdas(2, body), ty)
    };
    ty.fold(same).0
}

fn specialized(annotated: &Annotated) -> Expr {
    annotated.rewrite(|pos, node| match node.op() {
        Op::Fix(function) if let FunctionKind::Written(_) = function.kind() => Expr::leaf(Op::Fix(
            Function::new(FunctionKind::Instance(function, annotated.ty(pos).clone())),
        )),
        op if is_comparison(op) && !matches!(annotated.ty(pos.first()).view(), Shape::Atom(_)) => {
            let same =
                Expr::call(equality(annotated.ty(pos.first())), [node.first(), node.second()]);
            if op == EQUAL {
                same
            } else {
                Expr::case(same, (None, Expr::boolean(false)), (None, Expr::boolean(true)))
            }
        }
        _ => node,
    })
}

/// The same term, in which `==` and `!=` stand only at atoms, and every recursive function is an instance.
pub fn specialize(term: &Judgement) -> Judgement {
    if !term.expr.has(needs_types) {
        return term.clone();
    }
    let annotated = Annotated::of(term);
    let is_ready = |pos: crate::syntax::Pos| match annotated.term.op(pos) {
        op if is_comparison(op) => matches!(annotated.ty(pos.first()).view(), Shape::Atom(_)),
        op => op.function().is_none(),
    };
    if annotated.term.positions().all(is_ready) {
        term.clone()
    } else {
        term.with_expr(specialized(&annotated))
    }
}

/// The closed, specialized term that `instance` unfolds to.
pub fn code(instance: Function) -> &'static Expr {
    instance.code_from(|| match instance.origin() {
        Some(function) => {
            let body = function.written().body.substitute(&Expr::leaf(Op::Fix(instance)));
            specialized(
                &Annotated::closed(&body, instance.ty())
                    .expect("an instance has the type of its function"),
            )
        }
        None => {
            let ty = instance.ty().part(0);
            let (family, unrolled) =
                ty.family().zip(ty.unrolled()).expect("it compares at a recursive type");
            let operands = [1, 0].map(|index| Expr::unary(Op::Unfold(family), Expr::var(index)));
            Expr::lambdas(2, Expr::call(equality(&unrolled), operands))
        }
    })
}
