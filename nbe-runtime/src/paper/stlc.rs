//! Section 2.3: the simply typed λ-calculus with weak sums.

use super::constants::{literal, operate};
use super::cover::CoverMonad;
use super::domain::{
    Element, Env, Sem, Term, extend, function, ill_typed, lookup, magic, run, sem, v,
};
use super::guard::{descend, spend};
use super::presheaf::{Kripke, Ne, Nf, Presheaf};
use crate::primitive::{Binary, Primitive};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{DynType, Expr, Function, Op, Ope, Shape, not_a_term, not_in_stlc};
use crate::typing::{Annotated, code};

pub fn norm<C: CoverMonad>(context: &[DynType], t: &Term) -> Nf {
    let identity =
        context.iter().fold(Env::<C>::new(), |env, a| extend(env.ren(&Ope::wk()), fresh(a)));
    reify(t.ty(), &eval(t, &identity))
}

fn fresh<C: CoverMonad>(ty: &DynType) -> Sem<C> {
    reflect(ty, v(0))
}

/// `↑ : Ne A → ⟦A⟧`
fn reflect<C: CoverMonad>(ty: &DynType, u: Ne) -> Sem<C> {
    let _level = descend();
    match ty.view().clone() {
        Shape::Unit => sem(Element::Unit),
        Shape::Prod(a, b) => sem(Element::Pair(
            reflect(&a, Expr::unary(Op::Fst, u.clone())),
            reflect(&b, Expr::unary(Op::Snd, u)),
        )),
        Shape::Fun(a, b) => {
            function(move |tau, x| reflect(&b, Expr::binary(Op::App, u.ren(tau), reify(&a, &x))))
        }
        Shape::Atom(_) | Shape::Rec(..) => sem(Element::Cover(C::ret(sem(Element::Neutral(u))))),
        Shape::Void => sem(Element::Cover(C::abort(u))),
        Shape::Sum(a, b) => {
            let branch = |side, ty| C::ret(sem(Element::Inject(side, fresh::<C>(ty))));
            sem(Element::Cover(C::case(u, branch(Left, &a), branch(Right, &b))))
        }
        _ => ill_typed(),
    }
}

/// `↓ : ⟦A⟧ → Nf A`
fn reify<C: CoverMonad>(ty: &DynType, x: &Sem<C>) -> Nf {
    let _level = descend();
    match ty.view().clone() {
        Shape::Unit => Expr::leaf(Op::Unit),
        Shape::Prod(a, b) => {
            Expr::binary(Op::Pair, reify(&a, &x.project(Left)), reify(&b, &x.project(Right)))
        }
        Shape::Fun(a, b) => Expr::lam(None, reify(&b, &x.call(&Ope::wk(), fresh(&a)))),
        Shape::Atom(_) => C::run_nf(&C::map(|u: Sem<C>| u.neutral(), &x.cover())),
        Shape::Rec(family, _) => {
            let ty = ty.clone();
            let base = move |leaf: Sem<C>| match leaf.element() {
                Element::Fold(a) => Expr::unary(
                    Op::Fold(family),
                    reify(&ty.unrolled().unwrap_or_else(|| ill_typed()), a),
                ),
                _ => leaf.neutral(),
            };
            C::run_nf(&C::map(base, &x.cover()))
        }
        Shape::Void => C::run_nf(&C::map(magic::<C, Nf>, &x.cover())),
        Shape::Sum(a, b) => {
            let inject = move |leaf: Sem<C>| {
                let (side, payload) = leaf.injection();
                Expr::unary(side.injection(), reify(side.pick(&a, &b), &payload))
            };
            C::run_nf(&C::map(inject, &x.cover()))
        }
        _ => ill_typed(),
    }
}

