//! Making the sides of a law data, so that `==` can compare them.
//!
//! Two functions are equal if they agree on a new variable, their *probe*.

use crate::extensional::Equation;
use crate::syntax::{DynType, Entry, Expr, Index, Judgement, Op, Shape, Token};
use crate::translate::arguments;

/// `value`, which is under `depth` binders, with each function in it applied to a probe. Probe `n` has the index
/// `n` outside those binders.
fn observe(
    value: Expr,
    ty: &DynType,
    depth: usize,
    probes: &mut Vec<DynType>,
) -> Option<(Expr, DynType)> {
    Some(match ty.view() {
        _ if !ty.holds_function() => (value, ty.clone()),
        Shape::Fun(domain, codomain) => {
            probes.push(domain.clone());
            observe(
                Expr::call(value, [Expr::var(depth + probes.len() - 1)]),
                codomain,
                depth,
                probes,
            )?
        }
        Shape::Prod(a, b) => {
            let (first, second) = (
                observe(Expr::unary(Op::Fst, value.clone()), a, depth, probes)?,
                observe(Expr::unary(Op::Snd, value), b, depth, probes)?,
            );
            (
                Expr::binary(Op::Pair, first.0, second.0),
                DynType::new(Shape::Prod(first.1, second.1)),
            )
        }
        Shape::Sum(a, b) => {
            let (left, right) = (
                observe(Expr::var(0), a, depth + 1, probes)?,
                observe(Expr::var(0), b, depth + 1, probes)?,
            );
            (
                Expr::case(
                    value,
                    (None, Expr::unary(Op::Inl, left.0)),
                    (None, Expr::unary(Op::Inr, right.0)),
                ),
                DynType::new(Shape::Sum(left.1, right.1)),
            )
        }
        _ => return None,
    })
}

fn extended(
    law: &Equation,
    entries: Vec<Entry>,
    mut side: impl FnMut(Expr) -> (Expr, DynType),
) -> Equation {
    let mut law = law.map(|term| {
        let expr = term.expr.reindex(|Index(index)| Index(index + entries.len() as u32));
        Judgement::new(
            term.calculus,
            [&term.context[..], &entries].concat().into(),
            expr,
            term.ty.clone(),
        )
    });
    law.sides.iter_mut().for_each(|term| (term.expr, term.ty) = side(term.expr.clone()));
    law
}

/// The same law, where sides that are functions have been applied to new variables.
pub fn applied(law: &Equation) -> Equation {
    let (types, result) = arguments(&law.sides[0].ty);
    if law.premise.context.last().is_some_and(|entry| Token::of(entry.ty.view()).is_some()) {
        return law.clone();
    }
    let mut bodies = std::iter::successors(Some(law.sides[0].expr.clone()), |body| {
        (body.op() == Op::Abs).then(|| body.first().first())
    });
    let mut name =
        || bodies.next().filter(|body| body.op() == Op::Abs)?.first().hint()?.variable().cloned();
    let entries = types
        .iter()
        .zip(1..)
        .map(|(ty, number)| Entry {
            name: name().or(Some(format!("argument{number}").into())),
            ty: ty.clone(),
        })
        .collect();
    extended(law, entries, |side| {
        (Expr::call(side, (0..types.len()).rev().map(Expr::var)), result.clone())
    })
}

/// A law whose sides hold no function, and which implies `law`.
pub fn first_order(law: &Equation) -> Option<Equation> {
    const MAX_TYPE_SIZE: usize = 400;
    let (law, mut probes) = (applied(law), Vec::new());
    let ty = &law.sides[0].ty;
    if !ty.holds_function() {
        return Some(law);
    } else if ty.size() > MAX_TYPE_SIZE {
        return None;
    }
    let (body, observed) = observe(Expr::var(0), ty, 1, &mut probes)?;
    // A probe that has no values would hide the parts of the sides that are beside its function. With no `0`
    // anywhere, a law that holds where all atoms have elements holds everywhere.
    let has_void = |ty: &DynType| ty.holds(|shape| matches!(shape, Shape::Void));
    let entries = probes.into_iter().rev().map(|ty| Entry { name: None, ty }).collect();
    (!law.sides[0].types().any(has_void)).then(|| {
        extended(&law, entries, |side| {
            (Expr::call(Expr::lam(None, body.clone()), [side]), observed.clone())
        })
    })
}