/// `⟦t⟧γ`
#[deny(clippy::wildcard_enum_match_arm)]
fn eval<C: CoverMonad>(t: &Term, env: &Env<C>) -> Sem<C> {
    let _level = descend();
    let first = || eval(&t.first(), env);
    // The paper leaves out this `return`.
    let inject = |side| sem(Element::Cover(C::ret(sem(Element::Inject(side, first())))));
    match t.op() {
        Op::Var => lookup(t.index(), env),
        Op::Unit => sem(Element::Unit),
        Op::Pair => sem(Element::Pair(first(), eval(&t.second(), env))),
        Op::Fst => first().project(Left),
        Op::Snd => first().project(Right),
        Op::Abs => binder(t.first(), env),
        Op::App => first().call(&Ope::id(), eval(&t.second(), env)),
        Op::Inl => inject(Left),
        Op::Inr => inject(Right),
        Op::Match if t.second().op() == Op::Branch0 => {
            run(t.ty(), C::map(magic::<C, Sem<C>>, &first().cover()))
        }
        Op::Match => {
            let (f1, f2) = (binder(t.second().first(), env), binder(t.second().second(), env));
            let copair = Kripke::new(move |tau, leaf: Sem<C>| {
                let (side, payload) = leaf.injection();
                side.pick(&f1, &f2).call(tau, payload)
            });
            run(t.ty(), C::stmap(copair, &first().cover()))
        }
        Op::Literal(_) => literal(t.number()),
        Op::Primitive(primitive) => {
            let operand = |t: Term| reify(t.ty(), &eval(&t, env));
            let second = (t.op().arity() == 2).then(|| operand(t.second()));
            operate(primitive, operand(t.first()), second).unwrap_or_else(|u| reflect(t.ty(), u))
        }
        Op::Fold(_) => sem(Element::Cover(C::ret(sem(Element::Fold(first()))))),
        Op::Unfold(family) => {
            let ty = t.ty().clone();
            let unfold = move |leaf: Sem<C>| match leaf.element() {
                Element::Fold(a) => a.clone(),
                Element::Unit
                | Element::Pair(..)
                | Element::Inject(..)
                | Element::Function(_)
                | Element::Neutral(_)
                | Element::Cover(_) => {
                    reflect(&ty, Expr::unary(Op::Unfold(family), leaf.neutral()))
                }
            };
            run(t.ty(), C::map(unfold, &first().cover()))
        }
        Op::Fix(f) => fix(f, Vec::new()),
        not_in_stlc!() | not_a_term!() => ill_typed(),
    }
}

/// The recursive function `f`, applied to `arguments`. With all of them, it is an elimination of its guard.
fn fix<C: CoverMonad>(f: Function, arguments: Env<C>) -> Sem<C> {
    if arguments.len() < f.arity() {
        return function(move |tau, a| fix(f, extend(arguments.ren(tau), a)));
    }
    let types: Vec<_> =
        std::iter::successors(Some(f.ty().clone()), |ty| ty.view().parts().nth(1).cloned())
            .take(f.arity() + 1)
            .collect();
    let (result, guard) = (types[f.arity()].clone(), arguments[f.guard()].cover());
    let call = Kripke::new(move |tau, leaf: Sem<C>| {
        let is_stuck = matches!(leaf.element(), Element::Neutral(u) if u.number().is_none());
        let mut arguments = arguments.ren(tau);
        arguments[f.guard()] = sem(Element::Cover(C::ret(leaf)));
        if !is_stuck {
            spend(code(f).size());
            let body =
                Term::root(Annotated::closed(code(f), f.ty()).unwrap_or_else(|| ill_typed()));
            return arguments
                .into_iter()
                .fold(eval(&body, &Env::new()), |body, a| body.call(&Ope::id(), a));
        }
        let normal: Vec<_> =
            arguments.iter().zip(&types).map(|(a, ty)| reify(&ty.part(0), a)).collect();
        let u = match f.origin() {
            Some(f) => Expr::call(Expr::leaf(Op::Fix(f)), normal),
            None => Expr::binary(
                Op::Primitive(Primitive::Binary(Binary::Eq)),
                normal[0].clone(),
                normal[1].clone(),
            ),
        };
        reflect(&types[f.arity()], u)
    });
    run(&result, C::stmap(call, &guard))
}

/// `⦅t⦆γ`, for a `t` under one more variable.
fn binder<C: CoverMonad>(scope: Term, env: &Env<C>) -> Sem<C> {
    let env = env.clone();
    function(move |tau, a| eval(&scope.first(), &extend(env.ren(tau), a)))
}
